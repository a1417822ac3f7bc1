"""The resources and stocks as the model states them, for the tools that show a plan.

The facts and `ScheduleData` leave out what cannot matter to search, such as a task that takes
nothing or a capacity that cannot be reached. A planner still expects to see those.
"""

from typing import NamedTuple

from pyfz.core.variable import IntVar
from pyfz.propagators.planning.reservoir import Event
from pyfz.propagators.scheduling.task import Task


class StatedResource(NamedTuple):
    source: int  # the number of its constraint
    tasks: list[Task]
    capacity: IntVar | None  # None if nothing but a soft limit holds
    limits: list[int]  # of its periods, if it is soft


class StatedStock(NamedTuple):
    """The changes so far always add up to something within `least..most`."""

    source: int
    events: list[Event]
    least: int
    most: int
