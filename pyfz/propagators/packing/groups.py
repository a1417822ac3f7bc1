"""The rule `cardinality` on a knapsack with at-most-one groups."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.variable import IntVar
from pyfz.propagators.packing.base import BinRule
from pyfz.propagators.packing.cardinality import bound_totals
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.packing.weight_classes import Stock


@final
class GroupCardinality(BinRule):
    """The `k` lightest and the `k` heaviest items come from different groups. O(n log n)."""

    def __init__(self, knapsack: Knapsack) -> None:
        super().__init__(knapsack)
        self.knapsack = knapsack
        size = len(knapsack.items)
        firsts: dict[int, int] = {}  # a group goes by the position of its first item
        given = [knapsack.groups[k] for k in knapsack.order]
        self.group = vec[i64]([firsts.setdefault(g, k) if g else k for k, g in enumerate(given)])
        self.light = Stock(size)  # each group's lightest candidate
        self.heavy = Stock(size)
        self.light_class = filled(size)  # these four are by group
        self.heavy_class = filled(size)
        self.first = filled(size)
        self.last = filled(size)

    def filter(self, stock: Stock, load: IntVar) -> bool:
        knapsack, light, heavy = self.knapsack, self.light, self.heavy
        self._pick_representatives()
        if not bound_totals(stock, light, heavy):
            return False
        for k in range(len(knapsack.items)):
            if knapsack.spans[k] == 0:
                continue
            group, item, floor = self.group[k], knapsack.items[k], knapsack.floors[k]
            light.leave_out(self.light_class[group], 1)
            heavy.leave_out(self.heavy_class[group], 1)
            if not (self._completes(stock, knapsack.weights[k], 1) or item.set_max(floor)):
                return False
            needed = self.first[group] == self.last[group] and not self._completes(stock, 0, 0)
            if needed and not item.set_min(floor + knapsack.spans[k]):
                return False
        self.store.spend(30 * len(knapsack.items))
        return True

    def _pick_representatives(self) -> None:
        spans, weights = self.knapsack.spans, self.knapsack.weights
        for k in range(len(spans)):
            self.first[k] = -1
        for k in range(len(spans)):
            if spans[k]:
                self.last[self.group[k]] = k
        self.light.clear(0, 0)
        self.heavy.clear(0, 0)
        for k in range(len(spans)):
            group = self.group[k]
            if spans[k] and self.first[group] < 0:
                self.first[group] = k
                self.light_class[group] = self.light.add(weights[k], spans[k])
            if spans[k] and self.last[group] == k:
                self.heavy_class[group] = self.heavy.add(weights[k], spans[k])

    def _completes(self, stock: Stock, weight: i64, number: i64) -> bool:
        """Whether the other groups can go with `number` items of this total weight."""
        return (
            number <= stock.many
            and stock.few - number <= self.light.number()
            and weight + self.light.lightest(stock.few - number) <= stock.high
            and weight + self.heavy.heaviest(stock.many - number) >= stock.low
        )
