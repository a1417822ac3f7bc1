"""The neighbourhoods for any model: some variables keep their values."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.branching.brancher import Brancher
from pyfz.search.lns.loop import Neighbourhood
from pyfz.search.progress import Progress

Units = list[list[IntVar]]
"""Groups of variables that are freed together, such as all that the model says of one job."""


class Fixing(Neighbourhood):
    """Frees units at random. Its subclasses choose them with more care."""

    def __init__(self, progress: Progress, units: Units, branchers: list[Brancher]) -> None:
        super().__init__(branchers)
        self.store = progress.store
        self.random = progress.random
        self.units = vec[vec[IntVar]]([vec[IntVar](unit) for unit in units])
        self.freed = filled(len(units))
        self.order = vec[i64](list(range(len(units))))
        self.keys = filled(len(units))

    def restrict(self, solution: vec[i64]) -> bool:
        units, freed, size = self.units, self.freed, len(self.freed)
        for k in range(size):
            freed[k] = 0
        wanted = i64(self.share * float(size) + self.random.random())
        self.select(solution, min(max(wanted, 2 if self.adaptive else 0), size))
        self.store.spend(10 * size)
        for k in range(size):
            if not freed[k]:
                for variable in units[k]:
                    if not variable.fix(solution[variable.index]):
                        return False
        return True

    def select(self, solution: vec[i64], count: i64) -> None:
        """Mark so many units in `freed`."""
        order = self.order
        for k in range(count):
            other = k + self.random.randrange(len(order) - k)
            order[k], order[other] = order[other], order[k]
            self.freed[order[k]] = 1

    def free_runs(self, count: i64) -> None:
        """Free one or two stretches of `order`."""
        size, runs = len(self.order), 1 + self.random.randrange(2)
        for _ in range(runs):
            first = self.random.randrange(size)
            for k in range((count + runs - 1) // runs):
                self.freed[self.order[(first + k) % size]] = 1

    def sort_by_value(self, solution: vec[i64]) -> None:
        column = self.random.randrange(len(self.units[0]))
        for k in range(len(self.keys)):
            unit = self.units[k]
            self.keys[k] = solution[unit[min(column, len(unit) - 1)].index]
        self.store.spend(insertion_sort(self.order, self.keys, len(self.keys)))


@final
class InARow(Fixing):
    """Frees units that were declared together."""

    def select(self, solution: vec[i64], count: i64) -> None:
        self.free_runs(count)


@final
class NearInValue(Fixing):
    """Frees units whose values are close, such as the jobs of one week."""

    def select(self, solution: vec[i64], count: i64) -> None:
        self.sort_by_value(solution)
        self.free_runs(count)


@final
class SameValue(Fixing):
    """Frees all the units of a few values, such as the items of some bins."""

    def select(self, solution: vec[i64], count: i64) -> None:
        self.sort_by_value(solution)
        order, keys, freed = self.order, self.keys, self.freed
        for _ in range(4 * count):
            place = self.random.randrange(len(order))
            value = keys[order[place]]
            while place > 0 and keys[order[place - 1]] == value:
                place -= 1
            while count > 0 and place < len(order) and keys[order[place]] == value:
                count -= 1 - freed[order[place]]
                freed[order[place]], place = 1, place + 1
            if count == 0:
                return
