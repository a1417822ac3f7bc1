"""Neighbourhoods that ask the model which variables belong together, or which cost most."""

from math import log
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.branching.brancher import Brancher
from pyfz.search.lns.fixing import Fixing, Units
from pyfz.search.progress import Progress
from pyfz.structure.facts import Facts

STEPS_A_UNIT: Final = 30
TRIES_A_REPLAY: Final = 20


@final
class ConstraintWalk(Fixing):
    """Frees the units that short random walks reach, from variable to constraint to variable."""

    def __init__(
        self, progress: Progress, units: Units, branchers: list[Brancher], facts: Facts
    ) -> None:
        super().__init__(progress, units, branchers)
        self.facts = facts
        self.homes = {x: k for k, unit in enumerate(units) for x in unit}

    def select(self, solution: vec[i64], count: i64) -> None:
        random, facts = self.random, self.facts
        found = [random.randrange(len(self.units))]
        self.freed[found[0]] = 1
        here: IntVar | None = None
        for _ in range(STEPS_A_UNIT * count):
            if here is None or not facts.on(here) or random.randrange(6) == 0:
                unit = self.units[found[random.randrange(len(found))]]
                here = unit[random.randrange(len(unit))]
            uses = facts.on(here)
            if len(found) >= count or not uses:
                break
            self.store.work += 30
            one, other = [uses[random.randrange(len(uses))].variables for _ in range(2)]
            near = one if len(one) <= len(other) else other
            here = near[random.randrange(len(near))]
            home = self.homes.get(here, -1)
            if home >= 0 and not self.freed[home]:
                self.freed[home] = 1
                found.append(home)


@final
class Costly(Fixing):
    """Frees mostly the units that raise the objective's bound when the solution is replayed.

    Source: Lombardi and Schaus 2014 (cost impact).
    """

    def __init__(self, progress: Progress, units: Units, branchers: list[Brancher]) -> None:
        super().__init__(progress, units, branchers)
        self.objective = progress.objective
        self.impacts = vec[float]([0.0] * len(units))
        self.mean = 0.0
        self.tries = 0
        self.replayed: i64 = 0  # the objective of the solution that was replayed last

    def select(self, solution: vec[i64], count: i64) -> None:
        assert self.objective is not None
        value = solution[self.objective.index]
        if self.tries % (3 if value != self.replayed else TRIES_A_REPLAY) == 0:
            self.replayed = value
            self._replay(solution, self.objective)
        self.tries += 1
        for k in range(len(self.keys)):
            weight = (self.impacts[k] + 0.5 * self.mean + 1e-9) / (self.mean + 1e-9)
            self.keys[k] = i64(-1e6 * log(1.0 - self.random.random()) / weight)
        self.store.spend(insertion_sort(self.order, self.keys, len(self.keys)))
        for k in range(count):
            self.freed[self.order[k]] = 1

    def _replay(self, solution: vec[i64], objective: IntVar) -> None:
        store, order, total = self.store, self.order, 0.0
        store.push()
        for k in range(len(order)):
            other = k + self.random.randrange(len(order) - k)
            order[k], order[other] = order[other], order[k]
            bound = objective.min
            if not (
                all(x.fix(solution[x.index]) for x in self.units[order[k]])
                and store.try_to_propagate()
            ):
                break
            self.impacts[order[k]] = 0.5 * self.impacts[order[k]] + float(objective.min - bound)
            total += self.impacts[order[k]]
        store.pop()
        self.mean = total / float(len(order))
