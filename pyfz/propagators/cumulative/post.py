"""Posting `cumulative` with a choice of rules."""

from typing import Final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.cumulative.edge_finding import EdgeFinding
from pyfz.propagators.cumulative.energetic import Energetic
from pyfz.propagators.cumulative.energetic_check import EnergeticCheck
from pyfz.propagators.cumulative.theta_edge_finding import ThetaEdgeFinding
from pyfz.propagators.cumulative.ttdr import TimetableDisjunctive
from pyfz.propagators.cumulative.ttef import TimetableEdgeFinding
from pyfz.propagators.general.extremum import post_extremum
from pyfz.propagators.rules import Choice, Family, Reward, Throttles
from pyfz.propagators.scheduling.overload import Overload
from pyfz.propagators.scheduling.resource import magnitude
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable, post_resource

CUMULATIVE: Final = Family(
    "cumulative",
    "timetable",
    {
        "ttdr": TimetableDisjunctive,
        "overload": Overload,
        "ttef": TimetableEdgeFinding,
        "edge-finding": EdgeFinding,
        "theta-edge-finding": ThetaEdgeFinding,
        "energetic-check": EnergeticCheck,
        "energetic": Energetic,
    },
    auto={
        "ttdr": Reward(4, 0.1),
        "ttef": Reward(8, 0.1),
        "energetic-check": Reward(8, 0),
        "energetic": Reward(8, 0.1),
    },
)

MANY_TASKS: Final = 500
"""Beyond so many, the quadratic rules can seldom be afforded, so `auto` adds overload checking."""

_LARGE_CUMULATIVE: Final = Family(
    CUMULATIVE.name,
    CUMULATIVE.always,
    CUMULATIVE.rules,
    {**CUMULATIVE.auto, "overload": Reward(8, 0)},
)


def post_cumulative(
    store: Store, tasks: list[Task], capacity: IntVar, choice: Choice, throttles: Throttles
) -> Timetable | None:
    """Returns the time-table, or None if the tasks could never exceed the capacity."""
    if tasks:
        store.require(capacity.set_min(0))
    tasks = [task for task in tasks if task.may_load()]
    highest = sum([int(task.use.max) for task in tasks])
    if not tasks or highest <= int(capacity.min):
        return None
    if magnitude(tasks, capacity) > LIMIT and highest < int(capacity.max):
        needed = store.new_var(capacity.min, highest)  # no more than this can matter
        post_extremum(store, needed, [capacity, store.constant(highest)], -1)
        capacity = needed
    family = _LARGE_CUMULATIVE if len(tasks) > MANY_TASKS else CUMULATIVE
    return post_resource(store, tasks, capacity, family, choice, throttles)
