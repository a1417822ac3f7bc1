"""The heuristics that work outside the store: their own books, and what they suggest."""

import itertools
import random

import pytest

from pyfz.search.annealing.annealer import Annealer
from pyfz.search.annealing.moves import Moves
from pyfz.search.portfolio.finders import genetic_algorithm
from pyfz.search.portfolio.traits import Traits
from pyfz.search.repair import Repair
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import BREACH
from pyfz.search.schedules.retiming import Retiming
from pyfz.search.schedules.suggestions import Suggestions
from pyfz.structure.evaluation import evaluate
from tests.search.models import arithmetic, model, plan_of
from tests.structure.idioms import Schedule
from tests.structure.writer import Writer


def schedules(count, wanted):
    """Those of which all is read, each as its traits and its optimum."""
    for schedule in (Schedule(seed, slips=False, horizon=4) for seed in range(count)):
        plan = plan_of(schedule.flatzinc(f"minimize {schedule.objective}"))
        traits = plan and Traits(plan)
        if traits and traits.is_read and wanted(traits):
            values = [each[schedule.objective] for each in schedule.solutions()]
            if values:
                yield traits, min(values)


def first_draft(traits):
    annealer = Annealer(traits.suggestions)
    annealer.run(0)
    return annealer.draft


def test_annealing_alone_finds_the_optimum():
    found = []
    for traits, best in schedules(70, lambda traits: not traits.is_regular):
        Annealer(traits.suggestions).run(60_000)
        found.append(traits.plan.progress.value - best)
    assert len(found) > 15 and min(found) == 0 and found.count(0) >= 0.7 * len(found)


def test_the_price_of_a_move_is_the_change_of_the_whole():
    moves = 0
    for traits, _ in schedules(70, lambda traits: traits.is_soft):
        draft, draw = first_draft(traits), random.Random(1)
        if any(len(load.peaks) for load in draft.loads) or any(
            x.low for y in draft.loads for x in y.bands
        ):
            continue
        draft.penalty = 0.0
        for load in draft.loads:
            load.set_penalties(0.0, 1.0)
        for job in draw.choices(list(draft.jobs), k=30):
            before = draft.measure()[0]
            is_possible = draft.place(job, draw.randrange(5), draw.randrange(len(job.modes)))
            change, is_kept = (
                draft.price() if is_possible else 0,
                is_possible and draw.random() < 0.5,
            )
            draft.keep() if is_kept else draft.undo(is_possible)
            assert draft.measure()[0] == pytest.approx(before + change * is_kept)
            moves += is_kept
    assert moves > 50


@pytest.mark.parametrize("is_regular", [False, True])
def test_a_heuristic_scores_its_schedules_as_the_data_does(is_regular):
    """Annealing is tried where a delay can pay, and the population where it cannot."""
    checked = 0
    for traits, _ in schedules(120, lambda traits: traits.is_regular == is_regular):
        if is_regular:
            population = genetic_algorithm(traits)
            population.run(20_000)
            found = [x for x in population.members if x.score < BREACH and not traits.is_soft]
        else:
            draft, state = first_draft(traits), Individual(len(traits.plan.data.activities))
            Moves(draft, traits.plan.progress.random).walk(30, 1.0)
            draft.write(state)
            state.score, is_broken = draft.measure()
            found = [] if is_broken or any(x.is_hard for x in draft.loads) else [state]
        for each in found[:3]:
            cost, violations = evaluate(traits.suggestions.data, each.dates, each.choices)
            assert (violations, cost) == ([], pytest.approx(each.score))
            checked += 1
    assert checked > 10


def test_the_population_alone_finds_the_optimum():
    """Among these are modes, setup times, maximal lags and capacities that have a price."""
    found = []
    for traits, best in schedules(160, lambda traits: traits.is_regular and not traits.is_soft):
        genetic_algorithm(traits).run(40_000)
        found.append(traits.plan.progress.value - best)
    assert len(found) > 15 and min(found) == 0 and found.count(0) >= 0.85 * len(found)


@pytest.mark.parametrize("turn", [10**6, 500])
@pytest.mark.parametrize("seed", range(12))
def test_retiming_gives_the_best_dates_for_the_order(seed, turn):
    """Where its turns are short, it takes several."""
    draw, writer = random.Random(seed), Writer()
    starts, lengths = (
        [writer.decide(0, 11) for _ in range(4)],
        [draw.randint(1, 3) for _ in range(4)],
    )
    writer.post("fzn_disjunctive", starts, lengths)
    prices = [(draw.randint(0, 11), draw.randint(1, 4), draw.randint(1, 4)) for _ in starts]
    terms = [
        (price, writer.maximum([0, writer.total([(sign, start)], -sign * due)]))
        for start, (due, *both) in zip(starts, prices, strict=True)
        for sign, price in zip((1, -1), both, strict=True)
    ]
    plan = plan_of(writer.flatzinc(f"minimize {writer.total(terms)}"))
    suggestions, first = Suggestions(plan), Individual(4)
    for k, end in enumerate(itertools.accumulate(lengths[:3]), 1):
        first.dates[k] = end
    suggestions.submit(first)
    retiming = Retiming(suggestions)
    for _ in range(1 if turn > 500 else 20):
        retiming.run(turn)
    assert plan.progress.value == min(
        sum(
            max(late * (s - due), early * (due - s))
            for s, (due, late, early) in zip(dates, prices, strict=True)
        )
        for dates in itertools.combinations(range(12), 4)
        if all(dates[k] + lengths[k] <= dates[k + 1] for k in range(3))
    )


def test_the_search_on_violations_finds_only_true_solutions():
    solved = 0
    for domains, constraints, solutions in map(arithmetic, range(20)):
        if plan := plan_of(model(domains, constraints, "satisfy")):
            Repair(plan, plan.decisions).run(100_000)
            assert plan.progress.solutions == bool(solutions) and not plan.progress.exhausted
            assert not solutions or tuple(plan.progress.best[k] for k in range(1, 6)) in solutions
            solved += plan.progress.solutions
    assert solved > 5
