# pyfz: interpreted
"""The strategies that run inside a prover, one restart a step, and share its nogoods."""

from functools import partial

from pyfz.core.integers import LIMIT
from pyfz.propagators.general.nvalue import DistinctValues
from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.conflict_ordering import ConflictOrdering
from pyfz.search.branching.failure_directed import FailureDirected
from pyfz.search.branching.labelling import SPLIT, DestructiveBound, Labelling
from pyfz.search.branching.ordering import Ordering
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.values import Noisy
from pyfz.search.portfolio.strategy import OVERRUN, Step, Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.differences import Differences
from pyfz.search.tree.prover import Prover
from pyfz.search.tree.restarts import Restarts
from pyfz.search.tree.shaving import Shaving

LEAST_WORK = 2_000_000
SHAVING_PROMISE, SHAVING_CHANCE = 0.15, 30_000_000  # it is halved by so much work without a gain


def provers(traits: Traits, prover: Prover) -> list[Strategy]:
    plan, progress, structure = traits.plan, traits.plan.progress, traits.plan.structure

    def restarting(name: str, brancher: Brancher, reach: float | None = None) -> Strategy:
        return Strategy(name, _restarting(traits, prover, brancher, reach), proves=reach is None)

    found = [restarting("failureDirected", traits.failures)]
    found[0].promise = partial(_nearness, traits)
    if structure.orders:
        ordering = Sequence([Ordering(progress, structure.orders, structure.lags), traits.greedy])
        found.append(restarting("orders", ordering))
    if traits.has_earliness or not traits.is_read:
        # With the plan's ending inside it, a conflict on a derived variable moves to the top too.
        fallback = plan.completed([traits.greedy if traits.is_read else traits.advice])
        found.append(restarting("conflictOrdering", ConflictOrdering(progress, fallback)))
    if not traits.is_read:
        found.append(restarting("annotation", Noisy(progress, traits.advice, 0.02)))
    if plan.advice and not traits.is_read:
        found.append(restarting("domWdeg", Labelling(progress, plan.decisions, DOM_W_DEG, SPLIT)))
    if progress.objective is None or prover.is_partial:
        return found
    found.insert(0, Strategy("probing", _probing(prover)))
    if not traits.is_read:
        found.append(_shaving(traits, prover))
    if traits.durations:
        found.append(restarting("destructiveBound", traits.failures, 0.25))
    if traits.is_soft:
        found.append(restarting("bottomUp", traits.greedy, 0))
    elif traits.is_priced or not traits.is_read:
        found.append(restarting("bottomUp", Sequence([traits.priced, traits.greedy]), 0))
    return found


def _nearness(traits: Traits) -> float:
    """When few values of the objective's heaviest term are left, one complete run may settle it."""
    progress, (width, edge) = traits.plan.progress, traits.grain or (1, 0)
    values = (int(progress.value) - edge) // width - (int(progress.lower) - edge) // width
    return 0.5 / values if progress.solutions and values > 0 else 0.0


def _probing(prover: Prover) -> Step:
    """After each better solution. The first time, even the rules that do not pay get their say."""
    probed: int = LIMIT + 1

    def step(_work: int) -> None:
        nonlocal probed
        if prover.progress.value < probed:
            prover.store.thorough, probed = probed > LIMIT, prover.progress.value
            prover.probe_objective()
            prover.store.thorough = False

    return step


def _shaving(traits: Traits, prover: Prover) -> Strategy:
    """A pass whenever the gap has changed. It ends with the objective's counts of values."""
    progress, store, terms = prover.progress, prover.store, traits.plan.structure.total.terms
    counters = [x for x in store.propagators if isinstance(x, DistinctValues) and x.number in terms]
    shaving, seen, idle = Shaving(store), (LIMIT + 1, 0), 0  # work since the bound last rose

    def is_pending() -> bool:
        is_new = progress.solutions > 0 and (progress.value, progress.lower) != seen
        return is_new or not shaving.is_through()

    def step(work: int) -> None:
        nonlocal seen, idle
        if not is_pending():
            return
        if shaving.is_through():
            seen = progress.value, progress.lower
            shaving.begin()
        lower, began = progress.lower, store.work
        holds = shaving.run(work)
        if holds and shaving.is_through():
            most = SHAVING_CHANCE + store.work // 5
            holds = all(Differences(store, x).propagate(most) for x in counters)
        prover.settle(holds)
        idle = (idle + store.work - began) * (progress.lower == lower)

    def promise() -> float:
        return SHAVING_PROMISE * is_pending() / (1 + (idle / SHAVING_CHANCE) ** 4)

    return Strategy("shaving", step, promise=promise)


def _restarting(traits: Traits, prover: Prover, brancher: Brancher, reach: float | None) -> Step:
    """With `reach`, a run first assumes an objective that share of the gap above its bound.

    Without it, a run first assumes that a term which outweighs all the others gets better.
    The runs grow longer, and begin short again whenever there is a better solution.
    """
    progress, objective = prover.progress, prover.progress.objective
    is_trying = reach is not None or traits.grain is not None
    trial = DestructiveBound(objective) if is_trying and objective is not None else None
    whole = traits.plan.completed([trial, brancher] if trial else [brancher])
    restarts, solutions = Restarts("geometric", 40, 1.05), 0

    def step(work: int) -> None:
        nonlocal solutions
        if progress.solutions > solutions:
            solutions = progress.solutions
            restarts.reset()
        if trial is not None and reach is not None:
            gap = int(trial.objective.max - trial.objective.min)
            trial.value = trial.objective.min + int(reach * gap)
        elif trial is not None and traits.grain is not None:
            width, edge = traits.grain
            trial.value = int(progress.value) - (int(progress.value) - edge) % width - 1
        if isinstance(brancher, FailureDirected):
            brancher.prepare(not prover.is_partial)
        most = max(OVERRUN * work, LEAST_WORK, 0 if prover.is_partial else prover.store.work // 50)
        prover.run(whole, restarts.next_limit(), most, progress.solutions > 0)

    return step
