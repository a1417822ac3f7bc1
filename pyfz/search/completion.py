"""From some variables' values to a solution: the store checks them, and completes or mends them."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, Brancher, Decision
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.plan import SearchPlan
from pyfz.search.tree.depth_first import SOLUTION, DepthFirst

REFUSED: Final = LIMIT + 1
FAILURES: Final = 60
MOST_WORK: Final = 2_000_000  # for one search, or more in a long run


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
class Completion:
    """Heuristics reach the store only through this."""

    def __init__(self, plan: SearchPlan) -> None:
        self.progress = plan.progress
        self.store = plan.progress.store
        self.search = DepthFirst(plan.progress)
        self.search.local = True
        terms = sorted(plan.structure.total.terms.items(), key=lambda term: -abs(term[1]))
        cheapest = [(x, -LIMIT if weight > 0 else LIMIT) for x, weight in terms]
        self.nearest = Nearest(self.store, [])
        weighted = Labelling(plan.progress, plan.decisions, DOM_W_DEG, MIN)
        self.brancher = plan.completed([self.nearest, Nearest(self.store, cheapest)])
        self.spare = plan.completed([self.nearest, weighted])  # for when that one gets stuck

    def submit(self, wanted: list[tuple[IntVar, int]], hints: list[tuple[IntVar, int]]) -> int:
        """Returns the objective with these values, or REFUSED. The store must be at a fixpoint.

        The `hints` are only tried first. Values that are refused guide a short search likewise,
        which may find a solution near them.
        """
        store = self.store
        store.spend(100 * len(wanted))
        self.nearest.wanted = hints
        store.push()
        holds = all(x.contains(value) and x.fix(value) for x, value in wanted)
        holds = holds and store.try_to_propagate()
        value = self._complete(LIMIT, store.work // 2) if holds else REFUSED
        if holds and value == REFUSED:
            self.brancher, self.spare = self.spare, self.brancher
        store.pop()
        if value == REFUSED and not self.progress.is_done():
            self.nearest.wanted = hints + wanted
            self._complete(self.progress.value - 1, store.work // 20)
        return value

    def _complete(self, ceiling: int, work: int) -> int:
        progress, search, objective = self.progress, self.search, self.progress.objective
        search.ceiling = ceiling
        search.begin(FAILURES, max(MOST_WORK, work), True)
        best, found = REFUSED, 0
        brancher = self.brancher
        while not progress.is_done() and found < FAILURES and search.next(brancher) == SOLUTION:
            best, found = 0 if objective is None else int(objective.min), found + 1
            progress.record()
            search.ceiling = min(best, int(progress.value)) - 1
        search.end()
        return best
