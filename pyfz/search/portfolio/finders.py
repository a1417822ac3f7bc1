# pyfz: interpreted
"""The strategies that run at the root, and prove nothing by search."""

from functools import partial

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
from pyfz.search.lns.ties import Ties
from pyfz.search.portfolio.bounders import bounders
from pyfz.search.portfolio.strategy import Step, Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.retiming import Retiming


def starters(traits: Traits) -> list[Strategy]:
    """Those that need neither a solution nor the expression graph."""
    if not traits.is_project:
        return []
    return [Strategy("population", genetic_algorithm(traits).run, is_aside=True)]


def finders(traits: Traits) -> list[Strategy]:
    plan, progress, found = traits.plan, traits.plan.progress, starters(traits)
    if plan.additions is not None and plan.additions.graph.decisions:
        annealer = Annealer(plan, plan.additions)
        promise = partial(annealer.promise, 0.08 if traits.is_regular else 0.3)
        found.append(Strategy("annealing", annealer.run, is_aside=True, promise=promise))
    if progress.objective is None:
        return found
    if traits.is_project and traits.has_earliness:
        found.append(Strategy("timing", Retiming(traits.suggestions).run))
    found += bounders(traits)
    if traits.durations:
        found.append(Strategy("taskLns", _lns(traits, _on_tasks(traits), 0)))
    if not traits.is_read and (neighbourhoods := _on_variables(traits)):
        found.append(Strategy("variableLns", _lns(traits, neighbourhoods, 2)))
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
    has_costs = has_costs or any(each.prices[0] for each in data.activities)
    return Population(suggestions, decoder, traits.is_regular and has_costs)


def _lns(traits: Traits, neighbourhoods: list[Neighbourhood], halvings: int) -> Step:
    """Where the other terms only break ties in the heaviest, half the work goes to that one alone.

    Else each step sideways on a makespan would have to balance the loads as well as the last did.
    """
    walks = [Lns(traits.plan.progress, neighbourhoods, halvings)]
    if traits.grain is not None:
        walks.append(Lns(traits.plan.progress, neighbourhoods, halvings, traits.grain))

    def step(work: int) -> None:
        for each in walks:
            each.run(work // len(walks) + 1)

    return step


def _on_tasks(traits: Traits) -> list[Neighbourhood]:
    plan, progress, ties = traits.plan, traits.plan.progress, Ties(traits.plan)
    if traits.is_soft:  # an overloaded schedule has no partial order that fits, so starts are kept
        units, greedy = ties.units(), plan.completed([traits.greedy])
        return [kind(progress, units, [greedy]) for kind in (NearInValue, Fixing)]
    found: list[Neighbourhood] = []
    for selection in SELECTIONS:
        conflicts = ConflictOrdering(progress, traits.greedy, guided=False)
        found += [PartialOrder(plan, ties, selection, each) for each in (None, conflicts)]
        if not traits.is_regular:
            found.append(PartialOrder(plan, ties, selection, Sequence([traits.priced, conflicts])))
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
