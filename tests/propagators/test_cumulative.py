import random

import pytest

from pyfz.core.errors import InputError
from pyfz.core.store import Store
from pyfz.propagators.cumulative.post import CUMULATIVE, post_cumulative
from pyfz.propagators.scheduling.resource import make_tasks
from pyfz.testing import Var, check, fixpoint
from tests.propagators import definitions
from tests.propagators.definitions import Job, hold_to_definition, propagated

DEFINITIONS = {
    "timetable": definitions.timetable,
    "ttdr": definitions.ttdr,
    "overload": definitions.overload,
    "edge-finding": definitions.edge_finding,
    "theta-edge-finding": definitions.edge_finding,
    "ttef": definitions.ttef,
    "energetic-check": definitions.energetic_check,
    "energetic": definitions.energetic,
}
CHOICES = [*DEFINITIONS, "auto"]


def fits(starts, durations, uses, present, capacity):
    tasks = [task for *task, there in zip(starts, durations, uses, present, strict=True) if there]
    return min(durations + uses + [capacity]) >= 0 and all(
        sum(r for s, d, r in tasks if s <= t < s + d) <= capacity for t, _, _ in tasks
    )


def rigid(draw):
    n = draw.randint(3, 5)
    starts = draw.variables(n, -2, 4, size=4)
    return [starts, draw.integers(n, 0, 4), draw.integers(n, 0, 3), draw.randint(2, 4)]


def flexible(draw):
    n = draw.randint(1, 4)
    return [
        draw.variables(n, -1, 3, size=3, fixed=0.3),
        draw.variables(n, 0, 4, size=2, fixed=0.65),
        draw.variables(n, 0, 3, size=2, fixed=0.65),
        [draw.random() < 0.6 or draw.boolean() for _ in range(n)],
        draw.variable(-1, 4, size=3, fixed=0.5),
    ]


def tight(seed):
    draw = random.Random(seed)
    capacity, jobs = draw.randint(2, 4), []
    for _ in range(draw.randint(4, 6)):
        est, d = draw.randint(-2, 2), draw.randint(1, 4)
        slack = draw.choice([0, 1, 2, 3, 3, 4, 4, 5, 9])
        jobs.append(Job(est, est + d + slack, d, draw.randint(1, capacity)))
    return jobs, capacity


def test_every_rule_has_a_definition():
    assert sorted(DEFINITIONS) == sorted(CUMULATIVE.names())


@pytest.mark.parametrize("rules", CHOICES)
def test_rigid_tasks(rules):
    def meaning(s, d, r, capacity):
        return fits(s, d, r, [True] * len(s), capacity)

    check("fzn_cumulative", rigid, meaning, {"cumulative": rules}, cases=60)


@pytest.mark.parametrize("rules", CHOICES)
def test_variable_and_optional_tasks(rules):
    check("pyfz_cumulative_opt", flexible, fits, {"cumulative": rules}, cases=120)


@pytest.mark.parametrize("rule", DEFINITIONS)
def test_slow_definition(rule):
    hold_to_definition("cumulative", rule, DEFINITIONS[rule], tight, 600)


@pytest.mark.parametrize(("rules", "start"), [("ttdr", 5), ("energetic", 1)])
def test_known_answer_of_ttdr(rules, start):
    jobs = [Job(0, 20, 20, 1), Job(2, 11, 3, 2), Job(1, 20, 9, 1)]
    assert propagated("cumulative", rules, jobs, 3)[2].est == start


def test_the_profile_bounds_capacity_use_duration_and_presence():
    some = range(1, 9)
    starts, durations, uses = [4, 0, 5, 4], [3, Var(some), 1, 1], [2, 3, Var(some), 3]
    present = [True, True, True, Var([False, True])]
    arguments = [starts, durations, uses, present, Var(range(5))]
    _, d, r, there, capacity = fixpoint("pyfz_cumulative_opt", arguments)
    assert (d[1], r[2], there[3], capacity) == ([1, 2, 3, 4], [1, 2], [0], [3, 4])


def test_an_unknown_rule_lists_the_valid_ones():
    with pytest.raises(InputError, match=r"'tteff'.*timetable, ttdr, overload, ttef"):
        CUMULATIVE.parse("ttdr,tteff")


@pytest.mark.parametrize("seed", range(40))
def test_the_time_table_reaches_its_fixpoint_whatever_came_before(seed):
    """It keeps state across backtracking, so each node of a random walk is checked."""
    draw, store = random.Random(seed), Store()
    shapes = [(draw.randint(1, 5), draw.randint(1, 3)) for _ in range(7)]
    starts = [store.new_var(0, 13) for _ in shapes]
    durations, uses = ([store.constant(x) for x in row] for row in zip(*shapes, strict=True))
    post_cumulative(store, make_tasks(store, starts, durations, uses), store.constant(4), [], {})
    assert store.propagate()
    for _ in range(120):
        if draw.random() < 0.2:
            store.pop_to(draw.randint(0, store.depth))
        store.push()
        start = draw.choice(starts)
        narrow = draw.choice([start.set_min, start.set_max, start.fix])
        if narrow(draw.randint(start.min, start.max)) and store.propagate():
            jobs = [Job(x.min, x.max + d, d, r) for x, (d, r) in zip(starts, shapes, strict=True)]
            assert not definitions.applies(definitions.timetable, jobs, 4)
        else:
            store.pop()
