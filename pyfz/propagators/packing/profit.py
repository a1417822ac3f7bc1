"""The rule `bound` on a knapsack with profits."""

from functools import cmp_to_key
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.queue import LOGLINEAR
from pyfz.core.variable import IntVar
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.throttle import Follower


@final
class ProfitBound(Follower):
    """The profit is at most what the best items by profit per weight give, the last one in part.

    That is Dantzig's bound. An item cannot stray from that choice by more than the bound has to
    spare, at the last one's rate. Linear; idle if a weight times the profits could overflow.
    """

    def __init__(self, knapsack: Knapsack) -> None:
        super().__init__("rule", knapsack, LOGLINEAR)
        other = knapsack.profits
        assert other is not None
        profits = {k: int(other.weights[place]) for place, k in enumerate(other.order)}
        triples = [
            (int(knapsack.weights[place]), profits[k], knapsack.items[place])
            for place, k in enumerate(knapsack.order)
            if knapsack.weights[place] or profits[k]
        ]
        triples.sort(key=cmp_to_key(_by_rate))
        self.weights = vec[i64]([weight for weight, _, _ in triples])
        self.profits = vec[i64]([profit for _, profit, _ in triples])
        self.items = vec[IntVar]([item for _, _, item in triples])
        self.load = knapsack.loads[0]
        self.profit = other.loads[0]
        heaviest = max([weight for weight, _, _ in triples], default=0)
        richest = sum([profit * (item.magnitude() + 1) for _, profit, item in triples])
        self.fits = 4 * heaviest * richest <= LIMIT

    def apply(self) -> bool:
        items, weights, profits = self.items, self.weights, self.profits
        self.store.spend(8 * len(items))
        room = self.load.max
        profit: i64 = 0
        for k in range(len(items)):
            room -= weights[k] * items[k].min
            profit += profits[k] * items[k].min
        if room < 0:
            return False
        if not self.fits:
            return True
        for k in range(len(items)):
            span = items[k].max - items[k].min
            if span * weights[k] > room:
                return self._filter(k, profit * weights[k] + room * profits[k])
            room -= span * weights[k]
            profit += span * profits[k]
        return True

    def _filter(self, last: i64, bound: i64) -> bool:
        """`bound` and the losses are multiplied by the weight of the last item."""
        weight, profit = self.weights[last], self.profits[last]
        if not self.profit.set_max(bound // weight):
            return False
        spare = bound - self.profit.min * weight
        for k in range(len(self.items)):
            item, gain = self.items[k], self.profits[k] * weight - self.weights[k] * profit
            if gain > 0:
                item.set_min(item.max - spare // gain)
            elif gain < 0:
                item.set_max(item.min + spare // -gain)
        return True


def _by_rate(first: tuple[int, int, IntVar], second: tuple[int, int, IntVar]) -> int:
    return first[0] * second[1] - second[0] * first[1]
