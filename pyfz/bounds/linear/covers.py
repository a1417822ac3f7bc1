# pyfz: interpreted
"""Cuts from the rows that add up several blocks, as the load of a resource on one date does."""

from bisect import bisect_left
from itertools import accumulate

import numpy as np

from pyfz.bounds.linear.appraisal import Columns
from pyfz.bounds.linear.matrix import Floats, Integers, Rows, one_row
from pyfz.bounds.linear.programme import LARGEST, Programme

VIOLATION = 0.02  # of the cover's excess; less is not worth a row
USED = 0.01  # a label with a smaller share does not count in the search for a cover
MOST_TRIED = 6  # covers of one row

Cover = dict[int, int]
"""For some blocks, a weight that its label may reach."""


class Knapsack:
    """A row as `sum(weight of each block's label) <= limit + spare`, with no weight below 0.

    `spare` is how far the other columns that make room, such as an overload, are above their least.
    """

    def __init__(self, row: Rows, columns: Columns) -> None:
        blocks, self.limit = columns.blocks[row.columns], int(row.limits[0])
        is_spare, others = (blocks < 0) & (row.weights < 0), (blocks < 0).nonzero()[0]
        self.spare = row.columns[is_spare], row.weights[is_spare]
        lows = columns.lows[row.columns]
        self.floor = sum(int(row.weights[k]) * int(lows[k]) for k in is_spare.nonzero()[0])
        self.limit -= sum(int(row.weights[k]) * int(lows[k]) for k in others)
        turned = np.unique(blocks[(blocks >= 0) & (row.weights < 0)])
        is_plain = (blocks >= 0) & ~np.isin(blocks, turned)
        places, weights = [row.columns[is_plain]], [row.weights[is_plain]]
        for block in turned.tolist():
            first, vector = columns.firsts[block], np.zeros(columns.sizes[block], np.int64)
            vector[row.columns[blocks == block] - first] = row.weights[blocks == block]
            self.limit -= int(vector.min())
            places.append(first + (vector > vector.min()).nonzero()[0])
            weights.append(vector[places[-1] - first] - vector.min())
        self.columns, self.weights = np.concatenate(places), np.concatenate(weights)
        self.blocks = columns.blocks[self.columns]
        self.effort = 10_000 + 2000 * len(turned)

    def cut(self, shares: Floats) -> Rows | None:
        """The most violated of the covers that take the blocks in the order of their shares."""
        used = (shares[self.columns] > USED).nonzero()[0]
        own = self.blocks[used], self.weights[used], shares[self.columns[used]]
        labels = list(zip(*[each.tolist() for each in own], strict=True))
        spare = self.floor - float(shares[self.spare[0]] @ self.spare[1])
        cover: Cover = {}
        best, most, tried = cover, VIOLATION, 0
        for _, weight, block in _items(labels):
            cover = {**cover, block: weight}
            if 0 < sum(cover.values()) - self.limit < max(cover.values()) and tried < MOST_TRIED:
                lifting, tried = Lifting(cover, self.limit), tried + 1
                total = sum(lifting.weight(x, a) * share for x, a, share in labels)
                violation = (total - spare - lifting.limit) / lifting.excess
                best, most = (cover, violation) if violation > most else (best, most)
        self.effort = 3000 + 100 * len(labels) * (2 + tried)
        fits = abs(self.floor) + abs(self.limit) < LARGEST
        return self._row(Lifting(best, self.limit)) if best and fits else None

    def _row(self, lifting: "Lifting") -> Rows:
        pairs = list(zip(self.blocks.tolist(), self.weights.tolist(), strict=True))
        lifted = {pair: lifting.weight(*pair) for pair in set(pairs)}
        weights: Integers = np.array([lifted[pair] for pair in pairs])
        self.effort += 5000 + 30 * len(pairs)
        columns = np.concatenate([self.columns[weights > 0], self.spare[0]])
        weights = np.concatenate([weights[weights > 0], self.spare[1]])
        return one_row(columns, weights, lifting.limit + self.floor)


class Lifting:
    """If all of a cover are taken, the limit is passed by `excess`.

    Leaving one out makes up for no more than that, so each counts at most the excess. Any other
    block counts for what room it would cost to make for it, by leaving out the heaviest.

    Source: Marchand and Wolsey 1999, the continuous cover inequality.
    """

    def __init__(self, cover: Cover, limit: int) -> None:
        self.cover = cover
        self.excess = excess = sum(cover.values()) - limit
        self.limit = sum(min(x, excess) for x in cover.values()) - excess
        self.freed = [
            0,
            *accumulate(sorted((x for x in cover.values() if x > excess), reverse=True)),
        ]

    def weight(self, block: int, weight: int) -> int:
        """In the cut, of a label that has this weight in the row."""
        excess, freed = self.excess, self.freed
        if block in self.cover:
            return max(0, min(self.cover[block], excess) - max(0, self.cover[block] - weight))
        count = bisect_left(freed, weight + excess, 1) - 1
        rest = weight - freed[count]
        return count * excess + (rest if count == len(freed) - 1 else min(0, rest))


class Covers:
    """It looks at the rows that the programme had at first, and not at its own."""

    def __init__(self, programme: Programme, columns: Columns) -> None:
        self.programme = programme
        self.columns = columns
        self.rows = programme.rows()
        self.knapsacks: dict[int, Knapsack] = {}

    def separate(self, shares: Floats) -> int:
        """Add a cut for each row that has one, and return their number."""
        rows, columns, count = self.rows, self.columns, 0
        values, is_label = shares[rows.columns], columns.blocks[rows.columns] >= 0
        slack = rows.limits - rows.sums(values * rows.weights)
        weights = np.where(is_label & (values > USED) & (values < 1 - USED), abs(rows.weights), 0)
        heaviest = np.zeros(len(slack), np.int64)
        np.maximum.at(heaviest, rows.owners(), weights)
        self.programme.spend(5 * len(values))
        edges = np.append(0, rows.sizes.cumsum())
        for k in ((heaviest > 1) & (slack < heaviest / 2)).nonzero()[0].tolist():
            if k not in self.knapsacks:
                own = slice(edges[k], edges[k + 1])
                row = one_row(rows.columns[own], rows.weights[own], rows.limits[k])
                self.knapsacks[k] = Knapsack(row, columns)
                self.programme.spend(self.knapsacks[k].effort)
            cut = self.knapsacks[k].cut(shares)
            self.programme.spend(self.knapsacks[k].effort)
            if cut is not None:
                self.programme.add(cut)
                count += 1
        return count


def _items(labels: list[tuple[int, int, float]]) -> list[tuple[float, int, int]]:
    """For each block, the share that reaches a weight, that weight and itself; the surest first.

    The weight is the one that explains most of the block's load.
    """
    reached: dict[int, float] = {}
    items: dict[int, tuple[float, int, int]] = {}
    for block, weight, share in sorted(labels, reverse=True):
        total = reached[block] = reached.get(block, 0) + share
        if block not in items or total * weight > items[block][0] * items[block][1]:
            items[block] = total, weight, block
    return sorted(items.values(), key=lambda item: (-round(item[0], 2), -item[1]))
