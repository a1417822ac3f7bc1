# pyfz: interpreted
"""Completing a warm start, which may give only some of the decisions, such as the starts."""

from contextlib import suppress

from pyfz.core.errors import TooLarge
from pyfz.search.annealing.annealer import Annealer
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.values import BestBound
from pyfz.search.plan import SearchPlan
from pyfz.search.tree.depth_first import SOLUTION, STOPPED, DepthFirst
from pyfz.structure.widening.additions import Additions

RESTARTS = 20
FAILURES = 100
CYCLES = 2  # first cycles of annealing


def follow_hints(plan: SearchPlan) -> None:
    """Keep the hints that propagation accepts, and look for the best of the other decisions.

    Only the last solution is reported, since the first ones can be far worse than the hint's own.
    """
    progress, store = plan.progress, plan.progress.store
    listener, solutions, depth = progress.listener, progress.solutions, store.depth
    progress.listener = lambda: None
    try:
        _assume(plan)
        has_choices = not all(x.is_fixed() for x in plan.decisions)
        _complete(plan)
        if has_choices and progress.objective is not None and not progress.is_done():
            _anneal(plan)
    finally:
        store.pop_to(depth)
        progress.listener = listener
        if progress.solutions > solutions:
            progress.solutions = solutions + 1
            listener()


def _assume(plan: SearchPlan) -> None:
    store = plan.progress.store
    hints = [pair for each in plan.hints for pair in zip(each.variables, each.values, strict=True)]
    for group in [hints, *([each] for each in hints)]:
        if not all(x.is_fixed() for x, _ in group):
            store.push()
            if not (all(x.contains(v) and x.fix(v) for x, v in group) and store.try_to_propagate()):
                store.pop()


def _complete(plan: SearchPlan) -> None:
    progress, search = plan.progress, DepthFirst(plan.progress)
    brancher = BestBound(progress, Labelling(progress, plan.decisions, DOM_W_DEG, MIN))
    for _ in range(RESTARTS):
        search.begin(FAILURES, progress.store.work // RESTARTS)
        outcome = search.next(plan.completed([brancher]))
        if outcome == SOLUTION:
            progress.record()
        search.end()
        if outcome != STOPPED:
            return


def _anneal(plan: SearchPlan) -> None:
    """On a graph of its own, in which what is hinted is constant."""
    with suppress(TooLarge):
        graph = plan.build_graph()
        if graph.decisions:
            annealer = Annealer(plan, Additions(plan.data, plan.structure, graph))
            annealer.run(CYCLES * annealer.first_cycle)
