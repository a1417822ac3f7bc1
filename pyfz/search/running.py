# pyfz: interpreted
"""Running a plan."""

import os
from contextlib import closing, nullcontext

from pyfz.core.integers import LIMIT
from pyfz.presolve.unit import TimeUnit
from pyfz.propagators.general.multiple import Multiple
from pyfz.search.branching.conflict_ordering import ConflictOrdering
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.following import Following
from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.turns import Portfolio
from pyfz.search.sharing.messages import Crew
from pyfz.search.tree.prover import Prover


def solve(plan: SearchPlan, workers: int = 1, crew: Crew | None = None) -> None:
    """Search until `plan.progress` is done. The store must be at its root's fixpoint.

    The search is shared among the `crew`, or else among so many forked `workers`.
    """
    if plan.is_listing():
        _list(plan)
        return
    keep_to_the_unit(plan)
    if plan.progress.is_done():
        return
    if crew is not None or (workers > 1 and hasattr(os, "fork")):
        from pyfz.search.sharing.coordinator import Coordinator
        from pyfz.search.sharing.forks import Forks

        with closing(Forks(plan, workers)) if crew is None else nullcontext(crew) as members:
            Coordinator(plan, members).run()
    else:
        (Following if plan.has_own_search() else Portfolio)(plan).run()


def keep_to_the_unit(plan: SearchPlan) -> None:
    """A model in seconds whose tasks last whole hours is searched in hours, if that is safe."""
    store, time = plan.progress.store, TimeUnit(plan.structure)
    if time.unit > 1:
        for variable in time.multiples:
            store.post(Multiple(variable, time.unit))
        if not store.propagate():
            plan.progress.exhaust()


def _list(plan: SearchPlan) -> None:
    """A single tree, with no restarts, meets each solution exactly once."""
    progress = plan.progress
    default = ConflictOrdering(progress, Labelling(progress, plan.decisions, DOM_W_DEG, MIN))
    Prover(progress).run(plan.completed([*plan.hints, *(plan.branchers or [default])]), LIMIT)
