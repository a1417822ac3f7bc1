"""Branchers that leave the choice of a variable to another, and pick its value themselves."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, EQUAL, NOT_EQUAL, Brancher, Decision
from pyfz.search.progress import Progress

MOST_PROBES: Final = 24  # values of one variable; of a wider one, only the bounds are tried


class Override(Brancher):
    def __init__(self, progress: Progress, adviser: Brancher) -> None:
        super().__init__()
        self.progress = progress
        self.adviser = adviser
        self.owner = adviser  # of the latest decision, as it was advised

    def choose(self, decision: Decision) -> bool:
        if not self.adviser.choose(decision):
            return False
        self.owner, decision.owner = decision.owner, self
        self.change(decision)
        return True

    def change(self, decision: Decision) -> None:
        raise NotImplementedError

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        self.owner.observe(decision, holds, trail_top)


@final
class Noisy(Override):
    """Now and then takes the second branch first, or any value, so that no two dives are alike."""

    def __init__(self, progress: Progress, adviser: Brancher, chance: float) -> None:
        super().__init__(progress, adviser)
        self.chance = chance

    def change(self, decision: Decision) -> None:
        random, x, value = self.progress.random, decision.variable, decision.value
        if random.random() >= self.chance:
            return
        if x.max - x.min < 1000 and random.randrange(2):
            decision.set(self, x, EQUAL, x.nth_value(random.randrange(x.size())))
        elif decision.relation == AT_MOST:
            decision.set(self, x, AT_LEAST, value + 1)
        elif decision.relation == AT_LEAST:
            decision.set(self, x, AT_MOST, value - 1)
        else:
            decision.set(self, x, NOT_EQUAL if decision.relation == EQUAL else EQUAL, value)


@final
class BestBound(Override):
    """Tries the values in the store, and takes one that leaves the objective's bound lowest.

    On a tour this goes to the nearest node. Source: Fages and Prud'homme 2017.
    """

    def change(self, decision: Decision) -> None:
        x, random = decision.variable, self.progress.random
        few = x.size() <= MOST_PROBES
        best, least, ties, value = decision.value, i64(LIMIT), i64(0), x.min
        while value <= x.max:
            bound = self._probe(x, value)
            if bound <= least and bound < LIMIT:
                ties = ties + 1 if bound == least else i64(1)
                if ties == 1 or (few and random.randrange(ties) == 0):
                    best, least = value, bound
            value = x.next_value(value + 1) if few or value == x.max else x.max
        if ties and (few or ties == 1):
            decision.set(self, x, EQUAL, best)

    def _probe(self, x: IntVar, value: i64) -> i64:
        store, objective = self.progress.store, self.progress.objective
        store.push()
        store.spend(30)
        holds = x.fix(value) and store.try_to_propagate()
        bound = i64(LIMIT) if not holds else i64(0) if objective is None else objective.min
        store.pop()
        return bound
