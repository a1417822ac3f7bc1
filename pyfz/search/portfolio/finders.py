# pyfz: interpreted
"""The strategies that run at the root, and prove nothing by search."""

from contextlib import suppress

from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.core.errors import TooLarge
from pyfz.search.annealing.annealer import Annealer
from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.conflict_ordering import ConflictOrdering
from pyfz.search.branching.labelling import RANDOM, Labelling
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.values import BestBound, Noisy
from pyfz.search.evolution.forward_backward import ForwardBackward
from pyfz.search.evolution.population import Decoder, Population
from pyfz.search.evolution.shop import is_job_shop
from pyfz.search.evolution.tabu import TabuSearch
from pyfz.search.lns.choosing import general_neighbourhoods
from pyfz.search.lns.fixing import Fixing, NearInValue
from pyfz.search.lns.loop import Lns, Neighbourhood
from pyfz.search.lns.partial_order import SELECTIONS, PartialOrder
from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.strategy import Step, Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.repair import Repair
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.retiming import Retiming


def _annealing(plan: SearchPlan) -> Strategy:
    """The graph is built once there is a solution, or the search has taken as long as loading."""
    progress, store = plan.progress, plan.progress.store
    annealer: Annealer | None = None
    due = 2 * store.work

    def step(work: int) -> None:
        nonlocal annealer
        if plan.build_graph is not None and (progress.solutions or store.work > due):
            build, plan.build_graph = plan.build_graph, None
            with suppress(TooLarge):
                graph = build()
                annealer = Annealer(plan, graph) if graph.decisions else None
        if annealer is not None:
            annealer.run(work)
            strategy.promise = annealer.promise()

    strategy = Strategy("annealing", step, is_aside=True)
    return strategy


def finders(traits: Traits) -> list[Strategy]:
    plan, progress = traits.plan, traits.plan.progress
    found = (
        [Strategy("population", genetic_algorithm(traits).run, is_aside=True)]
        if traits.is_project
        else []
    )
    if not traits.is_read:
        variables = [x for each in plan.searched for x in each] + plan.decisions
        found.append(Strategy("repair", Repair(plan, list(dict.fromkeys(variables))).run))
    if not (traits.is_read and traits.is_regular):
        found.append(_annealing(plan))
    if progress.objective is None:
        return found
    if traits.is_project and traits.has_earliness:
        found.append(Strategy("timing", Retiming(traits.suggestions).run))
    if traits.is_project and traits.is_priced:
        found.append(Strategy("lagrangian", _bounding(traits), is_aside=True))
    if traits.durations:
        found.append(Strategy("taskLns", Lns(progress, _on_tasks(traits)).run))
    if not traits.is_read and (neighbourhoods := _on_variables(traits)):
        found.append(Strategy("variableLns", Lns(progress, neighbourhoods, halvings=2).run))
    return found


def genetic_algorithm(traits: Traits) -> Population:
    """Where a delay can pay, or nothing costs, the population only looks for a first solution."""
    suggestions, data = traits.suggestions, traits.suggestions.data
    project = Project(data)
    if is_job_shop(project):
        decoder: Decoder = TabuSearch(project, suggestions.progress)
    else:
        decoder = ForwardBackward(project, suggestions)
    has_costs = bool(data.costs or project.flexible) or any(x.price for x in data.resources)
    return Population(suggestions, decoder, traits.is_regular and has_costs)


def _bounding(traits: Traits) -> Step:
    """The relaxation is set up once there is a solution, and stops once its multipliers settle."""
    progress, store = traits.plan.progress, traits.plan.progress.store
    relaxation: Lagrangian | None = None

    def step(work: int) -> None:
        nonlocal relaxation
        began = store.work
        if progress.solutions and relaxation is None:
            relaxation = Lagrangian(traits.plan.data, traits.plan.structure)
            traits.priced.rule = relaxation.rule
        while relaxation and store.work <= began + work:
            if relaxation.is_settled() or progress.is_done():
                break
            progress.raise_lower(min(relaxation.improve(progress.value), progress.value))

    return step


def _on_tasks(traits: Traits) -> list[Neighbourhood]:
    plan, progress = traits.plan, traits.plan.progress
    if traits.is_soft:  # an overloaded schedule has no partial order that fits, so starts are kept
        tasks = [each for each in plan.structure.activities if not each.start.is_fixed()]
        units, greedy = [[x.start, *x.selectors()] for x in tasks], plan.completed([traits.greedy])
        return [kind(progress, units, [greedy]) for kind in (NearInValue, Fixing)]
    found: list[Neighbourhood] = []
    for selection in SELECTIONS:
        conflicts = ConflictOrdering(progress, traits.greedy, guided=False)
        found += [PartialOrder(plan, selection), PartialOrder(plan, selection, conflicts)]
        if not traits.is_regular:
            found.append(PartialOrder(plan, selection, Sequence([traits.priced, conflicts])))
    return found


def _on_variables(traits: Traits) -> list[Neighbourhood]:
    plan, progress, advice = traits.plan, traits.plan.progress, traits.advice
    branchers: list[Brancher] = [
        advice,
        ConflictOrdering(progress, advice, guided=False),
        BestBound(progress, advice),
        Noisy(progress, advice, 0.1),
        Labelling(progress, plan.decisions, DOM_W_DEG, RANDOM),
    ]
    if plan.advice:
        branchers.append(traits.greedy)
    return general_neighbourhoods(plan, [plan.completed([each]) for each in branchers])
