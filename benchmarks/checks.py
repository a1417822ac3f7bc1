"""Checks of a schedule against its data, one time point at a time. They share no code with pyfz.

Each returns the schedule's true objective, or raises `WrongAnswer`.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from benchmarks.instances import Data


class WrongAnswer(Exception):
    """A solver's answer breaks its model, or contradicts what is known."""


def require(holds: bool, what: str) -> None:
    if not holds:
        raise WrongAnswer(what)


def load(s: Sequence[int], d: Sequence[int], r: Sequence[int], capacity: int) -> Counter[int]:
    """The use at each time point, which must not exceed the capacity."""
    used: Counter[int] = Counter()
    for start, duration, use in zip(s, d, r, strict=True):
        require(start >= 0, "a task starts before time 0")
        for time in range(start, start + duration):
            used[time] += use
    require(max(used.values(), default=0) <= capacity, "a capacity is exceeded")
    return used


def rcpsp(data: Data, s: list[int]) -> int:
    ends = [start + duration for start, duration in zip(s, data["d"], strict=True)]
    for end, successors in zip(ends, data["suc"], strict=True):
        require(all(end <= s[j - 1] for j in successors), "a precedence is broken")
    for uses, capacity in zip(data["rr"], data["rc"], strict=True):
        load(s, data["d"], uses, capacity)
    return int(max(ends))


def jobshop(data: Data, s: list[int]) -> int:
    d, width = data["job_task_duration"], data["n_machines"]
    for k in range(len(s)):
        require(k % width == 0 or s[k - 1] + d[k - 1] <= s[k], "a job's order is broken")
    for machine in range(width):
        load(s, d, [int(m == machine) for m in data["job_task_machine"]], 1)
    return int(max(start + duration for start, duration in zip(s, d, strict=True)))


def soft(data: Data, s: list[int]) -> int:
    used = load(s, data["d"], data["r"], data["capacity"])
    require(max(used) < data["boundary"][-1], "a task ends after the horizon")
    total = 0
    periods = zip(pairwise(data["boundary"]), data["limit"], data["max_cost"], strict=True)
    for (begin, end), limit, most in periods:
        cost = max(0, max(used[time] for time in range(begin, end)) - limit)
        require(cost <= most, "a period costs more than it may")
        total += cost
    return total


def overtime(data: Data, s: list[int], limits: Sequence[int]) -> int:
    """The area of a project's load above a limit for each resource."""
    return sum(
        max(0, height - limit)
        for uses, capacity, limit in zip(data["rr"], data["rc"], limits, strict=True)
        for height in load(s, data["d"], uses, capacity).values()
    )


def revenue(data: Data, s: list[int]) -> int:
    """The loss, as `revenue.mzn` scales it."""
    hard = {**data, "rc": [capacity + capacity // 2 for capacity in data["rc"]]}
    late, span = rcpsp(hard, s) - data["tmin"], data["tmax"] - data["tmin"]
    require(0 <= late <= span, "the makespan is out of its range")
    return int(data["halves"] * late * late + span * span * overtime(hard, s, data["rc"]))


def soft_rcpsp(data: Data, s: list[int]) -> int:
    require(rcpsp(data, s) <= data["horizon"], "a task ends after the horizon")
    return overtime(data, s, [capacity - capacity // 5 for capacity in data["rc"]])


CHECKS: dict[str, Callable[[Data, list[int]], int]] = {
    check.__name__: check for check in (rcpsp, jobshop, soft, soft_rcpsp)
}
