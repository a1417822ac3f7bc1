"""Branching on which of two tasks comes first."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.queue import NOBODY
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import EQUAL, Brancher, Decision
from pyfz.search.progress import Progress
from pyfz.structure.lags import Lags
from pyfz.structure.orders import Order

FIRST_WEIGHT: Final = 4


@final
class Pair:
    """`boolean == value` puts `first` at least `lead` before `second`."""

    def __init__(self, order: Order, lags: Lags) -> None:
        self.boolean, value = order.choice
        self.value: i64 = value
        self.first = lags.variable(order.ahead.earlier)
        self.second = lags.variable(order.ahead.later)
        self.lead = float(order.ahead.least())
        self.trail = float(order.behind.least())
        self.premises = vec[IntVar]([x for x, _ in order.premises])
        self.values = vec[i64]([each for _, each in order.premises])

    def is_open(self) -> bool:
        for k in range(len(self.values)):
            if not self.premises[k].contains(self.values[k]):
                return False
        return self.boolean.min != self.boolean.max


@final
class Ordering(Brancher):
    """Takes the pair whose starts have the least room for the failures that they were part of.

    The best solution's order comes first, or else the order that leaves more slack. Since no start
    is tried, the horizon does not matter. Source: Grimes and Hebrard 2015.
    """

    def __init__(self, progress: Progress, orders: list[Order], lags: Lags) -> None:
        super().__init__()
        self.progress = progress
        self.store = progress.store
        self.pairs = vec[Pair]([Pair(order, lags) for order in orders])
        self.open = progress.store.reversible(len(orders))  # those not decided come first
        self.weights = filled(len(progress.store.variables), FIRST_WEIGHT)
        self.last = self.pairs[0]

    def choose(self, decision: Decision) -> bool:
        pairs, weights, count = self.pairs, self.weights, self.open.value
        self.store.work += 2 * count
        best: Pair | None = None
        least = 0.0
        for k in range(count - 1, -1, -1):
            pair = pairs[k]
            if not pair.is_open():
                count -= 1
                pairs[k], pairs[count] = pairs[count], pair
                continue
            room = float(pair.first.max - pair.first.min) + float(pair.second.max - pair.second.min)
            weight = weights[pair.first.index] + weights[pair.second.index]
            score = (room + 2.0) / float(weight + weights[pair.boolean.index])
            if best is None or score < least:
                best, least = pair, score
        self.open.set(count)
        if best is None:
            return False
        self.last = best
        return decision.set(self, best.boolean, EQUAL, self._side(best))

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        if holds:
            return
        weights, broken = self.weights, self.store.broken
        weights[decision.variable.index] += 2
        if broken is not None and self.store.culprit == NOBODY:
            weights[broken.before.index] += 2
            weights[broken.after.index] += 2
            weights[broken.guard.index] += 2
        elif decision.variable is self.last.boolean:
            weights[self.last.first.index] += 2
            weights[self.last.second.index] += 2

    def _side(self, pair: Pair) -> i64:
        if self.progress.solutions:
            return self.progress.best[pair.boolean.index]
        ahead = float(pair.second.max - pair.first.min) - pair.lead
        behind = float(pair.first.max - pair.second.min) - pair.trail
        return pair.value if ahead >= behind else 1 - pair.value
