"""The plain branchers: those behind `int_search` and `warm_start`, and destructive bounds."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, EQUAL, NOT_EQUAL, Brancher, Decision
from pyfz.search.branching.selection import Selector
from pyfz.search.progress import Progress

MIN: Final = 0
MAX: Final = 1
OUT_MIN: Final = 2
OUT_MAX: Final = 3
SPLIT: Final = 4
REVERSE_SPLIT: Final = 5
RANDOM_SPLIT: Final = 6
INTERVAL: Final = 7
MIDDLE: Final = 8
MEDIAN: Final = 9
RANDOM: Final = 10
OUT_MEDIAN: Final = 11
OUT_RANDOM: Final = 12

VALUE_CHOICES: Final = {
    "indomain": MIN,
    "indomain_min": MIN,
    "indomain_max": MAX,
    "outdomain_min": OUT_MIN,
    "outdomain_max": OUT_MAX,
    "indomain_split": SPLIT,
    "indomain_reverse_split": REVERSE_SPLIT,
    "indomain_split_random": RANDOM_SPLIT,
    "indomain_interval": INTERVAL,
    "indomain_middle": MIDDLE,
    "indomain_median": MEDIAN,
    "indomain_random": RANDOM,
    "outdomain_median": OUT_MEDIAN,
    "outdomain_random": OUT_RANDOM,
}


@final
class Labelling(Brancher):
    def __init__(
        self, progress: Progress, variables: list[IntVar], selection: i64, choice: i64
    ) -> None:
        super().__init__()
        self.selector = Selector(progress, variables, selection)
        self.choice = choice
        self.random = progress.random

    def choose(self, decision: Decision) -> bool:
        x, choice = self.selector.select(), self.choice
        if x is None:
            return False
        if choice == MIN or choice == OUT_MAX:
            return decision.set(self, x, AT_MOST, x.min if choice == MIN else x.max - 1)
        if choice == MAX or choice == OUT_MIN:
            return decision.set(self, x, AT_LEAST, x.max if choice == MAX else x.min + 1)
        middle = (x.min + x.max) >> 1
        if choice == INTERVAL and x.run_end(x.min) < x.max:
            return decision.set(self, x, AT_MOST, x.run_end(x.min))
        if choice == REVERSE_SPLIT or (choice == RANDOM_SPLIT and self.random.randrange(2) == 1):
            return decision.set(self, x, AT_LEAST, middle + 1)
        if choice <= INTERVAL:
            return decision.set(self, x, AT_MOST, middle)
        if choice == MIDDLE:
            below, above = x.previous_value(middle), x.next_value(middle + 1)
            return decision.set(self, x, EQUAL, below if below - x.min >= x.max - above else above)
        median = choice == MEDIAN or choice == OUT_MEDIAN
        value = x.nth_value((x.size() - 1) >> 1 if median else self.random.randrange(x.size()))
        return decision.set(self, x, NOT_EQUAL if choice >= OUT_MEDIAN else EQUAL, value)

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        self.selector.learn(decision.variable, holds, trail_top)


@final
class Hints(Brancher):
    """Tries the given values first, until there is a solution."""

    def __init__(self, progress: Progress, variables: list[IntVar], values: list[int]) -> None:
        super().__init__()
        self.progress = progress
        self.variables = vec[IntVar](variables)
        self.values = vec[i64](values)
        self.next = progress.store.reversible(0)

    def choose(self, decision: Decision) -> bool:
        if self.progress.solutions:
            return False
        for k in range(self.next.value, len(self.values)):
            variable = self.variables[k]
            if not variable.is_fixed() and variable.contains(self.values[k]):
                self.next.set(k)
                return decision.set(self, variable, EQUAL, self.values[k])
        self.next.set(len(self.values))
        return False


@final
class DestructiveBound(Brancher):
    """First assumes that the objective is at most `value`. Refuting that raises the lower bound.

    Being an ordinary decision, the assumption is part of every nogood found under it.
    """

    def __init__(self, objective: IntVar) -> None:
        super().__init__()
        self.objective = objective
        self.value = objective.min

    def choose(self, decision: Decision) -> bool:
        objective = self.objective
        if not objective.min <= self.value < objective.max:
            return False
        return decision.set(self, objective, AT_MOST, self.value)
