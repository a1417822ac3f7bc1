"""The slow definition of each rule on a soft resource, written for earliest starts.

Each takes a `State`, and says whether the rule can still fail or move a bound.
"""

from itertools import combinations, pairwise, product
from typing import NamedTuple

from pyfz.testing import Var, fixpoint
from tests.propagators.definitions import Job, each_with_others, energy, est, lct, load, subsets
from tests.propagators.soft.cases import FOLD


class State(NamedTuple):
    jobs: list[Job]
    capacity: int
    boundary: list[int]
    limit: list[int]
    costs: list[range]
    total: range
    measure: str
    aggregate: str

    def mirrored(self):
        return self._replace(
            jobs=[job.mirrored() for job in self.jobs],
            boundary=[-date for date in reversed(self.boundary)],
            limit=self.limit[::-1],
            costs=self.costs[::-1],
        )

    def periods(self):
        return [range(*period) for period in pairwise(self.boundary)]

    def overlaps(self, a, b):
        return [max(0, min(b, end) - max(a, begin)) for begin, end in pairwise(self.boundary)]

    def price(self, height):
        """Each period's cost under the profile `height`, a function of time."""
        return [
            FOLD[self.measure](max(0, height(time) - limit) for time in period)
            for period, limit in zip(self.periods(), self.limit, strict=True)
        ]

    def affordable(self):
        """Every choice of costs that the total's upper bound admits."""
        return [c for c in product(*self.costs) if FOLD[self.aggregate](c) <= self.total[-1]]

    def holds(self, a, b, costs):
        """The energy that fits in `[a, b)` at these costs."""
        return sum(
            min(n * limit + cost * (n if self.measure == "max" else 1), n * self.capacity)
            for n, limit, cost in zip(self.overlaps(a, b), self.limit, costs, strict=True)
        )

    def area(self, a, b):
        """Definition 40."""
        return sum(
            n * limit + cost[-1] * (n if self.measure == "max" else n > 0)
            for n, limit, cost in zip(self.overlaps(a, b), self.limit, self.costs, strict=True)
        )


def propagated(state, rules):
    """The state at pyfz's fixpoint, or None if it fails."""
    jobs = state.jobs
    starts = [Var(range(job.est, job.lst + 1)) for job in jobs]
    tasks = [starts, [job.d for job in jobs], [job.r for job in jobs], [True] * len(jobs)]
    prices = [[Var(cost) for cost in state.costs], Var(state.total)]
    arguments = [*tasks, *state[1:4], *prices, state.measure, state.aggregate]
    result = fixpoint("fzn_soft_cumulative", arguments, {"soft-cumulative": rules})
    return result and state._replace(
        jobs=[Job(s[0], s[-1] + j.d, j.d, j.r) for s, j in zip(result[0], jobs, strict=True)],
        costs=[range(cost[0], cost[-1] + 1) for cost in result[7]],
        total=range(result[8][0], result[8][-1] + 1),
    )


def solutions(state):
    """Each as its starts, its costs and its total."""
    first, last = state.boundary[0], state.boundary[-1]
    for starts in product(*(range(job.est, job.lst + 1) for job in state.jobs)):
        heights = dict.fromkeys(range(first, last), 0)
        for start, job in zip(starts, state.jobs, strict=True):
            for time in range(start, start + job.d):
                heights[time] += job.r
        if max(heights.values()) <= state.capacity:
            costs = state.price(heights.get)
            total = FOLD[state.aggregate](costs)
            if total in state.total and all(map(range.__contains__, state.costs, costs)):
                yield starts, costs, total


def sweep(state):
    def breaks(jobs):
        costs = state.price(lambda time: load(jobs, time))
        costs = [max(cost, domain[0]) for cost, domain in zip(costs, state.costs, strict=True)]
        return (
            any(load(jobs, job.lst) > state.capacity for job in jobs)
            or not all(map(range.__contains__, state.costs, costs))
            or FOLD[state.aggregate](costs) > state.total[-1]
        )

    floors = state.price(lambda time: load(state.jobs, time))
    return any(floor > cost[0] for floor, cost in zip(floors, state.costs, strict=True)) or any(
        breaks([job._replace(lct=job.ect), *others]) for job, others in each_with_others(state.jobs)
    )


