# pyfz: interpreted
"""Running a plan."""

from pyfz.core.integers import LIMIT
from pyfz.propagators.general.multiple import Multiple
from pyfz.search.conflict_ordering import ConflictOrdering
from pyfz.search.labelling import MIN, Labelling
from pyfz.search.neighbourhoods.fixing import Fixing
from pyfz.search.neighbourhoods.improver import Improver
from pyfz.search.plan import Plan
from pyfz.search.portfolio import Portfolio
from pyfz.search.prover import Prover
from pyfz.search.restarts import Restarts
from pyfz.search.selection import DOM_W_DEG
from pyfz.structure.unit import TimeUnit


def solve(plan: Plan, workers: int = 1) -> None:
    """Search until `plan.progress` is done. The store must be at its root's fixpoint."""
    if plan.is_listing():
        _list(plan)
        return
    _keep_to_the_unit(plan)
    if plan.progress.is_done():
        return
    if workers > 1:
        from pyfz.search.parallel import solve_in_parallel

        solve_in_parallel(plan.progress, workers, lambda worker: _work(plan, worker))
    else:
        _work(plan, 0)


def _keep_to_the_unit(plan: Plan) -> None:
    """A model in seconds whose tasks last whole hours is searched in hours, if that is safe."""
    store, time = plan.progress.store, TimeUnit(plan.structure)
    if time.unit > 1:
        for variable in time.multiples:
            store.post(Multiple(variable, time.unit))
        if not store.propagate():
            plan.progress.exhaust()


def _work(plan: Plan, worker: int) -> None:
    """The first worker follows the model's search, if it has one. All others search freely."""
    if worker > 0 or not (plan.branchers or plan.relaxed):
        Portfolio(plan, worker).run()
    elif plan.relaxed and plan.progress.objective is not None:
        _relax_and_reconstruct(plan)
    else:
        brancher, prover = plan.completed(plan.hints + plan.branchers), Prover(plan.progress)
        prover.enter()
        while not plan.progress.is_done():
            prover.run(brancher, plan.restarts.next_limit())
        prover.leave()


def _list(plan: Plan) -> None:
    """A single tree, with no restarts, meets each solution exactly once."""
    progress = plan.progress
    default = ConflictOrdering(progress, Labelling(progress, plan.decisions, DOM_W_DEG, MIN))
    Prover(progress).run(plan.completed(plan.hints + (plan.branchers or [default])), LIMIT)


def _relax_and_reconstruct(plan: Plan) -> None:
    """The model's neighbourhood gets three quarters of the work, and its whole search the rest."""
    progress, store = plan.progress, plan.progress.store
    brancher = plan.completed(plan.hints + plan.branchers)
    restarts = Restarts("luby", 100) if plan.restarts.kind == "none" else plan.restarts
    neighbourhood = Fixing(progress, [[x] for x in plan.relaxed], [brancher])
    neighbourhood.share, neighbourhood.adaptive = 1 - plan.kept_percent / 100, False
    prover, improver = Prover(progress), Improver(progress, [neighbourhood])
    while not progress.is_done():
        before = store.work
        neighbourhood.failures = restarts.next_limit()
        prover.enter()
        if not progress.is_done():
            prover.run(brancher, neighbourhood.failures)
        prover.leave()
        improver.run(3 * (store.work - before))
