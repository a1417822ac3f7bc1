"""Detectable precedences, together with those that the model states."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.propagators.disjunctive.detectable import Detectable
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.theta_tree import NOTHING
from pyfz.propagators.scheduling.timeline import Span
from pyfz.propagators.scheduling.timetable import Timetable


@final
class Precedences(Detectable):
    """As `Detectable`, with `S` also holding the tasks that the model's precedences put first.

    On a machine `j` comes first as soon as `i` cannot end by the start of `j`.

    Source: Vilim 2004 (Blevin, 2.5). Cost: O((n + p) log n) for p ordered pairs, after one
    longest-path search for each task at the root.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.before = vec[vec[i64]]()  # for each task, the indices of those that precede it
        self.after = vec[vec[i64]]()

    def estimate(self) -> i64:
        return super().estimate() if len(self.before) else self.tasks * len(self.store.variables)

    def apply(self) -> bool:
        if len(self.before) == 0:
            if self.store.depth > 0:  # precedences added by search do not hold everywhere
                return self.retire()
            if not self._find_pairs() and self.throttle is not None:
                return self.retire()
        return super().apply()

    def _find_pairs(self) -> bool:
        tasks = self.resource.given
        before: list[list[i64]] = [[] for _ in tasks]
        after: list[list[i64]] = [[] for _ in tasks]
        pairs: list[tuple[Task, int, Task]] = []
        for j, first in enumerate(tasks):
            lags = longest_lags(self.store, first.start)
            for i, second in enumerate(tasks):
                lag = lags.get(second.start)
                if i != j and lag is not None and lag + int(second.duration.min) > 0:
                    before[i].append(j)
                    after[j].append(i)
                    pairs.append((first, lag, second))
        for pair in pairs:  # only now, since the search for paths cannot bear a cycle
            self._widen(*pair)
        self.before = vec[vec[i64]]([vec[i64](indices) for indices in before])
        self.after = vec[vec[i64]]([vec[i64](indices) for indices in after])
        return any(before)

    def _widen(self, first: Task, lag: int, second: Task) -> None:
        """An arc of the whole duration lets the store see a cycle, which this rule would walk."""
        length = first.duration.min
        present = first.presence.min == 1 and second.presence.min == 1
        if present and lag < length and length > 0 and second.duration.min > 0:
            self.store.require(self.store.add_precedence(first.start, length, second.start))

    def earliest_start(self, span: Span) -> i64:
        known = self.after[span.index] if span.mirrored else self.before[span.index]
        self.store.spend(2 * len(known) * self.tree.height)
        self._include(span, known, True)
        start = super().earliest_start(span)
        self._include(span, known, False)
        return start

    def _include(self, span: Span, known: vec[i64], present: bool) -> None:
        """Put in the tree, or take out again, the known predecessors that were not detected."""
        timelines = self.timelines
        spans = timelines.behind if span.mirrored else timelines.ahead
        for index in known:
            other = spans[index]
            if timelines.playing[index] and other.energy and other.lst >= span.ect:
                if present:
                    self.tree.insert(other.rank, other.d, other.ect)
                else:
                    self.tree.insert(other.rank, 0, NOTHING)
