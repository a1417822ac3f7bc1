"""A search on violations, for models whose first solution is hard to find."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.plan import SearchPlan
from pyfz.search.tree.depth_first import SOLUTION, DepthFirst

OTHER_VALUES: Final = 6
FAILURES: Final = 100


@final
class Repair:
    """Gives every variable a value that the store accepts, and counts those that find none.

    Such a violation does not end the dive. The variable moves towards the front for the next one,
    and the others keep their values where they still can. So the hard parts of a model come to be
    settled first. Source: Joslin and Clements 1999 (the squeaky wheel).
    """

    def __init__(self, plan: SearchPlan, variables: list[IntVar]) -> None:
        self.progress = plan.progress
        self.store = plan.progress.store
        self.random = plan.progress.random
        self.variables = vec[IntVar](variables)
        self.values = vec[i64]([x.min for x in variables])
        self.order = vec[i64](list(range(len(variables))))
        self.ranks = filled(len(variables))
        self.search = DepthFirst(plan.progress)
        self.rest = plan.completed([])

    def run(self, work: i64) -> None:
        """Spend about so much work, until there is a solution. The store must be at its root."""
        store, progress = self.store, self.progress
        until = store.work + work
        while store.work < until and not (progress.solutions or progress.is_done()):
            if self._dive() == 0:
                self.search.begin(FAILURES)
                if self.search.next(self.rest) == SOLUTION:
                    progress.record()
                else:
                    self._shake()
            store.pop_to(0)
            store.spend(100 + insertion_sort(self.order, self.ranks, len(self.order)))

    def _dive(self) -> i64:
        violations: i64 = 0
        for place in range(len(self.order)):
            k = self.order[place]
            x = self.variables[k]
            self.ranks[k] = 2 * place
            if x.is_fixed() or self._assign(x, self.values[k]):
                self.values[k] = x.min
            else:
                violations += 1
                self.ranks[k] = 2 * self.random.randrange(place + 1) - 1
                self.values[k] = self._any_value(x)
        return violations

    def _assign(self, x: IntVar, wanted: i64) -> bool:
        """On success the store is one level deeper."""
        value = x.next_value(min(wanted, x.max))
        for attempt in range(min(x.size(), OTHER_VALUES) + 1):
            self.store.push()
            self.store.spend(30)
            if x.fix(value) and self.store.try_to_propagate():
                return True
            self.store.pop()
            if x.size() <= OTHER_VALUES:
                value = x.next_value(value + 1) if value < x.max else x.min
            else:
                value = x.min if attempt == 0 else self._any_value(x)
        return False

    def _any_value(self, x: IntVar) -> i64:
        return x.nth_value(self.random.randrange(x.size()))

    def _shake(self) -> None:
        self.store.pop_to(0)
        if len(self.order):
            for _ in range(1 + len(self.order) // 10):
                k = self.random.randrange(len(self.order))
                self.values[k], self.ranks[k] = self._any_value(self.variables[k]), -1
