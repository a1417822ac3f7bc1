"""The variables behind each activity and mode. They bind `ScheduleData` to the store."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Terms
from pyfz.structure.schedule import Edges, Use


@final
class ModeVars:
    """What propagation says of the variables when a mode's `settings` select it."""

    def __init__(self, activity: "ActivityVars", settings: Terms) -> None:
        """It is made while the store holds the settings."""
        self.settings = settings
        self.bounds: dict[IntVar, tuple[int, int]] = {}
        self.window = int(activity.start.min), int(activity.start.max)
        self.starts: Edges = ()  # if the mode rules out some within that window
        self.uses = tuple(
            [
                Use(resource, task.duration.min, task.use.min, k)
                for k, (resource, task) in enumerate(activity.tasks)
                if task.presence.min and task.duration.min and task.use.min
            ]
        )
        self.fee = 0  # what it adds to the objective

    def least(self, variable: IntVar, weight: int) -> int:
        low, high = self.bounds.get(variable) or (int(variable.min), int(variable.max))
        return weight * (low if weight > 0 else high)


@final
class ActivityVars:
    """`tasks` are pairs of a resource's number and a task, which starts at `start` if present.

    `modes` lists every way to do it if `exact`, and else only some.
    """

    def __init__(self, index: int, start: IntVar) -> None:
        self.index = index
        self.start = start
        self.tasks: list[tuple[int, Task]] = []
        self.modes: list[ModeVars] = []
        self.exact = True
        self.least_fee = 0  # in any mode, listed or not

    def knows(self, variable: IntVar) -> bool:
        """Whether the mode has a bearing on the variable."""
        return any(variable in mode.bounds for mode in self.modes)

    def selectors(self) -> list[IntVar]:
        """The variables that select its mode."""
        return list(dict.fromkeys([x for mode in self.modes for x in mode.settings]))

    def mode_in(self, solution: vec[i64]) -> int:
        """The number of its mode in a solution, or -1 if that is not listed."""
        for k, mode in enumerate(self.modes):
            if all(solution[x.index] == value for x, value in mode.settings.items()):
                return k
        return -1

    def team(self) -> tuple[int, ...]:
        """The resources that it may be on or off, if a mode chooses several, each on its own."""
        optional = {k: resource for k, (resource, x) in enumerate(self.tasks) if not x.presence.min}
        presences = [
            {self.tasks[use.task][1].presence for use in mode.uses if use.task in optional}
            for mode in self.modes
        ]
        return tuple(optional.values()) if any(len(each) > 1 for each in presences) else ()

    def least_duration(self) -> int:
        return max([int(task.duration.min) for _, task in self.tasks], default=0)
