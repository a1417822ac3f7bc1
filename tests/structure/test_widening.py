"""What the data says of a model is true, and what it leaves out is reported as left over."""

import itertools

import pytest

from pyfz import Options, Status, solve
from pyfz.core.clock import Clock
from pyfz.core.integers import filled
from pyfz.flatzinc.run import Run
from pyfz.structure.evaluation import evaluate
from pyfz.tools.describe import Reporter
from tests.search.models import plan_of
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS

each_wording = pytest.mark.parametrize("name", WORDINGS)


def report_of(model):
    run = Run(model.flatzinc(f"minimize {model.objective}"), Options(), Clock())
    return run.consistent and Reporter(run, run.problem.structure).report()


def schedules(data):
    """Every tuple of starts that fits the data, with its least cost."""
    starts = [[t for a, b in x.starts for t in range(a, b + 1)] for x in data.activities]
    modes = list(itertools.product(*(range(len(x.modes)) for x in data.activities)))
    bought = list(itertools.product(*(range(x.least, x.most + 1) for x in data.purchases)))
    found = {}
    for dates in itertools.product(*starts):
        routes = [[sorted(x.activities, key=dates.__getitem__)] for x in data.sequences]
        outcomes = [evaluate(data, dates, *x, routes) for x in itertools.product(modes, bought)]
        if costs := [cost for cost, violations in outcomes if not violations]:
            found[dates] = min(costs)
    return found


def solutions(model, plan, problem):
    """The same, by the model's own meaning."""
    found, additions = {}, plan.additions
    variables = {x: problem.variable(problem.model.names[x]) for x in model.domains}
    for solution in model.solutions():
        values = filled(len(problem.store.variables))
        for x in problem.store.variables:
            values[x.index] = x.min
        for name, x in variables.items():
            values[x.index] = solution[name]
        dates = [values[x.start.index] - plan.data.origin for x in plan.structure.activities]
        decided = additions.graph.decided_by(values)
        dates += [decided.get(x, x.low) + additions.starts[x][1] for x in additions.added]
        found[tuple(dates)] = min(found.get(tuple(dates), 10**9), solution[model.objective])
    return found


def assert_true_and_whole(model):
    """Returns whether all of the model was read."""
    text, report = model.flatzinc(f"minimize {model.objective}"), report_of(model)
    if not report or report["tasksWithUnlistedModes"]:
        return False
    plan = plan_of(text)
    plan.widen()
    read, true = schedules(plan.data), solutions(model, plan, plan.build_graph.args[0])
    if not report["leftOver"]:
        assert read.keys() == true.keys(), text
    is_whole = not (report["leftOver"] or report["unreadTerms"])
    assert not is_whole or read == true, text
    return is_whole


@each_wording
def test_a_wording_is_read_whole(name):
    assert sum(assert_true_and_whole(WORDINGS[name](seed)) for seed in range(3)) >= 2


@each_wording
def test_a_near_miss_is_read_rightly_or_is_left_over(name):
    models = [WORDINGS[name](seed, True) for seed in range(4 if name.startswith("by") else 10)]
    for model in models:
        assert_true_and_whole(model)
    assert any(map(report_of, models))


def test_nothing_that_is_partly_read_is_hidden():
    whole = [assert_true_and_whole(Schedule(seed, horizon=3)) for seed in range(120)]
    assert 30 < sum(whole) < 110


@each_wording
def test_the_optimum_is_proved(name):
    model = WORDINGS[name](0)
    result = solve(model.flatzinc(f"minimize {model.objective}"), Options(free_search=True))
    best = min(each[model.objective] for each in model.solutions())
    assert (result.status, result.objective) == (Status.COMPLETE, best)


@pytest.mark.parametrize(
    ("name", "kinds", "counts"),
    [
        ("overtime by date", ["soft"], {"tasks": 3}),
        ("limit by Booleans", ["hard"], {"tasks": 3}),
        ("stock", ["reservoir"], {"tasks": 4}),
        ("calendar", ["hard"], {"tasksWithDatedLength": 3}),
        ("phases", ["hard"], {"tasksWithPhases": 1}),
        ("shifts", ["soft"], {"purchases": 2}),
        ("chosen machine", ["machine", "machine"], {"tasksWithModes": 3}),
        ("by successors", ["sequence"], {"tasks": 3}),
        ("by positions", ["sequence"], {"tasks": 3}),
        ("stated calendar", ["hard"], {"tasksWithModes": 3}),
        ("stated stock", ["reservoir"], {"tasks": 3}),
        ("stated setups", ["sequence"], {"tasks": 3}),
    ],
)
def test_describe_names_what_it_finds(name, kinds, counts):
    report = report_of(WORDINGS[name](1))
    assert [each["kind"] for each in report["resourceList"]] == kinds
    assert {key: report[key] for key in counts} == counts
