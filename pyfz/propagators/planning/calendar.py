"""Work that pauses: the arithmetic of a calendar, and the rules for a task's span and end."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges, require_fits
from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.variable import BOUNDS, DOMAIN, IntVar
from pyfz.propagators.scheduling.order import count_up_to


@final
class Calendar:
    """Stretches of working dates. Working time counts those dates from 0.

    Each question is a binary search among the stretches, however long they are.
    """

    def __init__(self, edges: list[int]) -> None:
        """The `edges` are each stretch's first date, and the date after its last."""
        if len(edges) % 2 or any(edges[k - 1] >= edges[k] for k in range(1, len(edges))):
            raise InputError("edges must be rising dates, two for each stretch of working dates")
        require_fits(4 * max([abs(x) for x in edges], default=0), "a date of this calendar")
        before = [0]
        for k in range(0, len(edges), 2):
            before.append(before[-1] + edges[k + 1] - edges[k])
        self.stretches: Ranges = [(edges[k], edges[k + 1] - 1) for k in range(0, len(edges), 2)]
        self.firsts = vec[i64](edges[::2])
        self.before = vec[i64](before)  # the working time at each stretch, and after the last
        self.total: i64 = before[-1]

    def time(self, date: i64) -> i64:
        """How many working dates come before the date."""
        k = count_up_to(self.firsts, len(self.firsts), date) - 1
        return i64(0) if k < 0 else min(self.before[k] + date - self.firsts[k], self.before[k + 1])

    def date(self, time: i64) -> i64:
        """The working date before which there are so many."""
        k = self._stretch(time)
        return self.firsts[k] + time - self.before[k]

    def end(self, start: i64, work: i64) -> i64:
        return start if work == 0 else self.date(self.time(start) + work - 1) + 1

    def steady(self, start: i64, work: i64, direction: i64) -> i64:
        """The farthest start in that direction up to which the task keeps its span."""
        first = self.time(start)
        last = first + max(0, work - 1)
        one, other, before = self._stretch(first), self._stretch(last), self.before
        if direction > 0:
            return start + min(before[one + 1] - first, before[other + 1] - last) - 1
        return start - min(first - before[one], last - before[other])

    def starts(self, work: int) -> Ranges:
        """Those from which the work fits."""
        if work < 0:
            raise InputError(f"work must not be negative, but is {work}")
        total = int(self.total)
        if max(work, 1) > total:
            raise InputError(f"work is {work}, but the calendar has {total} working dates")
        last = int(self.date(total - max(work, 1)))
        return [(low, min(high, last)) for low, high in self.stretches if low <= last]

    def spans(self, work: int, low: int, high: int) -> tuple[list[int], list[int]]:
        """The starts within `low..high` at which the span changes, and what it is from each on."""
        dates: list[int] = []
        spans: list[int] = []
        time, stop = self.time(low), min(self.time(high + 1), self.total + 1 - max(work, 1))
        while time < stop:
            start = self.date(time)
            span = int(self.end(start, work) - start)
            if not spans or span != spans[-1]:
                dates.append(int(start))
                spans.append(span)
            time += self.steady(start, work, 1) - start + 1
        return dates, spans

    def _stretch(self, time: i64) -> i64:
        return count_up_to(self.before, len(self.firsts), time) - 1


@final
class WorkingSpan(Propagator):
    """The span is the dates that the work takes from the start, which lies in `Calendar.starts`.

    It is constant on pieces of the start's domain, at most two for each stretch. The bounds of
    both variables are kept to pieces that fit, and a fixed span removes all the others. Cost:
    O(log stretches) while the last supports hold, and that for each piece that is passed.
    """

    def __init__(self, start: IntVar, work: i64, calendar: Calendar, span: IntVar) -> None:
        super().__init__("workingSpan", [start, span], DOMAIN, CONSTANT)
        self.start = start
        self.work = work
        self.calendar = calendar
        self.span = span
        self.shortest_at = start.min  # starts that gave the span's bounds
        self.longest_at = start.min
        self.cost = 60

    def propagate(self) -> bool:
        start, span, calendar = self.start, self.span, self.calendar
        while not span.contains(self._span_at(start.min)):
            if not start.set_min(calendar.steady(start.min, self.work, 1) + 1):
                return False
        while not span.contains(self._span_at(start.max)):
            if not start.set_max(calendar.steady(start.max, self.work, -1) - 1):
                return False
        if span.is_fixed():
            return self._keep_pieces()
        if self._gives(self.shortest_at, span.min) and self._gives(self.longest_at, span.max):
            return True
        shortest, longest, date = span.max + 1, span.min - 1, start.min
        while date <= start.max and (shortest > span.min or longest < span.max):
            length = self._span_at(date)
            if length < shortest and span.contains(length):
                shortest, self.shortest_at = length, date
            if length > longest and span.contains(length):
                longest, self.longest_at = length, date
            date = start.next_value(calendar.steady(date, self.work, 1) + 1)
        return span.set_min(shortest) and span.set_max(longest)

    def _span_at(self, date: i64) -> i64:
        self.store.spend(20)
        return self.calendar.end(date, self.work) - date

    def _gives(self, date: i64, length: i64) -> bool:
        return self.start.contains(date) and self._span_at(date) == length

    def _keep_pieces(self) -> bool:
        start, date = self.start, self.start.min
        while date <= start.max:
            last = self.calendar.steady(date, self.work, 1)
            if self._span_at(date) != self.span.min and not start.remove_range(date, last):
                return False
            date = start.next_value(last + 1)
        return self.retire()


@final
class WorkingEnd(Propagator):
    """The end never falls as the start rises, so their bounds pass both ways in working time.

    That is tighter than adding the least span (after Cloutier and Quimper). O(log stretches).
    """

    def __init__(self, start: IntVar, work: i64, calendar: Calendar, end: IntVar) -> None:
        """The work is positive, and the start lies in `Calendar.starts`."""
        super().__init__("workingEnd", [start, end], BOUNDS, CONSTANT)
        self.start = start
        self.work = work
        self.calendar = calendar
        self.end = end
        self.cost = 60

    def propagate(self) -> bool:
        start, end, calendar, work = self.start, self.end, self.calendar, self.work
        first, last = max(0, calendar.time(end.min - 1) + 1 - work), calendar.time(end.max) - work
        return (
            first <= last
            and start.set_min(calendar.date(first))
            and start.set_max(calendar.date(last))
            and end.set_min(calendar.end(start.min, work))
            and end.set_max(calendar.end(start.max, work))
        )
