"""Free search gets so far with so much work, and each strategy is needed for one such case.

The limits lie between what three seeds reach with the strategy and what they reach without it.
"""

import inspect
import re
from collections import Counter
from functools import partial

import pytest

from pyfz import Options
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import COMPILED, Run
from pyfz.search.portfolio import bounders, finders, provers, turns
from pyfz.search.portfolio.traits import Traits
from tests.effort import WorkLimit
from tests.search import plans

pytestmark = pytest.mark.skipif(not COMPILED, reason="it takes minutes on the interpreted engine")


def costs_at_most(ceiling):
    return lambda run: run.progress.solutions > 0 and run.objective() <= ceiling


def bounds_at_least(floor):
    return lambda run: run.bound() >= floor


def is_settled(run):
    return run.progress.is_done()


# The strategy, a model, millions of work, and what must hold by then.
CASES = [
    ("annealing", partial(plans.overtime, 0), 60, costs_at_most(1140)),
    ("population", partial(plans.project, 0), 30, costs_at_most(92)),
    ("population", partial(plans.lateness, 3), 30, costs_at_most(5900)),
    ("timing", partial(plans.just_in_time, 0), 15, costs_at_most(450_000)),
    ("taskLns", partial(plans.stock, 0), 60, costs_at_most(92)),
    ("variableLns", partial(plans.rota, 0), 30, costs_at_most(885)),
    ("lagrangian", partial(plans.lateness, 1), 30, bounds_at_least(2200)),
    ("linear", partial(plans.staffing, 0), 150, bounds_at_least(750)),
    ("shaving", partial(plans.batches, 0, 20), 30, is_settled),
    ("failureDirected", partial(plans.job_shop, 4, deadline=664), 20, is_settled),
    ("orders", partial(plans.setups, 2), 35, is_settled),
    ("conflictOrdering", partial(plans.timetable, 1, 6, 0.3), 4, is_settled),
    ("annotation", partial(plans.timetable, 6, 6, 0.3), 12, is_settled),
    ("domWdeg", partial(plans.timetable, 0, 8, 0.42, "input_order"), 20, is_settled),
    ("probing", partial(plans.project, 4, capacity=16), 60, bounds_at_least(60)),
    ("destructiveBound", partial(plans.job_shop, 4, size=9), 10, bounds_at_least(720)),
    ("bottomUp", partial(plans.tour, 1), 40, bounds_at_least(469)),
]
STRATEGIES = {name for name, *_ in CASES}
each_case = pytest.mark.parametrize(
    ("strategy", "model", "millions", "is_reached"), CASES, ids=[case[0] for case in CASES]
)


def searched(text, millions):
    run = Run(text, Options(free_search=True), Clock())
    run.store.clock = WorkLimit(run.store, run.store.work + millions * 10**6)
    run.found_by = Counter()
    run.search(lambda: run.found_by.update([run.progress.finder]))
    return run


@each_case
def test_free_search_gets_there(strategy, model, millions, is_reached):
    run = searched(model(), millions)
    assert is_reached(run), f"{run.objective()}, bound {run.bound()}: has {strategy} got worse?"


@each_case
def test_it_does_not_without_the_strategy(strategy, model, millions, is_reached, monkeypatch):
    """If this fails, the others have got better: make the case harder, or drop the strategy."""

    def unplugged(make, *arguments):
        return [each for each in make(*arguments) if each.name != strategy]

    for name in ("starters", "finders", "provers"):
        monkeypatch.setattr(turns, name, partial(unplugged, getattr(turns, name)))
    assert not is_reached(searched(model(), millions))


def test_every_strategy_has_a_case():
    source = "".join(map(inspect.getsource, (bounders, finders, provers)))
    assert set(re.findall(r'(?:Strategy|restarting)\(\s*"(\w+)"', source)) == STRATEGIES


def counts(run, what):
    """By strategy, as `-s` has them."""
    found = (re.fullmatch(f"strategy(.)(.*){what}", name) for name in run.statistics())
    return {x[1].lower() + x[2]: run.statistics()[x[0]] for x in found if x}


def test_the_statistics_account_for_the_work_and_the_solutions():
    run = searched(plans.lateness(1), 30)
    work, improvements = counts(run, "Work"), counts(run, "Improvements")
    assert work.keys() == improvements.keys() <= {*STRATEGIES, "dive"}
    assert sum(work.values()) == pytest.approx(30 * 10**6, rel=0.05)
    assert all(improvements[name] >= count for name, count in run.found_by.items())
    assert improvements["lagrangian"] > 0 == run.found_by["lagrangian"]


def test_a_term_that_only_breaks_ties_does_not_hold_up_the_provers(monkeypatch):
    assert is_settled(searched(plans.operators(6), 170))
    monkeypatch.setattr(Traits, "grain", None)
    assert not is_settled(searched(plans.operators(6), 170))


def test_work_follows_gain():
    """Strategies that never gain get little work, and yet none starves."""
    run = searched(plans.pauses(0), 100)
    work, improvements = counts(run, "Work"), counts(run, "Improvements")
    wasted = sum(spent for name, spent in work.items() if not improvements[name])
    assert 0 < wasted < 0.4 * sum(work.values())
    assert min(work[name] for name in ("taskLns", "variableLns", "failureDirected")) > 10**6


def test_work_follows_the_headway_of_a_proof():
    def share(text):
        work = counts(searched(text, 200), "Work")
        return work["failureDirected"] / sum(work.values())

    assert share(plans.job_shop(2, size=10)) > 3 * share(plans.lateness(1))