def edge_finding(state):
    def slack(jobs):
        return state.area(est(jobs), lct(jobs)) - energy(jobs)

    return any(slack(s) < 0 for s in subsets(state.jobs)) or any(
        slack(t) < job.r * (lct(t) - est(t)) and lct(t) - slack(t) // job.r > job.est
        for job, others in each_with_others(state.jobs)
        for s in subsets(others)
        if energy([*s, job]) > state.area(est([*s, job]), lct(s))
        for t in subsets(s)
    )


def _demands_more(state, a, b, needed, additions):
    """Whether `needed` in `[a, b)` raises the total or a cost, or crowds out an addition."""
    supplies = {costs: state.holds(a, b, costs) for costs in state.affordable()}
    enough = [costs for costs, supply in supplies.items() if supply >= needed]
    highs = [cost[-1] for cost in state.costs]
    return (
        needed + max(additions, default=0) > max(supplies.values())
        or min(map(FOLD[state.aggregate], enough)) > state.total[0]
        or any(
            state.holds(a, b, [*highs[:j], cost[0], *highs[j + 1 :]]) < needed
            for j, cost in enumerate(state.costs)
        )
    )


def horizon(state):
    return _demands_more(state, state.boundary[0], state.boundary[-1], energy(state.jobs), [])


def cheapest(state):
    if state.measure == "max":
        return False

    def area(jobs):
        return sum(state.price(lambda time: load(jobs, time)))

    floor = area(state.jobs)
    additions = [
        [area([Job(s, s + j.d, j.d, j.r), *others]) - floor for s in range(j.est, j.lst + 1)]
        for j, others in each_with_others(state.jobs)
    ]
    least, most = floor + sum(map(min, additions)), max(map(sum, state.affordable()))
    return (state.aggregate == "sum" and least > state.total[0]) or any(
        least - min(each) + each[0] > most for each in additions
    )


def objective(state):
    for a, b in product({job.est for job in state.jobs}, {job.lct for job in state.jobs}):
        inside = [job for job in state.jobs if a <= job.est and job.lct <= b]
        others = [job.r * job.early(a, b) for job in state.jobs if a <= job.est and job.lct > b]
        if inside and _demands_more(state, a, b, energy(inside), others):
            return True
    return False


def _ends(state, a):
    """The boundaries, and the dates at which a task's least overlap stops growing."""
    ramps = (max(a, job.lst) + min(job.d, job.ect - a) for job in state.jobs if job.ect > a)
    return {b for b in (*state.boundary, *ramps) if b > a}


def energetic(state):
    begins = {date for job in state.jobs for date in (job.est, job.lst)} | set(state.boundary)
    for a in begins:
        for b in _ends(state, a):
            needed = sum(job.r * job.least(a, b) for job in state.jobs)
            additions = [job.r * (job.early(a, b) - job.least(a, b)) for job in state.jobs]
            if _demands_more(state, a, b, needed, additions):
                return True
    return state.aggregate == "sum" and _additive_bound(state) > state.total[0]


def _additive_bound(state):
    """The best sum of least prices over runs of whole periods."""
    best = [0] * len(state.boundary)
    for (i, a), (j, b) in combinations(enumerate(state.boundary), 2):
        needed = sum(job.r * job.least(a, b) for job in state.jobs)
        price = min(sum(c[i:j]) for c in state.affordable() if state.holds(a, b, c) >= needed)
        best[j] = max(best[j], best[i] + price)
    return best[-1]


def envelope(state):
    def price(jobs):
        return state.price(lambda time: sum(j.r for j in jobs if j.est <= time < j.lct))

    def falls_short(jobs):
        return any(most < cost[0] for most, cost in zip(price(jobs), state.costs, strict=True))

    return any(
        most < cost[-1] for most, cost in zip(price(state.jobs), state.costs, strict=True)
    ) or any(
        falls_short([job._replace(lct=job.ect), *others])
        for job, others in each_with_others(state.jobs)
    )


def applies(definition, state):
    return definition(state) or definition(state.mirrored())
