"""A knapsack: one bin, in which each item is taken some number of times."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import LinearEqual, Term
from pyfz.propagators.packing.base import Packing
from pyfz.propagators.packing.weight_classes import Stock
from pyfz.propagators.rules import Choice


@final
class Knapsack(Packing):
    """`load = sum(weights * items)` and `count = sum(items)`, on bounds, in linear time."""

    def __init__(
        self,
        store: Store,
        items: list[IntVar],
        weights: list[int],
        load: IntVar,
        count: IntVar | None,
        choice: Choice,
    ) -> None:
        sizes = [(weights[k] + 1) * max(1, item.magnitude()) for k, item in enumerate(items)]
        require_fits(4 * sum(sizes) + (0 if count is None else count.magnitude()), "this knapsack")
        super().__init__(store, items, weights, [load], choice)
        self.sums = [_equation(weights, items, load)]
        if count is not None:
            self.counts = vec[IntVar]([count])
            self.variables.append(count)
            self.sums.append(_equation([1] * len(items), items, count))
        self.cost *= len(self.sums)
        self.groups: list[int] = []  # by given position; of one above 0, at most one is taken
        self.profits: Knapsack | None = None  # another sum over the same items
        self.floors = filled(len(items))
        self.spans = filled(len(items))
        self.classes = filled(len(items))
        self.packed_weight: i64 = 0
        self.packed_number: i64 = 0
        self.open_number: i64 = 0

    def propagate(self) -> bool:
        for equation in self.sums:
            if not equation.propagate():
                return False
        return self.request_followers()

    def survey(self) -> None:
        self.packed_weight = self.packed_number = self.open_number = 0
        for k in range(len(self.items)):
            item = self.items[k]
            self.floors[k], self.spans[k] = item.min, item.max - item.min
            self.packed_weight += item.min * self.weights[k]
            self.packed_number += item.min
            self.open_number += item.max - item.min
        self.store.spend(5 * len(self.items))

    def freedom(self, b: i64) -> i64:
        return self.loads[b].max - self.loads[b].min + self.open_number

    def gather(self, b: i64, stock: Stock) -> None:
        stock.clear(self.packed_weight, self.packed_number)
        for k in range(len(self.items)):
            if self.spans[k]:
                self.classes[k] = stock.add(self.weights[k], self.spans[k])

    def choose(self, b: i64, stock: Stock) -> bool:
        for k in range(len(self.items)):
            if self.spans[k]:
                item, j, floor = self.items[k], self.classes[k], self.floors[k]
                others = stock.amount(j) - self.spans[k]
                if not self.narrow(item, floor + stock.least[j] - others, floor + stock.most[j]):
                    return False
        return True


def _equation(weights: list[int], items: list[IntVar], total: IntVar) -> LinearEqual:
    merged: dict[IntVar, int] = {}
    for weight, item in zip([*weights, -1], [*items, total], strict=True):
        merged[item] = merged.get(item, 0) + weight
    return LinearEqual(vec[Term]([Term(a, item) for item, a in merged.items() if a]), 0)
