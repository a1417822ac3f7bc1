"""Time-table disjunctive reasoning."""

from typing import final

from mypy_extensions import i64

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class TimetableDisjunctive(Rule):
    """Two free parts that cannot overlap on top of the profile are ordered where only one way fits.

    The free part of `i`, of length `f`, always touches `moi = [est + f - 1, lct - f]`. If the free
    part of `j` at its earliest covers `moi`, and both uses with the least of the profile there
    exceed the capacity, then `j` starts at `est + f` or later.

    Source: Gay, Hartert and Schaus 2015. Cost: O(n^2), over the few tasks that can push.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)

    def filter(self, timeline: Timeline) -> bool:
        spans, size = timeline.by_est(), timeline.size
        longest: i64 = 0
        tallest: i64 = 0
        for k in range(size):
            if spans[k].lst > spans[k].est:
                longest = max(longest, spans[k].free_length())
                tallest = max(tallest, spans[k].r)
        self.store.spend(2 * size)
        for k in range(size):
            pushing = spans[k]
            free = pushing.free_length()
            first, last = pushing.est + free - 1, pushing.lct - free
            if free == 0 or pushing.energy == 0 or last - first >= longest:
                continue
            gap = timeline.capacity - pushing.r - timeline.lowest_load(first, last + 1)
            self.store.spend(i64(10) if gap >= tallest else 10 + k)
            j: i64 = 0
            while gap < tallest and j < size and spans[j].est <= first:
                span = spans[j]
                if (
                    span.r > gap
                    and span.est + span.free_length() > last
                    and not span.push(first + 1)
                ):
                    return False
                j += 1
        return True
