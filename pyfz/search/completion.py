"""From some variables' values to a solution: the store checks them, and completes or mends them."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, Brancher, Decision
from pyfz.search.plan import SearchPlan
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
        self.brancher = plan.completed([self.nearest, Nearest(self.store, cheapest)])

    def submit(self, wanted: list[tuple[IntVar, int]]) -> int:
        """Returns the objective with these values, or REFUSED. The store must be at a fixpoint.

        Values that are refused guide a short search, which may find a solution near them.
        """
        store = self.store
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
