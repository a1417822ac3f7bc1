"""The rules with prices and squares, each against its slow definition."""

import random
from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

import pytest

from pyfz.testing import Var, fixpoint
from tests.propagators.definitions import Job, each_with_others, load
from tests.propagators.soft.cases import FOLD, MEASURES


class State(NamedTuple):
    jobs: tuple[Job, ...]
    boundary: tuple[int, ...]
    limit: tuple[int, ...]
    price: tuple[int, ...]
    total: range
    measure: str

    def periods(self):
        return zip(pairwise(self.boundary), self.limit, self.price, strict=True)

    def money(self, jobs):
        """What the compulsory parts cost."""
        return sum(
            price * FOLD[self.measure](max(0, load(jobs, t) - limit) for t in range(*period))
            for period, limit, price in self.periods()
        )

    def least_money(self, a, b, energy):
        """For so much energy within `[a, b)`, bought a unit at a time where that is cheapest."""
        dates = [x[1:] for x in self.periods() for t in range(*x[0]) if a <= t < b]
        steps = [
            price * (2 * k + 1 if self.measure == "squares" else 1)
            for _, price in dates
            for k in range(energy)
        ]
        return sum(sorted(steps)[: max(0, energy - sum(limit for limit, _ in dates))])


def at(job, start):
    return Job(start, start + job.d, job.d, job.r)


def drawn(seed, measure):
    draw = random.Random(seed)
    boundary = (0, *sorted(draw.sample(range(1, 8), draw.randint(0, 2))), 8)
    jobs = []
    for _ in range(4):
        d, est = draw.randint(1, 3), draw.randint(0, 3)
        jobs.append(Job(est, min(8, est + d + draw.choice([0, 1, 2, 3])), d, draw.randint(1, 3)))
    limit, price = ([draw.randint(low, 3) for _ in boundary[1:]] for low in (0, 1))
    state = State(tuple(jobs), boundary, tuple(limit), tuple(price), range(1), measure)
    return state._replace(
        total=range(min(solutions(state).values()) + draw.randint(0, 3)) or range(1)
    )


@cache
def solutions(state):
    starts = product(*(range(job.est, job.lst + 1) for job in state.jobs))
    return {each: state.money(list(map(at, state.jobs, each))) for each in starts}


def propagated(state, rules):
    jobs = state.jobs
    tasks = [[Var(range(x.est, x.lst + 1)) for x in jobs], [x.d for x in jobs], [x.r for x in jobs]]
    arguments = [*tasks, [True] * 4, *map(list, state[1:4]), Var(state.total), state.measure]
    result = fixpoint("fzn_soft_cumulative_priced", arguments, {"soft-cumulative": rules})
    return result and state._replace(
        jobs=tuple(Job(s[0], s[-1] + x.d, x.d, x.r) for s, x in zip(result[0], jobs, strict=True)),
        total=range(result[7][0], result[7][-1] + 1),
    )


def sweep(state):
    return state.money(state.jobs) > state.total[0] or any(
        state.money([at(job, start), *others]) > state.total[-1]
        for job, others in each_with_others(list(state.jobs))
        for start in (job.est, job.lst)
    )


def cheapest(state):
    floor = state.money(state.jobs)
    additions = [
        [state.money([at(job, s), *others]) - floor for s in range(job.est, job.lst + 1)]
        for job, others in each_with_others(list(state.jobs))
    ]
    least = floor + sum(map(min, additions))
    return least > state.total[0] or any(
        least - min(each) + max(each[0], each[-1]) > state.total[-1] for each in additions
    )


def horizon(state):
    return state.least_money(0, 8, sum(job.d * job.r for job in state.jobs)) > state.total[0]


def energetic(state):
    """Ouellet and Quimper's longest path, here over the boundaries, and their filter."""

    def money(jobs, a, b):
        return state.least_money(a, b, sum(job.r * job.least(a, b) for job in jobs))

    best = dict.fromkeys(state.boundary, 0)
    for a, b in combinations(state.boundary, 2):
        best[b] = max(best[b], best[a] + money(state.jobs, a, b))
    return best[8] > state.total[0] or any(
        best[a] + money([at(job, job.est), *others], a, b) > state.total[-1]
        for a, b in combinations(state.boundary, 2)
        for job, others in each_with_others(list(state.jobs))
    )


@pytest.mark.parametrize("measure", MEASURES)
def test_slow_definitions(measure):
    """A rule's fixpoint leaves its definition nothing, and keeps every solution."""
    definitions, useful = (
        [sweep] if measure == "max" else [sweep, cheapest, horizon, energetic],
        set(),
    )
    for state in (drawn(seed, measure) for seed in range(50)):
        kept = {x: money for x, money in solutions(state).items() if money in state.total}
        swept = propagated(state, "sweep")
        for rule in (sweep, cheapest, horizon, energetic):
            after = propagated(state, rule.__name__)
            useful |= {rule} if after != (state if rule is sweep else swept) else set()
            assert not (after and rule in definitions and rule(after)), (rule, state)
            for starts, money in kept.items():
                assert after and money in after.total, (rule, state)
                assert all(x.est <= s <= x.lst for s, x in zip(starts, after.jobs, strict=True))
    assert useful >= set(definitions)


def test_squares_of_separate_crowds_add_up():
    starts = [Var([first, first + 1]) for first in (0, 5) for _ in range(6)]
    arguments = [
        starts,
        [1] * 12,
        [1] * 12,
        [True] * 12,
        [0, 9],
        [1],
        [1],
        Var(range(99)),
        "squares",
    ]
    assert (
        fixpoint("fzn_soft_cumulative_priced", arguments, {"soft-cumulative": "energetic"})[7][0]
        == 16
    )
