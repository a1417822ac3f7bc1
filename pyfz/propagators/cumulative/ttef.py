"""Time-table edge finding."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class TimetableEdgeFinding(Rule):
    """Edge finding on free parts, with the profile's energy added.

    A window from an `est` to an `lct` must hold the profile over it and the free parts of the
    tasks inside it. A task that starts in the window, and at its earliest would add more than
    the slack, is pushed until it does not.

    Source: Vilim 2011, in the form of Schutt and Wolf 2013. Cost: O(n^2).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.free = vec[Span]()  # the tasks with a free part, by est
        self.supplies = filled(self.tasks)  # capacity less profile, summed up to their est
        self.slacks = filled(self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        by_est, by_lct, capacity = timeline.by_est(), timeline.by_lct(), timeline.capacity
        if len(self.free) == 0:
            self.free = vec[Span](by_est)
        self.resource.profile.accumulate()
        self.store.spend(10 * timeline.size)
        free = self.free
        size: i64 = 0
        largest: i64 = 0
        for k in range(timeline.size):
            span = by_est[k]
            if span.est < span.lst or span.energy == 0:
                free[size] = span
                self.supplies[size] = capacity * span.est - timeline.load_until(span.est)
                largest = max(largest, span.r * (span.free_length() if span.energy else span.d))
                size += 1
        end: i64 = -LIMIT
        starting: i64 = 0
        for k in range(timeline.size):
            span = by_lct[k]
            if span.est == span.lst or span.lct == end:
                continue
            end = span.lct
            while starting < size and free[starting].est < end:
                starting += 1
            self.store.spend(2 * starting)
            least = self._measure(starting, end, capacity * end - timeline.load_until(end))
            if least < 0 or (least < largest and not self._push(starting, end)):
                return False
        return True

    def _measure(self, size: i64, end: i64, supply: i64) -> i64:
        """Fill `slacks` for the windows that close at `end`, and return the least."""
        free, slacks, supplies = self.free, self.slacks, self.supplies
        least: i64 = LIMIT
        for k in range(size - 1, -1, -1):
            span = free[k]
            if span.lst < end and span.energy:
                supply -= span.r * max(0, min(span.lct, end) - max(span.lst, span.ect))
            slacks[k] = supply - supplies[k]
            least = min(least, slacks[k])
        return least

    def _push(self, size: i64, end: i64) -> bool:
        free, slacks = self.free, self.slacks
        slack: i64 = LIMIT
        for k in range(size):
            span = free[k]
            slack = min(slack, slacks[k])
            counted = max(0, min(span.lct, end) - span.lst) if span.energy else i64(0)
            extra = min(span.ect, end) - span.est - counted
            if span.r * extra > slack and not span.push(end - counted - slack // span.r):
                return False
        return True
