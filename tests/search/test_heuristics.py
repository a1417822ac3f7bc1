"""The heuristics that work outside the store: their own books, and what they suggest."""

import itertools
import random

import pytest

from pyfz.core.integers import filled
from pyfz.search.completion import REFUSED
from pyfz.search.lns.ties import Ties
from pyfz.search.portfolio.finders import genetic_algorithm
from pyfz.search.portfolio.traits import Traits
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import BREACH
from pyfz.search.schedules.retiming import Retiming
from pyfz.search.schedules.suggestions import Suggestions
from pyfz.structure.evaluation import evaluate
from tests.search.models import plan_of
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS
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


def widened(model):
    """Its traits, once the graph has been read, and its optimum."""
    traits = Traits(plan_of(model.flatzinc(f"minimize {model.objective}")))
    traits.widen()
    return traits, min(each[model.objective] for each in model.solutions())


def test_the_population_scores_its_schedules_as_the_data_does():
    checked = 0
    for traits, _ in schedules(120, lambda traits: traits.is_regular and not traits.is_soft):
        population = genetic_algorithm(traits)
        population.run(20_000)
        for each in [x for x in population.members if x.score < BREACH][:3]:
            cost, violations = evaluate(traits.suggestions.data, each.dates, each.choices)
            assert (violations, cost) == ([], pytest.approx(each.score))
            checked += 1
    assert checked > 10


@pytest.mark.parametrize("name", [x for x in WORDINGS if x not in ("overtime by date", "shifts")])
def test_list_scheduling_keeps_what_the_graph_has_shown(name):
    """The store has no say here: the schedules fit the data as they are generated."""
    for traits, best in (widened(WORDINGS[name](seed)) for seed in range(2)):
        data, population = traits.suggestions.data, genetic_algorithm(traits)
        fitting, child = 0, Individual(len(data.activities))
        for _ in range(12):
            for k in range(len(child.dates)):
                child.dates[k] = traits.plan.progress.random.randrange(9)
            population.decoder.decode(child, True)
            if child.score < BREACH:
                routes = [
                    [sorted(x.activities, key=list(child.dates).__getitem__)]
                    for x in data.sequences
                ]
                assert evaluate(data, child.dates, child.choices, (), routes).violations == []
                is_done = traits.plan.progress.is_done()
                assert is_done or best <= traits.suggestions.submit(child) < REFUSED
                fitting += 1
        assert fitting > 0


@pytest.mark.parametrize("seed", range(4))
def test_the_arcs_of_a_stock_keep_its_level(seed):
    """Under the arcs that LNS takes from a solution, the earliest starts are a solution too."""
    model = WORDINGS["stock"](seed)
    model.post("fzn_cumulative", model.variables(), [1] * 4, [1, 1, 1, 1], 3)
    plan = plan_of(model.flatzinc(f"minimize {model.objective}"))
    plan.widen()
    store, starts = plan.progress.store, [x.start for x in plan.structure.activities]
    for solution in list(model.solutions())[::3]:
        values = filled(len(store.variables))
        for x, name in zip(starts, model.variables(), strict=True):
            values[x.index] = solution[name]
        store.push()
        assert Ties(plan).keep(values, filled(len(values))) and store.propagate()
        assert all(x.contains(values[x.index]) for x in starts)
        earliest = [x.min - plan.data.origin for x in starts]
        assert "reservoir 0" not in evaluate(plan.data, earliest, [0] * 4).violations
        store.pop()


def test_a_partial_list_of_modes_pins_no_task():
    """Of a wide duration only the bounds are listed, and neither of them is possible."""
    writer = Writer()
    starts, length = [writer.decide(0, 99) for _ in range(2)], writer.decide(1, 60)
    writer.post("fzn_disjunctive", starts, [length, 3])
    writer.post("fzn_cumulative", [*starts, 0], [length, 3, 1], [1, 1, 1], 2)
    writer.post("int_mod", length, 40, 25)
    traits, schedule = Traits(plan_of(writer.flatzinc("satisfy"))), Individual(3)
    schedule.dates[0] = 3
    assert traits.suggestions.submit(schedule) == 0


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
