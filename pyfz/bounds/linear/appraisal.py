# pyfz: interpreted
"""The exact bound that any prices on a programme's rows give."""

from typing import NamedTuple

import numpy as np

from pyfz.bounds.linear.matrix import Floats, Integers, Rows, firsts_of, spans
from pyfz.bounds.linear.programme import Programme

FINEST_SCALE = 1 << 30


class Appraisal(NamedTuple):
    """`scale * objective` is at least `base`, plus the extra cost of each block's label."""

    base: int
    scale: int
    extras: Integers  # by column

    def bound(self) -> int:
        return -(-self.base // self.scale)

    def value(self) -> float:
        return self.base / self.scale


class Columns:
    """A programme's columns, once it gains no more. `labels` has those of the blocks."""

    def __init__(self, programme: Programme) -> None:
        places, weights, self.constant = programme.entries_of(programme.objective)
        self.lows = np.array(programme.lows, np.int64)
        self.highs = np.array(programme.highs, np.int64)
        self.costs = np.zeros_like(self.lows)
        self.costs[places] = weights
        self.firsts = np.array([block.first for block in programme.blocks], np.int64)
        self.sizes = np.array([block.size for block in programme.blocks], np.int64)
        self.labels = spans(self.firsts, self.sizes)
        self.blocks = np.full(len(self.lows), -1)  # the number of each one's, if it has one
        self.blocks[self.labels] = np.repeat(np.arange(len(self.sizes)), self.sizes)

    def appraise(self, rows: Rows, prices: Floats, is_cumulative: bool = False) -> Appraisal | None:
        """Add each row's excess, at its price, to the objective. No solution pays more for that.

        Then each block takes its cheapest label, and each other column its cheaper bound. The
        scale is so chosen that no sum overflows; there is no result if even a scale of 1 could.
        If the rows are cumulative, an entry also counts for all the later labels of its block.
        """
        prices = np.nan_to_num(
            np.where(rows.is_equation, prices, np.maximum(prices, 0)), False, 0, 0, 0
        )
        rows, prices = rows.chosen(prices.nonzero()[0]), prices[prices.nonzero()]
        reach = (np.repeat(abs(prices) + 1, rows.sizes) * abs(rows.weights)).sum()
        reach += abs(self.costs).max(initial=1) + abs(prices).sum()
        scale = int(min(FINEST_SCALE, 2.0**60 / reach))
        if scale < 1:
            return None
        whole, costs = np.rint(prices * scale).astype(np.int64), np.zeros_like(self.costs)
        np.add.at(costs, rows.columns, np.repeat(whole, rows.sizes) * rows.weights)
        labels, firsts = self.labels, firsts_of(self.sizes)
        if is_cumulative:
            sums = costs[labels].cumsum()
            costs[labels] = sums - np.repeat((sums - costs[labels])[firsts], self.sizes)
        costs += self.costs * scale
        ends = np.where(costs > 0, self.lows, self.highs) * (self.blocks < 0)
        base = self.constant * scale + _product(costs, ends) - _product(whole, rows.limits)
        cheapest = np.minimum.reduceat(costs[labels], firsts) if len(labels) else labels
        costs[labels] -= np.repeat(cheapest, self.sizes)
        return Appraisal(base + sum(cheapest.tolist()), scale, costs)


def _product(left: Integers, right: Integers) -> int:
    """In Python's integers, which cannot overflow."""
    both = (left != 0) & (right != 0)
    return sum(a * b for a, b in zip(left[both].tolist(), right[both].tolist(), strict=True))
