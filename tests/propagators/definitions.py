"""The slow definition of each rule on a hard resource, written for earliest starts.

Each takes tasks and a capacity, and says whether the rule can still fail or move a bound.
"""

from itertools import combinations
from typing import NamedTuple

from pyfz.testing import Var, fixpoint


class Job(NamedTuple):
    est: int
    lct: int
    d: int
    r: int

    @property
    def lst(self):
        return self.lct - self.d

    @property
    def ect(self):
        return self.est + self.d

    @property
    def free(self):
        return min(self.d, self.lst - self.est)

    def mirrored(self):
        return Job(-self.lct, -self.est, self.d, self.r)

    def least(self, a, b):
        return max(0, min(self.d, b - a, self.ect - a, b - self.lst))

    def early(self, a, b):
        return max(0, min(self.ect, b) - max(self.est, a))

    def compulsory(self, a, b):
        return max(0, min(self.ect, b) - max(self.lst, a))


def subsets(jobs):
    return (each for size in range(1, len(jobs) + 1) for each in combinations(jobs, size))


def each_with_others(jobs):
    return ((job, jobs[:k] + jobs[k + 1 :]) for k, job in enumerate(jobs))


def est(jobs):
    return min(job.est for job in jobs)


def lct(jobs):
    return max(job.lct for job in jobs)


def energy(jobs):
    return sum(job.d * job.r for job in jobs)


def load(jobs, time):
    return sum(job.r for job in jobs if job.lst <= time < job.ect)


def intervals(jobs):
    return combinations(range(est(jobs), lct(jobs) + 1), 2)


def timetable(jobs, capacity):
    return any(
        load(others, time) + job.r > capacity
        for job, others in each_with_others(jobs)
        for time in range(job.est, job.ect)
    )


def overload(jobs, capacity):
    return any(energy(s) > capacity * (lct(s) - est(s)) for s in subsets(jobs))


def edge_finding(jobs, capacity):
    return overload(jobs, capacity) or any(
        (rest := energy(t) - (capacity - job.r) * (lct(t) - est(t))) > 0
        and est(t) - -rest // job.r > job.est
        for job, others in each_with_others(jobs)
        for s in subsets(others)
        if energy([*s, job]) > capacity * (lct(s) - est([*s, job]))
        for t in subsets(s)
    )


def ttef(jobs, capacity):
    movable = [job for job in jobs if job.free]
    for a, b in {(i.est, j.lct) for i in movable for j in movable if i.est < j.lct}:
        inside = [job for job in movable if a <= job.est and job.lct <= b]
        used = sum(load(jobs, t) for t in range(a, b)) + sum(job.free * job.r for job in inside)
        slack = capacity * (b - a) - used
        leaving = [job for job in movable if a <= job.est and job.lct > b]
        if slack < 0 or any(j.r * (j.early(a, b) - j.compulsory(a, b)) > slack for j in leaving):
            return True
    return False


def ttdr(jobs, capacity):
    return any(
        j.est <= i.est + i.free - 1
        and i.lct - i.free < j.est + j.free
        and i.r + j.r + min(load(jobs, t) for t in range(i.est + i.free - 1, i.lct - i.free + 1))
        > capacity
        for i, others in each_with_others(jobs)
        for j in others
        if i.free
    )


def slack(jobs, capacity, a, b):
    return capacity * (b - a) - sum(job.r * job.least(a, b) for job in jobs)


def energetic_check(jobs, capacity):
    return any(slack(jobs, capacity, a, b) < 0 for a, b in intervals(jobs))


def energetic(jobs, capacity):
    return any(
        room + job.r * job.least(a, b) < job.r * job.early(a, b)
        for a, b in intervals(jobs)
        for room in [slack(jobs, capacity, a, b)]
        for job in jobs
    )


def earliest_end(jobs):
    return max((est(s) + energy(s) for s in subsets(jobs)), default=float("-inf"))


def detectable(jobs, _):
    return any(
        earliest_end([j for j in others if job.ect > j.lst]) > job.est
        for job, others in each_with_others(jobs)
    )


def not_first(jobs, _):
    return any(
        lct(s) - energy(s) < job.ect and min(j.ect for j in s) > job.est
        for job, others in each_with_others(jobs)
        for s in subsets(others)
    )


def applies(definition, jobs, capacity):
    return definition(jobs, capacity) or definition([job.mirrored() for job in jobs], capacity)


def propagated(family, rules, jobs, capacity):
    """The jobs at pyfz's fixpoint, or None if it fails."""
    starts = [Var(range(job.est, job.lst + 1)) for job in jobs]
    arguments = [starts, [job.d for job in jobs], [job.r for job in jobs], capacity]
    count = 4 if family == "cumulative" else 2
    result = fixpoint(f"fzn_{family}", arguments[:count], {family: rules})
    if result is None:
        return None
    return [Job(s[0], s[-1] + job.d, job.d, job.r) for s, job in zip(result[0], jobs, strict=True)]


def has_schedule(jobs, capacity, placed=()):
    if not jobs:
        return True
    job = jobs[0]
    return any(
        has_schedule(jobs[1:], capacity, (*placed, Job(start, start + job.d, job.d, job.r)))
        for start in range(job.est, job.lst + 1)
        if all(load(placed, time) + job.r <= capacity for time in range(start, start + job.d))
    )


def hold_to_definition(family, rule, definition, draw_case, cases):
    """The rule's fixpoint leaves its definition nothing, and cuts off no schedule."""
    useful = 0
    for jobs, capacity in map(draw_case, range(cases)):
        before = jobs if rule == "timetable" else propagated(family, "timetable", jobs, capacity)
        useful += before is not None and applies(definition, before, capacity)
        after = propagated(family, rule, jobs, capacity)
        if after is None:
            assert not has_schedule(jobs, capacity), (jobs, capacity)
            continue
        assert not applies(definition, after, capacity), (jobs, capacity)
        for (old, others), new in zip(each_with_others(jobs), after, strict=True):
            for cut in (old._replace(lct=new.ect - 1), old._replace(est=new.lst + 1)):
                assert not has_schedule([cut, *others], capacity), (jobs, capacity)
    assert useful >= 3, "the cases hardly exercise the rule"
