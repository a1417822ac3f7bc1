"""Reading the structure, and posting all that it implies."""

from collections.abc import Callable

from pyfz.core.variable import IntVar
from pyfz.presolve.implied.alternatives import post_alternatives
from pyfz.presolve.implied.bundles import post_bundles
from pyfz.presolve.implied.ends import post_ends
from pyfz.presolve.implied.inferred import post_inferred
from pyfz.presolve.implied.packing.detection import strengthen
from pyfz.presolve.implied.pairwise import post_machines
from pyfz.propagators.disjunctive.post import DISJUNCTIVE
from pyfz.propagators.packing.rules import PACKING
from pyfz.propagators.rules import Choice, Family, Throttles
from pyfz.structure.facts import Facts
from pyfz.structure.reading import Structure


def read_and_strengthen(
    facts: Facts,
    goal: IntVar | None,
    choose: Callable[[Family], Choice],
    throttles: Throttles,
    statistics: dict[str, int | float],
) -> Structure | None:
    """The store must be at its root's fixpoint. None if the model turns out to have no solution."""
    store, clock, known = facts.store, facts.store.clock, len(facts.store.propagators)

    def settle() -> bool:
        for k in range(known, len(store.propagators)):
            store.propagators[k].implied = True
        store.require(store.propagate())
        return not store.infeasible

    began = clock.elapsed()
    structure = Structure(facts, goal)
    reading = clock.elapsed() - began
    post_machines(structure, choose(DISJUNCTIVE), throttles)
    if not settle():
        return None
    began = clock.elapsed()
    structure.read_schedule()
    statistics["structureTime"] = reading + clock.elapsed() - began
    post_ends(facts)
    post_bundles(structure)
    post_alternatives(structure)
    statistics.update(strengthen(facts, choose(PACKING), throttles))
    if not settle():
        return None
    statistics.update(post_inferred(structure))
    return structure if settle() else None
