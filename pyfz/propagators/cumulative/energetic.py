"""Energetic reasoning."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.queue import CUBIC
from pyfz.propagators.scheduling.energy import EnergySweep
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class Energetic(Rule):
    """A task cannot lie where it would take more of an interval than the others leave.

    With `room = slack + r * least overlap`: if the task at its earliest takes more than `room`
    of `[a, b)`, then `est >= b - floor(room / r)`, and likewise at its latest. The intervals that
    matter are the checker's, and each task's own `[est, ect)`.

    Source: Derrien and Petit 2014, algorithm 2. Cost: O(n^2), and O(n) more for each interval
    whose slack is less than the largest free part: O(n^3) at worst.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, CUBIC)
        self.sweep = EnergySweep(self.tasks)

    def estimate(self) -> i64:
        return 8 * super().estimate()

    def filter(self, timeline: Timeline) -> bool:
        sweep, capacity, size = self.sweep, timeline.capacity, timeline.size
        spans, ends, energies = timeline.by_est(), sweep.ends, sweep.energies
        begins = sweep.prepare(timeline)
        largest: i64 = 0
        for k in range(size):
            span = spans[k]
            movable = span.r * (span.free_length() if span.energy else span.d)
            if movable:
                self.store.spend(size)
                largest = max(largest, movable)
                slack = capacity * span.d - sweep.energy_within(span.est, span.ect)
                if slack < 0 or not confine(span, span.est, span.ect, slack):
                    return False
        for i in range(begins):
            begin = sweep.begins[i]
            self.store.spend(3 * size)
            count = sweep.run(begin)
            for k in range(count):
                slack = capacity * (ends[k] - begin) - energies[k]
                if slack >= largest or (k + 1 < count and ends[k + 1] == ends[k]):
                    continue
                if slack < 0 or not self._confine_all(spans, size, begin, ends[k], slack):
                    return False
        return True

    def _confine_all(self, by_est: vec[Span], size: i64, begin: i64, end: i64, slack: i64) -> bool:
        self.store.spend(size)
        for k in range(size):
            span = by_est[k]
            if span.est >= end:
                break
            if span.r * span.d > slack and not confine(span, begin, end, slack):
                return False
        return True


def confine(span: Span, begin: i64, end: i64, slack: i64) -> bool:
    """Keep a task from adding more than `slack` to the energy required in `[begin, end)`."""
    counted = span.least_overlap(begin, end) if span.energy else i64(0)
    early = min(span.ect, end) - max(span.est, begin)
    if span.r * (early - counted) > slack and not span.push(end - counted - slack // span.r):
        return False
    late = min(span.lct, end) - max(span.lst, begin)
    return span.r * (late - counted) <= slack or span.pull(begin + counted + slack // span.r)
