# pyfz: interpreted
"""Filtering a machine's start values by linear programming."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from pyfz.core.queue import CUBIC
from pyfz.core.variable import HOLE, IntVar
from pyfz.propagators.lp.schedules import Schedules
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.throttle import Follower

if TYPE_CHECKING:
    from pyfz.propagators.lp.relaxation import Relaxation

MAX_VALUES = 50_000
"""A machine with more start values than this is skipped."""

_SEARCH_LEVELS = 2  # search opens so many levels of the store before its first decision


class LpSettings:
    """What the machines of one model share. `statistics` counts the solves."""

    def __init__(
        self,
        depth: int,
        cuts: bool,
        warn: Callable[[str], None],
        statistics: dict[str, int | float],
    ) -> None:
        self.deepest = depth + _SEARCH_LEVELS if depth else 0
        self.cuts = cuts
        self.warn = warn
        self.warned = False
        self.statistics = statistics


class LpFilter(Follower):
    """A start value goes if, once it is forced, no fractional schedule is free of overlap.

    The rule sees the tasks that are surely present and surely take time, at their least
    durations. It sleeps until `start` is called.

    Source: Blevin 2017, sections 3 and 4. Cost: up to one warm LP solve for each start value.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__("lp", timetable, CUBIC)
        self.tasks = timetable.resource.given
        self.settings: LpSettings | None = None
        self.relaxation: Relaxation | None = None

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(task.start, HOLE) for task in self.tasks]

    def start(self, settings: LpSettings) -> None:
        self.settings = settings
        self.request()

    def apply(self) -> bool:
        settings = self.settings
        if settings is None or self.store.depth > settings.deepest:
            self.calls -= 1
            return True
        tasks = [task for task in self.tasks if task.presence.min == 1 and task.duration.min > 0]
        starts, durations = [task.start for task in tasks], [task.duration.min for task in tasks]
        values = sum(start.size() for start in starts)
        if len(tasks) > 1 and values > MAX_VALUES:
            if not settings.warned:
                settings.warn(
                    f"lp skips machines above {MAX_VALUES} start values; one has {values}"
                )
            settings.warned = True
            return True
        return len(tasks) < 2 or self._filter(starts, durations, settings)

    def _filter(self, starts: list[IntVar], durations: list[int], settings: LpSettings) -> bool:
        """One pass over the values. Whatever it removes wakes the rule again."""
        schedules = Schedules(self.store, starts, durations)
        relaxation = None
        for task, start in enumerate(starts):
            time = schedules.next_doubtful(task, start.min)
            while time <= start.max:
                relaxation = relaxation or self._relax(starts, durations)
                solves = relaxation.solves
                refuted = relaxation.refute(task, time, settings.cuts)
                settings.statistics["lpSolves"] += relaxation.solves - solves
                for other, value in refuted:
                    if not starts[other].remove(value):
                        return False
                if refuted:
                    relaxation = None
                time = schedules.next_doubtful(task, time + 1)
        return True

    def _relax(self, starts: list[IntVar], durations: list[int]) -> "Relaxation":
        """The warm model with today's domains, or a new one if it does not cover them."""
        from pyfz.propagators.lp.relaxation import Relaxation

        domains = [start.ranges() for start in starts]
        warm = self.relaxation
        if warm is None or warm.durations != durations or not warm.narrow(domains):
            warm = self.relaxation = Relaxation(domains, durations, self.store.spend)
        return warm
