"""The one resource that best sums up which activities can run together.

Were activities free to be interrupted, the shortest schedule would be a linear programme over
the sets that can run together (Mingozzi, Maniezzo, Ricciardelli and Bianco 1998). Its dual
weighs the activities so that no such set weighs more than 1: that is a redundant cumulative
whose energy alone gives the programme's bound.

It has a simplex method of its own, since it runs while each project is loaded: loading HiGHS would
take longer than most small projects do to solve.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import bit, filled
from pyfz.core.store import Store
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.structure.overlaps import Overlaps

MAX_WEIGHED: Final = 62
MAX_WORK: Final = 5_000_000
SCALE: Final = 55_440  # has every divisor up to 12, so that most duals scale exactly
CLEARLY_HEAVY: Final = 83_160
EPSILON: Final = 1e-9


@final
class HeaviestSet:
    """Finds the heaviest set of activities that can run together, by branch and bound."""

    def __init__(self, store: Store, activities: Overlaps) -> None:
        size = len(activities.starts)
        self.store = store
        self.last_work = store.work + MAX_WORK
        self.apart = vec[i64]([activities.apart(i) for i in range(size)])
        self.uses = vec[vec[i64]]([vec[i64](uses) for uses in activities.uses])
        self.room = vec[i64](activities.capacities)
        self.weights = filled(size)
        self.order = vec[i64](list(range(size)))  # the lightest first
        self.best: i64 = 0
        self.best_set: i64 = 0

    def find(self) -> bool:
        """It stops early at a set that is clearly too heavy. False if its work ran out."""
        self.store.spend(insertion_sort(self.order, self.weights, len(self.order)))
        self.best = self.best_set = 0
        weightless: i64 = 0
        for i in range(len(self.weights)):
            if self.weights[i] == 0:
                weightless |= bit(i)
        self._extend(len(self.order), 0, weightless, 0)
        return self.store.work < self.last_work

    def _extend(self, position: i64, chosen: i64, barred: i64, weight: i64) -> None:
        if weight > self.best:
            self.best, self.best_set = weight, chosen
        order, weights = self.order, self.weights
        self.store.spend(10 + 4 * position)
        possible = weight
        for k in range(position - 1, -1, -1):
            i = order[k]
            if not barred >> i & 1:
                if self._fits(i):
                    possible += weights[i]
                else:
                    barred |= bit(i)
        for k in range(position - 1, -1, -1):
            i = order[k]
            if (
                possible <= self.best
                or self.best > CLEARLY_HEAVY
                or self.store.work > self.last_work
            ):
                return
            if not barred >> i & 1:
                self._book(i, -1)
                self._extend(k, chosen | bit(i), barred | self.apart[i], weight + weights[i])
                self._book(i, 1)
                possible -= weights[i]

    def _fits(self, i: i64) -> bool:
        uses, room = self.uses[i], self.room
        for k in range(len(room)):
            if uses[k] > room[k]:
                return False
        return True

    def _book(self, i: i64, sign: i64) -> None:
        uses, room = self.uses[i], self.room
        for k in range(len(room)):
            room[k] += sign * uses[k]


@final
class Cover:
    """The revised simplex method for: run each activity for its duration, in the least time."""

    def __init__(self, durations: list[int]) -> None:
        size = len(durations)
        self.inverse = vec[vec[float]](
            [vec[float]([1.0 if i == j else 0.0 for j in range(size)]) for i in range(size)]
        )
        # The slightly uneven durations keep the method from cycling.
        self.lengths = vec[float]([d * (1 + 1e-7 * (i + 1)) for i, d in enumerate(durations)])
        self.column = vec[float]([0.0] * size)
        self.duals = vec[float]([1.0] * size)

    def length(self) -> float:
        total = 0.0
        for length in self.lengths:
            total += length
        return total

    def enter(self, members: vec[i64]) -> None:
        """Bring in a set whose duals sum to more than 1."""
        inverse, lengths, column, size = self.inverse, self.lengths, self.column, len(self.lengths)
        leaving: i64 = -1
        for k in range(size):
            column[k] = _sum_over(inverse[k], members)
            if column[k] > EPSILON and (
                leaving < 0 or lengths[k] * column[leaving] < lengths[leaving] * column[k]
            ):
                leaving = k
        pivot, step = inverse[leaving], lengths[leaving] / column[leaving]
        _subtract(self.duals, (_sum_over(self.duals, members) - 1) / column[leaving], pivot)
        for k in range(size):
            if k != leaving and abs(column[k]) > EPSILON:
                _subtract(inverse[k], column[k] / column[leaving], pivot)
        _subtract(pivot, 1 - 1 / column[leaving], pivot)
        _subtract(lengths, step, column)
        lengths[leaving] = step


def _sum_over(row: vec[float], members: vec[i64]) -> float:
    total = 0.0
    for i in members:
        total += row[i]
    return total


def _subtract(row: vec[float], factor: float, other: vec[float]) -> None:
    for j in range(len(row)):
        row[j] -= factor * other[j]


def find_weights(store: Store, activities: Overlaps, known: int) -> tuple[list[int], int] | None:
    """A use for each activity and a capacity, if they bound the span above `known`.

    Floats only suggest the uses: the capacity is their exact greatest sum.
    """
    size = len(activities.starts)
    if size > MAX_WEIGHED:
        return None
    cover, search = Cover(activities.durations), HeaviestSet(store, activities)
    while cover.length() > known + 0.01:
        for i in range(size):
            search.weights[i] = i64(max(0.0, min(cover.duals[i], 100.0)) * SCALE + 0.5)
        store.spend(size * size // 2)
        if not search.find():
            return None
        if search.best <= SCALE + size:
            return list(search.weights), search.best
        cover.enter(vec[i64](activities.members(search.best_set)))
    return None
