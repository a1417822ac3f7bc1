"""What a project or job-shop file holds."""

import graphlib
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.tools.formats.lines import Line


class Mode(NamedTuple):
    duration: int
    uses: dict[int, int]
    """By the resource's position."""
    spends: tuple[int, ...] = ()
    """Of each budget."""


class Task(NamedTuple):
    modes: list[Mode]
    successors: list[int]
    """Positions of tasks, from 0, that start after this one ends."""
    lags: tuple[tuple[int, int], ...] = ()
    """Positions of tasks, each with how long after this one's start it starts at least."""


class Instance(NamedTuple):
    """A project whose makespan is to be minimised. A job shop's tasks come job after job."""

    tasks: list[Task]
    capacities: list[int]
    resource_names: list[str]
    labels: list[tuple[int, ...]]
    """For each task its number, or its job's and its step's."""
    budgets: tuple[int, ...] = ()
    release: int = 0

    def has_modes(self) -> bool:
        return any(len(task.modes) > 1 for task in self.tasks)


def successor(line: Line, number: int, count: int) -> int:
    if not 1 <= number <= count:
        raise line.error(f"successor {number} is not one of the tasks 1 to {count}")
    return number - 1


def require_no_cycle(tasks: list[Task], first: int) -> None:
    """`first` is the number that the file gives its first task."""
    try:
        graphlib.TopologicalSorter({k: task.successors for k, task in enumerate(tasks)}).prepare()
    except graphlib.CycleError as fault:
        cycle = " -> ".join(str(k + first) for k in reversed(fault.args[1]))
        raise InputError(f"the precedences form a cycle: {cycle}") from None


def project(tasks: list[Task], capacities: list[int]) -> Instance:
    if not tasks:
        raise InputError("the project has no tasks")
    require_no_cycle(tasks, first=1)
    names = [f"R {k + 1}" for k in range(len(capacities))]
    return Instance(tasks, capacities, names, [(k + 1,) for k in range(len(tasks))])
