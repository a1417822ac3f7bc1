"""No two variables are equal."""

from typing import final

from librt.vecs import vec

from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import FIXED, IntVar
from pyfz.propagators.disjunctive.post import post_unit_machine
from pyfz.propagators.rules import Throttles


@final
class AllDifferent(Propagator):
    """Removes the value of each fixed variable from the others: O(n) for each that is fixed."""

    def __init__(self, store: Store, variables: list[IntVar]) -> None:
        super().__init__("allDifferent", variables, FIXED)
        self.items = vec[IntVar](variables)
        self.done = store.reversible(0)  # the first so many items are fixed and dealt with

    def propagate(self) -> bool:
        items, done = self.items, self.done.value
        for k in range(done, len(items)):
            item = items[k]
            if item.is_fixed():
                items[k], items[done] = items[done], item
                done += 1
                self.store.spend(len(items) - done)
                for other in range(done, len(items)):
                    if not items[other].remove(item.min):
                        return False
        self.done.set(done)
        return True


def post_all_different(store: Store, variables: list[IntVar], throttles: Throttles) -> None:
    """Hall intervals come from edge finding, with the variables as unit tasks on one machine."""
    store.require(len(set(variables)) == len(variables))
    store.post(AllDifferent(store, variables))
    post_unit_machine(store, variables, throttles)
