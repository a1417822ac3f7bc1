"""Running a plan."""

from pyfz.core.integers import LIMIT
from pyfz.search.conflict_ordering import ConflictOrdering
from pyfz.search.labelling import MIN, Labelling
from pyfz.search.plan import Plan
from pyfz.search.prover import Prover
from pyfz.search.selection import DOM_W_DEG


def solve(plan: Plan, workers: int) -> None:
    """Search until `plan.progress` is done. The store must be at its root's fixpoint."""
    progress = plan.progress
    fallback = Labelling(progress, plan.decisions, DOM_W_DEG, MIN)
    brancher = plan.completed(
        plan.hints + (plan.branchers or [ConflictOrdering(progress, fallback)])
    )
    listing = progress.objective is None and progress.wanted > 1
    prover = Prover(progress)
    prover.enter()
    while not progress.is_done():
        prover.run(brancher, LIMIT if listing else plan.restarts.next_limit())
    prover.leave()
