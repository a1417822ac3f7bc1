"""From a heuristic's schedule to a solution: the store checks it, and completes or mends it."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, Brancher, Decision
from pyfz.search.plan import SearchPlan
from pyfz.search.schedules.dominance import without_dominated_modes
from pyfz.search.schedules.operations import Individual
from pyfz.search.tree.depth_first import SOLUTION, DepthFirst

REFUSED: Final = LIMIT + 1
FAILURES: Final = 60
MOST_WORK: Final = 2_000_000  # after the first dive


@final
class Nearest(Brancher):
    """Gives each variable in turn its wanted value, or the next above, or else the greatest."""

    def __init__(self, store: Store, wanted: list[tuple[IntVar, int]]) -> None:
        super().__init__()
        self.wanted = wanted
        self.next = store.reversible(0)

    def choose(self, decision: Decision) -> bool:
        for k in range(self.next.value, len(self.wanted)):
            x, value = self.wanted[k]
            if not x.is_fixed():
                self.next.set(k)
                value = x.next_value(min(value, int(x.max)))
                return decision.set(self, x, AT_LEAST if value > x.min else AT_MOST, value)
        self.next.set(len(self.wanted))
        return False


@final
class Suggestions:
    """The heuristics work on `data`, and reach the store only through this."""

    def __init__(self, plan: SearchPlan) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.store = plan.progress.store
        self.data = without_dominated_modes(plan.data, self.store)
        self.search = DepthFirst(plan.progress)
        self.search.local = True
        terms = sorted(plan.structure.total.terms.items(), key=lambda term: -abs(term[1]))
        cheapest = [(x, -LIMIT if weight > 0 else LIMIT) for x, weight in terms]
        self.nearest = Nearest(self.store, [])
        self.brancher = plan.completed([self.nearest, Nearest(self.store, cheapest)])

    def recall(self, individual: Individual) -> None:
        """Fill in the starts and modes of the best solution. A mode that `data` lacks stays."""
        best, data = self.progress.best, self.data
        for k, own in enumerate(self.plan.structure.activities):
            individual.dates[k] = best[own.start.index] - data.origin
            for choice, mode in enumerate(data.activities[k].modes):
                if all(
                    best[x.index] == value for x, value in own.modes[mode.number].settings.items()
                ):
                    individual.choices[k] = choice

    def capacities(self) -> list[int]:
        """Of each resource: what the best solution has bought, or else the most."""
        found = [each.capacity for each in self.data.resources]
        if self.progress.solutions:
            for k, hard in enumerate(self.plan.structure.facts.hard):
                found[k] = self.progress.best[hard.capacity.index]
        return found

    def submit(self, individual: Individual) -> int:
        """Returns the objective of the schedule, or REFUSED. The store must be at its root.

        A refused schedule guides a short search, which may find a solution near it.
        """
        store, activities, data = self.store, self.plan.structure.activities, self.data
        starts = [int(date) + data.origin for date in individual.dates]
        wanted: list[tuple[IntVar, int]] = []
        for k in sorted(range(len(starts)), key=starts.__getitem__):
            mode = activities[k].modes[data.activities[k].modes[individual.choices[k]].number]
            wanted += [*mode.settings.items(), (activities[k].start, starts[k])]
        store.spend(100 * len(wanted))
        self.nearest.wanted = []
        store.push()
        holds = all(x.contains(value) and x.fix(value) for x, value in wanted)
        value = self._complete(LIMIT) if holds and store.try_to_propagate() else REFUSED
        store.pop()
        if value == REFUSED and not self.progress.is_done():
            self.nearest.wanted = wanted
            self._complete(self.progress.value - 1)
        return value

    def _complete(self, ceiling: int) -> int:
        progress, search, objective = self.progress, self.search, self.progress.objective
        search.ceiling = ceiling
        search.begin(FAILURES, max(MOST_WORK, self.store.work // 20))
        best, found = REFUSED, 0
        brancher = self.brancher
        while not progress.is_done() and found < FAILURES and search.next(brancher) == SOLUTION:
            best, found = 0 if objective is None else int(objective.min), found + 1
            progress.record()
            search.ceiling = min(best, int(progress.value)) - 1
        search.end()
        return best
