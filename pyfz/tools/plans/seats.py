"""Which starts hold which resources in a solution, and for how long."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.modes import Probing
from pyfz.structure.stated import StatedResource
from pyfz.tools.places import annotation, stated_resources
from pyfz.tools.plans.solved import Solved


@dataclass
class Seat:
    """One task's place on one resource."""

    start: IntVar
    length: int
    use: int = 1
    is_present: bool = True
    is_sure: bool = True
    """Otherwise the length is only the least distance to what follows, and may hold a setup."""
    gaps: dict[IntVar, int] = field(default_factory=dict)
    """The least distance from this start to each that may directly follow it."""
    kind: str = ""
    """Of the task, if setups depend on that."""
    task: int = -1
    """Its number, once the tasks are found."""


class Machine(NamedTuple):
    """One that the model does not state."""

    title: str
    seats: list[Seat]


class Starts:
    """The starts that stand for the tasks. MiniZinc gives an optional task a start of its own."""

    def __init__(self, solved: Solved) -> None:
        self.solved = solved
        structure = solved.structure
        self.masters = {x.start: own.start for own in structure.activities for _, x in own.tasks}
        others = [x for own in structure.facts.stated for x in own.tasks]
        probing = Probing(structure.facts, structure.lags, {})
        try:
            self.masters |= {
                x.start: probing.master(x) for x in others if x.start not in self.masters
            }
        finally:
            probing.close()
        added = [] if solved.additions is None else solved.additions.added_starts()
        self.of_activities = [own.start for own in structure.activities]
        self.of_activities += [None if each is None else each[0] for each in added]  # type: ignore[misc]

    def stated(self) -> list[tuple[StatedResource, list[Seat]]]:
        """In the order of the model."""
        found = self._without_sides(stated_resources(self.solved.problem))
        seats = {task: self._seat(task) for each in found for task in each.tasks}
        self._add_setups(seats)
        return [(each, [seats[task] for task in each.tasks]) for each in found]

    def summed(self, resource: int) -> list[Seat]:
        """On a resource that the model writes as sums. Its uses are the same in every mode.

        There are none unless each start is a variable, and not a row of Booleans.
        """
        pairs = zip(self.solved.data.activities, self.of_activities, strict=True)
        uses = [
            (x, use) for own, x in pairs for use in own.modes[0].uses if use.resource == resource
        ]
        seats = [Seat(x, use.length, use.amount) for x, use in uses if x is not None]
        return seats if len(seats) == len(uses) else []

    def _without_sides(self, found: list[StatedResource]) -> list[StatedResource]:
        """`diffn` brings a resource for each axis. Time has other tasks, or else is the first."""
        paths = [annotation(self.solved.problem.constraints[x.source], "mzn_path") for x in found]
        sides = [k for k, path in enumerate(paths) if "pyfz_projection" in path]
        dates = {x.start for k, own in enumerate(found) if k not in sides for x in own.tasks}
        dates = dates or {x.start for k in sides[:1] for x in found[k].tasks}
        return [
            own
            for k, own in enumerate(found)
            if k not in sides or any(x.start in dates and not x.start.is_fixed() for x in own.tasks)
        ]

    def _seat(self, task: Task) -> Seat:
        length, use, presence = map(self.solved.value, (task.duration, task.use, task.presence))
        return Seat(self.masters.get(task.start, task.start), length, use, bool(presence))

    def _add_setups(self, seats: dict[Task, Seat]) -> None:
        activities = self.solved.structure.activities
        for setups in self.solved.data.setups:
            own = [(seats[activities[x.activity].tasks[x.task][1]], x.kind) for x in setups.seats]
            own = [(seat, kind) for seat, kind in own if seat.is_present]
            own.sort(key=lambda pair: self.solved.value(pair[0].start))
            for (seat, kind), (after, other) in zip(own, own[1:] + own[:1], strict=True):
                seat.kind = f"kind {kind + 1}"
                seat.gaps[after.start] = seat.length + setups.times[kind][other]
