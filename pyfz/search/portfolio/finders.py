# pyfz: interpreted
"""The strategies that run at the root, and prove nothing by search."""

from math import inf

from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.search.annealing.annealer import Annealer
from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.conflict_ordering import ConflictOrdering
from pyfz.search.branching.labelling import RANDOM, Labelling
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.values import BestBound, Noisy
from pyfz.search.evolution.forward_backward import ForwardBackward
from pyfz.search.evolution.population import Population
from pyfz.search.evolution.shop import is_job_shop
from pyfz.search.evolution.tabu import TabuSearch
from pyfz.search.lns.choosing import general_neighbourhoods
from pyfz.search.lns.loop import Lns, Neighbourhood
from pyfz.search.lns.overload import AroundOverload
from pyfz.search.lns.partial_order import SELECTIONS, PartialOrder
from pyfz.search.portfolio.strategy import Step, Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.repair import Repair
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.retiming import Retiming


def annealing(traits: Traits) -> list[Strategy]:
    """Where overloads only cost, setting it up already gives a first solution."""
    plan = traits.plan
    if traits.is_regular or not traits.is_project or plan.progress.objective is None:
        return []
    annealer = Annealer(traits.suggestions)
    if traits.is_soft:
        return [Strategy("annealing", annealer.run, 10, 3, patience=8)]
    return [Strategy("annealing", annealer.run, 1.5, 0.2)]


def finders(traits: Traits) -> list[Strategy]:
    plan, progress = traits.plan, traits.plan.progress
    found = [_breeding(traits)] if traits.is_project else []
    if not traits.is_read:
        variables = [x for each in plan.searched for x in each] + plan.decisions
        found.append(Strategy("repair", Repair(plan, list(dict.fromkeys(variables))).run, 0.5, 0.5))
    if progress.objective is None:
        return found
    charges = plan.structure.objective.costs
    if traits.is_project and not (traits.is_regular or traits.is_soft) and charges:
        retiming = Retiming(traits.suggestions)
        found.append(Strategy("timing", retiming.run, 0.3, 0.1))
    if traits.is_project and traits.is_priced:
        share = 3 if traits.is_soft else 0.7
        found.append(
            Strategy("bound", _bounding(traits), share, share / 4, inf if traits.is_soft else 2)
        )
    if traits.durations:
        lns = Lns(progress, _on_tasks(traits))
        is_bred = traits.is_project and traits.is_regular
        found.append(Strategy("tasks", lns.run, 0.1 if is_bred else 1.5, 0.7))
        found[-1].stands_in_for = found[0] if is_bred else None
    if not traits.is_read and (neighbourhoods := _on_variables(traits)):
        lns = Lns(progress, neighbourhoods)
        lns.thrift = 2
        found.append(Strategy("variables", lns.run, 0.2, 3))
    return found


def genetic_algorithm(traits: Traits) -> Population:
    """Where a delay can pay, the population only looks for a first solution."""
    project = Project(traits.suggestions.data)
    buys = any(traits.plan.structure.objective.capacity_prices)
    decoder = (
        TabuSearch(project, traits.plan.progress)
        if is_job_shop(project)
        else ForwardBackward(project, traits.suggestions)
    )
    optimising = traits.is_regular and bool(project.data.costs or project.flexible or buys)
    return Population(traits.suggestions, decoder, optimising)


def _breeding(traits: Traits) -> Strategy:
    population, buys = genetic_algorithm(traits), any(x.price for x in traits.plan.data.resources)
    patient = buys or (traits.is_read and not population.optimising)
    return Strategy("population", population.run, 1.5, 0.3, inf if patient else 2)


def _bounding(traits: Traits) -> Step:
    """The relaxation is set up once there is a solution, and stops once its prices settle."""
    progress, store = traits.plan.progress, traits.plan.progress.store
    relaxation: Lagrangian | None = None

    def step(work: int) -> None:
        nonlocal relaxation
        began, side_work = store.work, store.side_work
        if progress.solutions and relaxation is None:
            relaxation = Lagrangian(traits.plan.data, traits.plan.structure)
            traits.priced.rule = relaxation.rule
        while relaxation and store.work <= began + work:
            if relaxation.is_settled() or progress.is_done():
                break
            progress.raise_lower(min(relaxation.improve(progress.value), progress.value))
        store.side_work = side_work + store.work - began

    return step


def _on_tasks(traits: Traits) -> list[Neighbourhood]:
    plan, progress = traits.plan, traits.plan.progress
    if traits.is_soft:
        greedy = plan.completed([traits.greedy])
        return [AroundOverload(progress, plan.structure, greedy, windows) for windows in (1, 2, 4)]
    found: list[Neighbourhood] = []
    for selection in SELECTIONS:
        conflicts = _unguided(traits, traits.greedy)
        priced = [Sequence([traits.priced, conflicts])] if not traits.is_regular else []
        found += [PartialOrder(plan, selection, each) for each in [None, conflicts, *priced]]
    return found


def _on_variables(traits: Traits) -> list[Neighbourhood]:
    plan, progress, advice = traits.plan, traits.plan.progress, traits.advice
    branchers: list[Brancher] = [
        advice,
        _unguided(traits, advice),
        BestBound(progress, advice),
        Noisy(progress, advice, 0.1),
        Labelling(progress, plan.decisions, DOM_W_DEG, RANDOM),
        *([traits.greedy] if plan.advice else []),
    ]
    return general_neighbourhoods(plan, [plan.completed([each]) for each in branchers])


def _unguided(traits: Traits, fallback: Brancher) -> Brancher:
    conflicts = ConflictOrdering(traits.plan.progress, fallback)
    conflicts.guided = False
    return conflicts
