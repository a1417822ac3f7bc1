"""The surplus energy of task intervals."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.soft.rule import SoftRule
from pyfz.propagators.soft.supply import Supply


@final
class ObjectiveEnergy(SoftRule):
    """The tasks that lie wholly in an interval must be paid for, and leave only so much to others.

    Their surplus raises the total and the costs. Another task cannot start where its overlap and
    that surplus, priced together, are more than the total admits.

    Source: De Clercq 2012, propositions 5 and 6, rules 7 to 10, 12 and 13, priced by `Supply`.
    Cost: O(n^2 p), and O(n) more for each interval with less slack than the largest task.
    """

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        by_est, by_lct, size = timeline.by_est(), timeline.by_lct(), timeline.size
        largest: i64 = 0
        for k in range(size):
            largest = max(largest, by_est[k].d * by_est[k].r)
        for k in range(size):
            end = by_lct[k].lct
            if k + 1 == size or by_lct[k + 1].lct > end:
                self.store.spend(4 * size)
                if not self._try_begins(supply, by_est, size, end, largest):
                    return False
        return True

    def _try_begins(
        self, supply: Supply, by_est: vec[Span], size: i64, end: i64, largest: i64
    ) -> bool:
        energy: i64 = 0
        for k in range(size - 1, -1, -1):
            begin = by_est[k].est
            if by_est[k].lct <= end:
                energy += by_est[k].energy
            if energy == 0 or (k > 0 and by_est[k - 1].est == begin):
                continue
            supply.open(begin, end)
            slack = supply.require(energy, self.soft.paid + self.soft.budget)
            if slack < 0 or (slack < largest and not self._push(by_est, k, size, end, slack)):
                return False
        return True

    def _push(self, by_est: vec[Span], first: i64, size: i64, end: i64, slack: i64) -> bool:
        self.store.spend(size - first)
        for k in range(first, size):
            span = by_est[k]
            if span.est >= end:
                break
            counted = span.lct <= end and span.energy > 0
            crowds = not counted and span.r * (min(span.ect, end) - span.est) > slack
            if crowds and not span.push(end - slack // span.r):
                return False
        return True
