"""Activities: the tasks that share a start, on whatever resources, and the ways to do them."""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Terms

NEVER: Final = -(1 << 70)
"""The length of a lag that does not apply."""


@final
class Use:
    """Resources are numbered with the hard ones first."""

    def __init__(self, resource: int, task: Task) -> None:
        self.resource = resource
        self.task = task
        self.duration = int(task.duration.min)
        self.amount = int(task.use.min)


@final
class Mode:
    """One way to do an activity, with what propagation then says of other variables."""

    def __init__(self, start: IntVar, tasks: list[tuple[int, Task]], settings: Terms) -> None:
        """It is made while the store holds the `settings`, which are values that select it."""
        self.settings = settings
        self.bounds: dict[IntVar, tuple[int, int]] = {}
        self.release = int(start.min)
        self.deadline = int(start.max)  # the latest start
        uses = [Use(resource, task) for resource, task in tasks if task.presence.min]
        self.uses = [use for use in uses if use.duration and use.amount]
        self.duration = max([use.duration for use in self.uses], default=0)
        self.fee = 0  # what it adds to the objective

    def least(self, variable: IntVar, weight: int) -> int:
        low, high = self.bounds.get(variable) or (int(variable.min), int(variable.max))
        return weight * (low if weight > 0 else high)


@final
class Activity:
    """`tasks` are pairs of a resource's number and a task, which starts at `start` if present.

    `modes` lists every way to do it if `exhaustive`, and else only some.
    """

    def __init__(self, index: int, start: IntVar) -> None:
        self.index = index
        self.start = start
        self.tasks: list[tuple[int, Task]] = []
        self.modes: list[Mode] = []
        self.exhaustive = True
        self.least_fee = 0  # in any mode, listed or not

    def knows(self, variable: IntVar) -> bool:
        """Whether the mode has a bearing on the variable."""
        return any(variable in mode.bounds for mode in self.modes)

    def least_duration(self) -> int:
        return max([int(task.duration.min) for _, task in self.tasks], default=0)
