"""A project as plain numbers."""

from __future__ import annotations

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.search.schedule import Schedule


@final
class Link:
    """The far end of a precedence, and the time that must pass between the two operations."""

    def __init__(self, other: Operation, gap: i64) -> None:
        self.other = other
        self.gap = gap


@final
class Operation:
    """The makespan is at least `start + duration + tail`."""

    def __init__(self, index: i64, duration: i64, release: i64, tail: i64) -> None:
        self.index = index
        self.duration = duration
        self.release = release
        self.tail = tail
        self.before = vec[Link]()
        self.after = vec[Link]()
        self.uses: list[tuple[int, int]] = []  # a resource's number, and the use of it


@final
class Project:
    """The objective is `makespan + origin`, if precedences lead there.

    Otherwise the aim is only to meet the deadlines, which they are when `makespan + origin <= 0`.
    Dates count from the earliest release.
    """

    def __init__(self, schedule: Schedule, objective: IntVar | None) -> None:
        store, durations = schedule.store, schedule.durations
        self.starts = list(durations)
        self.capacities = [int(each.capacity.max) for each in schedule.resources]
        self.first_date: i64 = min([int(start.min) for start in durations])
        stops = set(durations)
        reach = {x: longest_lags(store, x, stops) for x in durations}
        tails = {
            x: reach[x][objective] - d
            for x, d in durations.items()
            if objective is not None and objective in reach[x]
        }
        self.has_makespan = bool(tails)
        tails = tails or {x: -int(x.max) - d for x, d in durations.items()}
        shortest = min(tails.values())
        self.origin: i64 = self.first_date + shortest
        operations = {
            x: Operation(k, d, x.min - self.first_date, tails.get(x, shortest) - shortest)
            for k, (x, d) in enumerate(durations.items())
        }
        self.operations = vec[Operation](list(operations.values()))
        for start, first in operations.items():
            for other, lag in reach[start].items():
                if other is not start and other in operations:
                    second, gap = operations[other], lag - durations[start]
                    first.after = append(first.after, Link(second, gap))
                    second.before = append(second.before, Link(first, gap))
        for number, resource in enumerate(schedule.resources):
            for task in resource.given:
                operations[task.start].uses.append((number, int(task.use.min)))

    def is_job_shop(self) -> bool:
        """Whether each operation needs one machine and nothing else."""
        return max(self.capacities) == 1 and all(len(each.uses) == 1 for each in self.operations)


class Builder:
    """Turns priorities into a good schedule."""

    def __init__(self, project: Project, population: int) -> None:
        self.operations = project.operations
        self.population = population  # the size of population that suits it, at first

    def build(self, dates: vec[i64]) -> i64:
        """Replace priorities that respect the precedences by start dates. Returns the makespan."""
        raise NotImplementedError

    def cross(self, father: vec[i64], mother: vec[i64], child: vec[i64]) -> None:
        """Fill `child` with priorities drawn from two schedules."""
        raise NotImplementedError
