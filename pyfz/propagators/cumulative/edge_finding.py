"""Quadratic edge finding."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class EdgeFinding(Rule):
    """A task that does not fit among a set of tasks ends after them all, which delays its start.

    If `e(S + i) > C * (lct(S) - est(S + i))`, then for each `T` in `S` with
    `rest = e(T) - (C - r_i) * (lct(T) - est(T)) > 0`: `est_i >= est(T) + ceil(rest / r_i)`.
    Trying as `T` only the densest and the tightest task interval reaches the same fixpoint.

    Source: Kameugne, Fotso, Scott and Ngo-Kateu 2011 (De Clercq 2012, 2.2.2). Cost: O(n^2).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.energies = filled(self.tasks)  # by rank: of the task interval from that est
        self.updates = filled(self.tasks)  # by rank: the start, should an edge be found

    def filter(self, timeline: Timeline) -> bool:
        by_est, by_lct, size = timeline.by_est(), timeline.by_lct(), timeline.size
        for k in range(size):
            self.updates[k] = by_est[k].est
        for k in range(size):
            end = by_lct[k].lct
            if k + 1 == size or by_lct[k + 1].lct > end:
                self.store.spend(4 * size)
                self._try_densest(by_est, size, timeline.capacity, end)
                if not self._try_tightest(by_est, size, timeline.capacity, end):
                    return False
        return True

    def _try_densest(self, by_est: vec[Span], size: i64, capacity: i64, end: i64) -> None:
        energy: i64 = 0
        densest: i64 = 0
        begin = end - 1
        for k in range(size - 1, -1, -1):
            span = by_est[k]
            if span.lct <= end and span.energy:
                energy += span.energy
                # The products can pass 64 bits. Rounding could only pick a weaker interval.
                if float(energy) * float(end - begin) > float(densest) * float(end - span.est):
                    densest, begin = energy, span.est
            elif densest:
                self._note(k, span, begin, densest - (capacity - span.r) * (end - begin))
            self.energies[k] = energy

    def _try_tightest(self, by_est: vec[Span], size: i64, capacity: i64, end: i64) -> bool:
        least: i64 = LIMIT
        begin = end
        for k in range(size):
            span = by_est[k]
            if span.est >= end:
                break
            slack = capacity * (end - span.est) - self.energies[k]
            if slack < 0:
                return False
            if slack < least:
                least, begin = slack, span.est
            if span.lct > end or span.energy == 0:
                self._note(k, span, begin, span.r * (end - begin) - least)
                if (span.ect >= end or least < span.d * span.r) and not span.push(self.updates[k]):
                    return False
        return True

    def _note(self, rank: i64, span: Span, begin: i64, rest: i64) -> None:
        if rest > 0 and rest > span.r * (self.updates[rank] - begin):
            self.updates[rank] = max(self.updates[rank], begin + ceil_div(rest, span.r))
