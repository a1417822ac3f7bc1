# pyfz: interpreted
"""The strategies that run inside a prover, one restart a step, and share its nogoods."""

from math import inf

from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.conflict_ordering import ConflictOrdering
from pyfz.search.branching.failure_directed import FailureDirected
from pyfz.search.branching.labelling import SPLIT, DestructiveBound, Labelling
from pyfz.search.branching.ordering import Ordering
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.values import Noisy
from pyfz.search.portfolio.strategy import OVERRUN, Step, Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.prover import Prover
from pyfz.search.tree.restarts import Restarts

LEAST_WORK = 2_000_000
MOST_TASKS = 250  # beyond so many, a proof by search is not worth waiting for
FEW_TASKS = 40  # up to so many, annealing soon has the optimum, and the proof is what remains


def provers(traits: Traits, prover: Prover) -> list[Strategy]:
    plan, progress, structure = traits.plan, traits.plan.progress, traits.plan.structure

    def restarting(brancher: Brancher, reach: float | None = None) -> Step:
        return _restarting(traits, prover, brancher, reach)

    # With the plan's ending inside it, a conflict on a derived variable is moved to the top too.
    fallback = plan.completed([traits.greedy if traits.is_read else traits.advice])
    conflicts = ConflictOrdering(progress, fallback)
    is_small = len(traits.durations) <= MOST_TASKS
    weight = 3 if traits.is_soft and len(traits.durations) <= FEW_TASKS else 1
    found = [
        Strategy("conflicts", restarting(conflicts), 0.05, 0.7, patience=inf),
        Strategy(
            "failures",
            restarting(traits.failures),
            weight,
            weight / 2,
            patience=inf if is_small else 2,
        ),
    ]
    if structure.orders:
        ordering = Sequence([Ordering(progress, structure.orders, structure.lags), traits.greedy])
        share = 0.1 if all(order.covered for order in structure.orders) else 0.5
        found.append(Strategy("orders", restarting(ordering), share, share))
    if not traits.is_read:
        halving = Labelling(progress, plan.decisions, DOM_W_DEG, SPLIT)
        found.append(Strategy("weights", restarting(halving), 0.05, 0.3))
        found.append(Strategy("noise", restarting(Noisy(progress, traits.advice, 0.02)), 0.02, 0.2))
    if plan.advice and not traits.is_read:
        found.append(Strategy("advice", restarting(traits.advice), 0.05, 0.5))
    if progress.objective is None or prover.is_partial:
        return found
    if traits.durations:
        found.append(Strategy("trial", restarting(traits.failures, 0.25), 0.1, 0.1))
    if traits.is_soft:
        found.append(Strategy("lowest", restarting(traits.greedy, 0), 0.5, 0.5))
    elif traits.is_priced or not traits.is_read:
        cheapest = Sequence([traits.priced, traits.greedy])
        found.append(Strategy("lowest", restarting(cheapest, 0), 0.1, 0.2))
    if not traits.is_read:
        found.append(Strategy("halfway", restarting(conflicts, 0.5), 0.02, 0.2))
    return found


def _restarting(traits: Traits, prover: Prover, brancher: Brancher, reach: float | None) -> Step:
    """With `reach`, a run first assumes an objective that share of the gap above its bound.

    The runs grow longer, and begin short again whenever there is a better solution.
    """
    progress, objective = prover.progress, prover.progress.objective
    trial = DestructiveBound(objective) if reach is not None and objective is not None else None
    whole = traits.plan.completed([trial, brancher] if trial else [brancher])
    restarts, solutions = Restarts("geometric", 40, 1.05), 0

    def step(work: int) -> None:
        nonlocal solutions
        if progress.solutions > solutions:
            solutions = progress.solutions
            restarts.reset()
        if trial is not None:
            gap = int(trial.objective.max - trial.objective.min)
            trial.value = trial.objective.min + int((reach or 0) * gap)
        if isinstance(brancher, FailureDirected):
            brancher.prepare(not prover.is_partial)
        most = max(OVERRUN * work, LEAST_WORK, 0 if prover.is_partial else prover.store.work // 50)
        prover.run(whole, restarts.next_limit(), most, progress.solutions > 0)

    return step
