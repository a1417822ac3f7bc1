"""Energetic reasoning on the 15n^2 intervals of Baptiste, Le Pape and Nuijten: the baseline.

They are O1 x O2, O1 x O(t1) and O(t2) x O2, where O1 holds each est, lst and ect, O2 each lct,
ect and lst, and O(t) each `est + lct - t`. `benchmarks.energetic` compiles this with the engine.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.queue import CUBIC
from pyfz.propagators.cumulative.energetic import confine
from pyfz.propagators.cumulative.post import CUMULATIVE
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


def distinct_dates(first: vec[Span], timeline: Timeline, late: bool, dates: vec[i64]) -> i64:
    """Merge O1 (or O2 if `late`) into `dates`, and return their number."""
    by_lst, by_ect, size = timeline.by_lst(), timeline.by_ect(), timeline.size
    count: i64 = 0
    i: i64 = 0
    j: i64 = 0
    k: i64 = 0
    while True:
        own = (first[i].lct if late else first[i].est) if i < size else i64(LIMIT)
        lst = by_lst[j].lst if j < size else i64(LIMIT)
        ect = by_ect[k].ect if k < size else i64(LIMIT)
        date = min(own, min(lst, ect))
        if date == LIMIT:
            return count
        if count == 0 or dates[count - 1] != date:
            dates[count] = date
            count += 1
        i += 1 if own == date else 0
        j += 1 if lst == date else 0
        k += 1 if ect == date else 0


@final
class BaptisteCheck(Rule):
    """For each date of O1, one sweep over all of O2 and O(t1). Cost: O(n^2)."""

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.begins = filled(3 * self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        by_lst, by_ect = timeline.by_lst(), timeline.by_ect()
        by_lct, by_middle, size = timeline.by_lct(), timeline.by_middle(), timeline.size
        for position in range(distinct_dates(timeline.by_est(), timeline, False, self.begins)):
            begin = time = self.begins[position]
            slope, slack = timeline.capacity, i64(0)
            i = j = k = m = i64(0)
            while k < size:
                lst = by_lst[i].lst if i < size else i64(LIMIT)
                ect = by_ect[j].ect if j < size else i64(LIMIT)
                turn = by_middle[m].est + by_middle[m].lct - begin if m < size else i64(LIMIT)
                date = min(min(lst, ect), min(turn, by_lct[k].lct))
                if date > time:
                    slack += slope * (date - time)
                    time = date
                    if slack < 0:
                        return False
                if date == lst:
                    slope -= by_lst[i].r if by_lst[i].ect > begin else i64(0)
                    i += 1
                elif date == ect:
                    span = by_ect[j]
                    slope += span.r if span.est < begin and span.lst <= begin < ect else i64(0)
                    j += 1
                elif date == turn:
                    span = by_middle[m]
                    slope += span.r if span.est < begin < min(span.lst, span.ect) else i64(0)
                    m += 1
                else:
                    slope += by_lct[k].r if begin <= by_lct[k].est else i64(0)
                    k += 1
            self.store.spend(size)
        return True


@final
class Baptiste(Rule):
    """For each interval, one pass to sum the energy and one to adjust the tasks. Cost: O(n^3)."""

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, CUBIC)
        self.begins = filled(3 * self.tasks)
        self.ends = filled(3 * self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        spans, size, capacity = timeline.by_est(), timeline.size, timeline.capacity
        ends = (
            0 if timeline.mirrored else distinct_dates(timeline.by_lct(), timeline, True, self.ends)
        )
        for i in range(distinct_dates(spans, timeline, False, self.begins)):
            begin = self.begins[i]
            self.store.spend(size * size)
            for j in range(ends + size):
                end = (
                    self.ends[j] if j < ends else spans[j - ends].est + spans[j - ends].lct - begin
                )
                if end > begin and not _adjust(spans, size, capacity, begin, end):
                    return False
        return True


def _adjust(spans: vec[Span], size: i64, capacity: i64, begin: i64, end: i64) -> bool:
    slack = capacity * (end - begin)
    for k in range(size):
        slack -= spans[k].r * spans[k].least_overlap(begin, end)
    if slack < 0:
        return False
    for k in range(size):
        if not confine(spans[k], begin, end, slack):
            return False
    return True


CUMULATIVE.rules["baptiste-check"] = BaptisteCheck
CUMULATIVE.rules["baptiste"] = Baptiste
