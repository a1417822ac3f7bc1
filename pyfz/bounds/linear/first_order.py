# pyfz: interpreted
"""Solving a time-indexed programme by a first-order method, where the simplex method stalls."""

import numpy as np

from pyfz.bounds.linear.appraisal import Appraisal, Columns
from pyfz.bounds.linear.cumulative import cumulated, strong_lags
from pyfz.bounds.linear.iteration import Iteration, Side
from pyfz.bounds.linear.matrix import Floats, Rows, firsts_of, stacked
from pyfz.bounds.linear.programme import Programme
from pyfz.core.store import Store

STEPS_A_LOOK = 32  # after which it considers a restart
MOST_LOOKS = 8  # in one run
ENOUGH, SOME, OVERDUE = 0.2, 0.8, 0.36  # the shares that call for a restart
EQUILIBRATIONS = 4


class FirstOrder:
    """The primal-dual hybrid gradient method, with Halpern's anchor, reflection and restarts.

    It works on cumulative columns, and keeps each block's in order by projection, not by rows.

    Source: Chambolle and Pock 2011; Applegate et al. 2021; Lu and Yang 2024. Cost of a step: the
    entries and the columns.
    """

    def __init__(self, programme: Programme, store: Store) -> None:
        self.programme = programme
        self.store = store
        self.columns = columns = Columns(programme)
        self.lows = columns.lows.astype(np.float64)
        self.lows[columns.firsts] = 1
        labels, sizes = columns.labels, np.repeat(columns.sizes, columns.sizes)
        self.values = self.lows.copy()
        self.values[labels] = 1 - (labels - np.repeat(columns.firsts, columns.sizes)) / sizes
        self.followed = labels[:-1][np.diff(columns.blocks[labels]) == 0]  # by another label
        self.costs = columns.costs.astype(np.float64)
        self.costs[self.followed + 1] -= columns.costs[self.followed]
        self.shares: Floats = np.zeros(len(self.values))  # of each label, and the other values
        self.prices = np.zeros(0)
        self.rows = Rows()
        self.taken = 0  # of the programme's rows
        self.weight = 0.0
        self.is_solved = False
        self.has_failed = False
        self._take_rows(strong_lags(programme, columns))

    def run(self, work: int, tolerance: float) -> Appraisal | None:
        """It is solved once its values cost no more than the bound, within the tolerance."""
        if len(self.programme.rows().limits) > self.taken:
            self._take_rows(Rows())
        rows, until = self.rows, self.store.work + work
        effort = len(rows.columns) // 2 + len(rows.limits) + 2 * len(self.values)
        for _ in range(MOST_LOOKS):
            self.iteration.run(STEPS_A_LOOK, self.weight)
            self._consider_restart()
            self.store.spend(2000 + STEPS_A_LOOK * effort)
            if self.store.work > until:
                break
        self.values = np.array(list(self.iteration.primal.next))
        self.prices = np.array(list(self.iteration.dual.next))
        self.shares = self.values.copy()
        self.shares[self.followed] -= self.values[self.followed + 1]
        self.store.spend(100_000 + 12 * effort)
        found = [self.columns.appraise(rows, x, True) for x in (self.prices, self._mended())]
        best = max(filter(None, found), key=Appraisal.value, default=None)
        excess = rows.sums(self.values[rows.columns] * rows.weights) - rows.limits
        cost = float((self.costs * self.values).sum()) + self.columns.constant
        doubt = abs(self.prices * excess).sum() / 4 + abs(cost - (best.value() if best else 0))
        self.is_solved, self.has_failed = bool(doubt < tolerance), best is None
        return best

    def _take_rows(self, lags: Rows) -> None:
        """Take in the programme's new rows, but for those that cannot be broken, and start anew."""
        columns, whole = self.columns, self.programme.rows()
        fresh = whole.chosen(np.arange(self.taken, len(whole.limits)))
        fresh, self.taken = stacked([lags, cumulated(fresh, columns)]), len(whole.limits)
        ends = np.where(fresh.weights > 0, columns.highs[fresh.columns], self.lows[fresh.columns])
        can_bind = fresh.is_equation | (fresh.sums(ends * fresh.weights) > fresh.limits)
        self.rows = rows = stacked([self.rows, fresh.chosen(can_bind.nonzero()[0])])
        self.prices = np.append(self.prices, np.zeros(can_bind.sum()))
        value_steps, price_steps = _step_sizes(rows, len(self.values))
        lows, highs = np.where(rows.is_equation, -np.inf, 0), np.full(len(rows.limits), np.inf)
        primal = self.values, value_steps, self.costs, self.lows, columns.highs
        dual = self.prices, price_steps, -rows.limits, lows, highs
        sides = [Side(*[x.astype(np.float64).tolist() for x in own]) for own in (primal, dual)]
        self.iteration = Iteration(
            sides[0],
            sides[1],
            [*firsts_of(rows.sizes).tolist(), len(rows.columns)],
            rows.columns.tolist(),
            rows.weights.astype(np.float64).tolist(),
            np.column_stack([columns.firsts + 1, columns.firsts + columns.sizes]).ravel().tolist(),
        )
        sizes = (self.costs**2 * value_steps).sum(), (rows.limits**2.0 * price_steps).sum()
        self.weight = self.weight or float(np.sqrt((sizes[0] + 1) / (sizes[1] + 1)))
        self.steps = 0
        self.first = self.last = np.inf  # the length of a step, since the last restart
        self.store.spend(200_000 + 40 * (len(rows.columns) + len(fresh.columns) + len(self.values)))

    def _consider_restart(self) -> None:
        """The weight then moves towards the ratio of how far the two sides have come."""
        iteration, weight = self.iteration, self.weight
        length = (
            weight * iteration.primal.last_step() + iteration.dual.last_step() / weight
        ) ** 0.5
        self.first = length if iteration.count == STEPS_A_LOOK else self.first
        self.steps += STEPS_A_LOOK
        is_due = length < ENOUGH * self.first or self.last < length < SOME * self.first
        if is_due or int(iteration.count) >= OVERDUE * self.steps:
            values, prices = iteration.primal.restart(), iteration.dual.restart()
            iteration.count = 0
            if min(values, prices) > 1e-18:
                self.weight = (weight * (prices / values) ** 0.5) ** 0.5
        self.last = length

    def _mended(self) -> Floats:
        """The prices, lowered so that no wide column is drawn to a bound far above its value."""
        rows, columns, prices = self.rows, self.columns, self.prices.copy()
        is_low = (columns.blocks < 0) & (self.values < (columns.lows + columns.highs) / 2)
        entries = is_low[rows.columns].nonzero()[0]
        owners, places, size = rows.owners()[entries], rows.columns[entries], len(self.values)
        for _ in range(3):
            amounts = rows.weights[entries] * prices[owners]
            gains = np.bincount(places, np.maximum(-amounts, 0), size)
            costs = self.costs + np.bincount(places, np.maximum(amounts, 0), size)
            factors, drawing = np.ones(len(prices)), amounts < 0
            np.minimum.at(factors, owners[drawing], costs[places[drawing]] / gains[places[drawing]])
            prices *= factors.clip(0)
        return prices


def _step_sizes(rows: Rows, width: int) -> tuple[Floats, Floats]:
    """For the columns and the rows: Ruiz's equilibration, and then Pock and Chambolle's rule."""
    owners, places, sizes = rows.owners(), rows.columns, abs(rows.weights).astype(np.float64)
    scales = [np.ones(width), np.ones(len(rows.limits))]
    for _ in range(EQUILIBRATIONS):
        scaled = sizes * scales[0][places] * scales[1][owners]
        for scale, own in zip(scales, (places, owners), strict=True):
            largest = np.zeros(len(scale))
            np.maximum.at(largest, own, scaled)
            scale /= np.sqrt(np.where(largest > 0, largest, 1))
    scaled = sizes * scales[0][places] * scales[1][owners]
    sums = np.bincount(places, scaled, width), rows.sums(scaled)
    first, second = (x * x / np.where(y > 0, y, 0.1) for x, y in zip(scales, sums, strict=True))
    return first, second
