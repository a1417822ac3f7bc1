"""Posting `disjunctive` with a choice of rules."""

from typing import Final

from pyfz.core.integers import LIMIT, require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.disjunctive.detectable import Detectable
from pyfz.propagators.disjunctive.edge_finding import MachineEdgeFinding
from pyfz.propagators.disjunctive.not_first_last import NotFirstLast
from pyfz.propagators.disjunctive.precedence import Precedences
from pyfz.propagators.disjunctive.strict import StrictPairs
from pyfz.propagators.rules import Choice, Family, Reward, Throttles
from pyfz.propagators.scheduling.overload import Overload
from pyfz.propagators.scheduling.resource import magnitude, make_tasks
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable, post_resource

DISJUNCTIVE: Final = Family(
    "disjunctive",
    "timetable",
    {
        "overload": Overload,
        "detectable": Detectable,
        "edge-finding": MachineEdgeFinding,
        "not-first-last": NotFirstLast,
        "precedence": Precedences,
    },
    auto={
        "detectable": Reward(8, 2),
        "edge-finding": Reward(16, 4),
        "not-first-last": Reward(8, 1),
        "precedence": Reward(8, 2),
    },
)

SMALL: Final = 200
"""Up to so many tasks, `auto` never lets Vilim's rules sleep.

Rewards understate what they save in a proof: throttled, they leave job shops of 100 tasks unproved
after twice the time.
"""

_SMALL_MACHINE: Final = Family(
    DISJUNCTIVE.name,
    DISJUNCTIVE.always,
    DISJUNCTIVE.rules,
    auto={**DISJUNCTIVE.auto, "detectable": None, "edge-finding": None, "not-first-last": None},
)

_HALL: Final = Family(
    "all-different", "bounds", {"hall": MachineEdgeFinding}, auto={"hall": Reward(8, 2)}
)


def post_disjunctive(
    store: Store, tasks: list[Task], strict: bool, choice: Choice, throttles: Throttles
) -> Timetable | None:
    """Each task must use 1. Returns the time-table, or None if no two tasks could overlap."""
    one = store.constant(1)
    instants = [task for task in tasks if task.duration.min == 0]
    if strict and instants:
        require_fits(magnitude(tasks, one), "the dates on this machine")
        store.post(StrictPairs(tasks, instants))
    tasks = [task for task in tasks if task.may_load()]
    if len(tasks) < 2:
        return None
    family = _SMALL_MACHINE if len(tasks) <= SMALL else DISJUNCTIVE
    return post_resource(store, tasks, one, family, choice, throttles)


def post_unit_machine(store: Store, starts: list[IntVar], throttles: Throttles) -> None:
    """Strengthen `all_different`, if its values are small enough to be dates."""
    ones = [store.constant(1)] * len(starts)
    tasks = make_tasks(store, starts, ones, ones)
    if len(tasks) > 2 and magnitude(tasks, ones[0]) <= LIMIT:
        post_resource(store, tasks, ones[0], _HALL, None, throttles).implied = True
