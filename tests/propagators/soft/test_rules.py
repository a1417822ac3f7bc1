"""Each rule against its slow definition, and known answers."""

import random

import pytest

from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.propagators.soft.post import SOFT_CUMULATIVE
from pyfz.testing import Var, fixpoint
from tests.propagators.definitions import Job
from tests.propagators.soft import definitions
from tests.propagators.soft.cases import MODES
from tests.propagators.soft.definitions import State, applies, propagated, solutions

DEFINITIONS = {
    "sweep": definitions.sweep,
    "horizon": definitions.horizon,
    "cheapest": definitions.cheapest,
    "edge-finding": definitions.edge_finding,
    "theta-edge-finding": definitions.edge_finding,
    "objective": definitions.objective,
    "envelope": definitions.envelope,
    "energetic": definitions.energetic,
}
CHOICES = [*DEFINITIONS, "auto"]
CASES = 60


def tight(seed, measure, aggregate):
    draw = random.Random(seed)
    boundary = [-2, *sorted(draw.sample(range(-1, 6), draw.randint(0, 2))), 6]
    jobs = []
    for _ in range(draw.randint(4, 5)):
        d = draw.randint(1, 3)
        est = draw.randint(-2, 1)
        jobs.append(
            Job(est, min(6, est + d + draw.choice([0, 1, 2, 2, 3, 6])), d, draw.randint(1, 3))
        )
    most = 2 if measure == "max" else 4
    costs = [range(draw.random() < 0.2, draw.randint(2, most + 1)) for _ in boundary[1:]]
    limit = [draw.randint(1, 3) + (measure == "sum") for _ in costs]
    total = range(draw.randint(2, most + 2))
    return State(jobs, draw.randint(4, 6), boundary, limit, costs, total, measure, aggregate)


def test_every_rule_has_a_definition():
    assert sorted(DEFINITIONS) == sorted(SOFT_CUMULATIVE.names())


@pytest.mark.parametrize("mode", [x for x in MODES if x[0] != "squares"], ids="-".join)
def test_slow_definitions(mode):
    """A rule's fixpoint leaves its definition nothing, and keeps every solution."""
    useful = set()
    for state in (tight(seed, *mode) for seed in range(CASES)):
        expected, swept = list(solutions(state)), propagated(state, "sweep")
        for rule, definition in DEFINITIONS.items():
            after = swept and propagated(state, rule)
            if after != (state if rule == "sweep" else swept):
                useful.add(rule)
            assert after is None or not applies(definition, after), (rule, state)
            for starts, costs, total in expected:
                assert after is not None, (rule, state)
                assert all(j.est <= s <= j.lst for s, j in zip(starts, after.jobs, strict=True))
                assert all(map(range.__contains__, [*after.costs, after.total], [*costs, total]))
    idle = {"cheapest"} if mode[0] == "max" else set()
    assert useful == set(DEFINITIONS) - idle, "the cases hardly exercise a rule"


@pytest.mark.parametrize("rules", CHOICES)
def test_two_surpluses_share_one_ceiling(rules):
    """Rule 12 as printed would push the last task to 4."""
    jobs = [Job(0, 4, 4, 1), Job(0, 4, 1, 1), Job(0, 8, 1, 1)]
    state = State(jobs, 9, [0, 8], [1], [range(9)], range(2), "max", "sum")
    assert {starts[2] for starts, _, _ in solutions(state)} == set(range(8))
    assert propagated(state, rules).jobs == jobs


@pytest.mark.parametrize("rules", CHOICES)
def test_an_area_cost_may_be_spent_late_in_its_period(rules):
    """`Area(4, 6)` is 5, though `Area(0, 6) - Area(0, 4)` is 2."""
    jobs = [Job(4, 6, 1, 2), Job(4, 6, 1, 2), Job(4, 6, 1, 1)]
    state = State(jobs, 9, [0, 10], [1], [range(4)], range(4), "sum", "sum")
    assert propagated(state, rules).jobs == jobs


@pytest.mark.parametrize("rules", ["envelope", "auto"])
def test_a_forced_cost_pulls_a_task_by_its_duration(rules):
    """Rule 14 as printed would use the height, and leave the long task only the starts 5 and 6."""
    jobs = [Job(6, 7, 1, 2), Job(0, 20, 5, 2)]
    state = State(jobs, 9, [0, 20], [3], [range(1, 9)], range(9), "max", "sum")
    assert propagated(state, rules).jobs[1] == Job(2, 11, 5, 2)


def test_a_forced_cost_makes_a_task_present_long_and_tall():
    some = range(4)
    tasks = [[5, 3], [1, Var(some)], [2, Var(some)], [True, Var([False, True])]]
    _, d, r, present, *_ = fixpoint(
        "fzn_soft_cumulative", [*tasks, 9, [0, 9], [2], [2], 2, *MODES[0]]
    )
    assert (d[1], r[1], present[1]) == ([3], [2], [1])


def test_the_sweep_bounds_duration_use_and_presence():
    some = range(1, 9)
    tasks = [[4, 0, 5, 4], [3, Var(some), 1, 1], [2, 3, Var(some), 3]]
    arguments = [*tasks, [True, True, True, Var([False, True])], 9, [0, 9], [3]]
    arguments += [[Var(range(2))], Var(range(9)), "max", "sum"]
    _, d, r, present, *_ = fixpoint("fzn_soft_cumulative", arguments, {"soft-cumulative": "sweep"})
    assert (d[1], r[2], present[3]) == ([1, 2, 3, 4], [1, 2], [0])


@pytest.mark.parametrize(("measure", "boundary"), [("max", [0, 3, 7, 10]), ("sum", [0, 10])])
def test_bounds_of_separate_intervals_add_up(measure, boundary):
    jobs = [Job(est, est + 3, 1, 1) for est in (0, 7) for _ in range(4)]
    periods = len(boundary) - 1
    state = State(jobs, 9, boundary, [1] * periods, [range(5)] * periods, range(9), measure, "sum")
    assert [propagated(state, rules).total[0] for rules in ("horizon", "energetic")] == [0, 2]


def test_the_horizon_spends_a_tight_total_on_the_long_period():
    jobs = [Job(0, 12, 1, 1)] * 30
    state = State(jobs, 9, [0, 2, 12], [1, 1], [range(5)] * 2, range(3), "max", "sum")
    assert propagated(state, "horizon").costs == [range(1), range(2, 3)]


@pytest.mark.parametrize("rules", CHOICES)
@pytest.mark.parametrize("mode", MODES, ids="-".join)
def test_work_does_not_grow_with_the_horizon(mode, rules):
    def work(unit):
        most = 0 if mode[0] == "max" else 3 * unit - 1
        text = f"""var 0..{17 * unit}: s; var 0..{most}: a; var 0..{most}: b; var 0..{most}: total;
            constraint fzn_soft_cumulative([0, s], [{10 * unit}, {3 * unit}], [1, 1], [true, true],
              2, [0, {15 * unit}, {20 * unit}], [1, 1], [a, b], total, "{mode[0]}", "{mode[1]}");
            solve satisfy;"""
        store = Run(text, Options(rules={"soft-cumulative": rules}), Clock()).store
        [start] = [variable for variable in store.variables if variable.max == 17 * unit]
        assert start.min == 10 * unit - most
        return store.work

    assert work(10**9) <= 1.2 * work(100)
