"""Quadratic edge finding on the available area."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.soft.rule import SoftRule
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep


@final
class SoftEdgeFinding(SoftRule):
    """A task that does not fit among a set of tasks ends after them all, which delays its start.

    A set's slack is the area of its window, with every cost at its upper bound, less its energy.
    If `S + i` has none within `lct(S)`, then `est_i >= lct(T) - floor(slack(T) / r_i)` for each `T`
    in `S` that leaves too little for `i` to run throughout. It is enough to try as `T` the task
    interval with the least slack, and the one with the least slack for its length.

    Source: De Clercq 2012, 5.1.1.2, after Kameugne et al. Cost: O(n^2 + n log p).
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(sweep)
        self.offsets = filled(self.tasks)  # by rank: the area before that est
        self.slacks = filled(self.tasks)  # by rank: of the task interval from that est
        self.updates = filled(self.tasks)  # by rank: the start, should an edge be found

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        by_est, by_lct, size = timeline.by_est(), timeline.by_lct(), timeline.size
        for k in range(size):
            self.updates[k] = by_est[k].est
            self.offsets[k] = supply.area_from(by_est[k].est)
        for k in range(size):
            end = by_lct[k].lct
            if by_lct[k].energy:
                self.store.spend(4 * size)
                self._scan_back(by_est, size, end, supply.area_until(end))
                if not self._scan_forward(by_est, size, end):
                    return False
        return True

    def _scan_back(self, by_est: vec[Span], size: i64, end: i64, area: i64) -> None:
        """Fill `slacks`, and hold each task to the narrowest interval that begins after it."""
        narrowest: i64 = 1
        length: i64 = 0
        for k in range(size - 1, -1, -1):
            span = by_est[k]
            if span.lct <= end and span.energy:
                area -= span.energy
                slack = area - self.offsets[k]
                # In floats, since only the choice of interval rests on these large products.
                if float(slack) * float(length) < float(narrowest) * float(end - span.est):
                    narrowest, length = slack, end - span.est
            elif narrowest < span.r * length:
                self.updates[k] = max(self.updates[k], end - narrowest // span.r)
            self.slacks[k] = area - self.offsets[k]

    def _scan_forward(self, by_est: vec[Span], size: i64, end: i64) -> bool:
        least: i64 = LIMIT
        for k in range(size):
            span = by_est[k]
            if span.est >= end:
                break
            least = min(least, self.slacks[k])
            if least < 0:
                return False
            if span.lct > end or span.energy == 0:
                if least < span.r * (end - span.est):
                    self.updates[k] = max(self.updates[k], end - least // span.r)
                outlasts = least < span.r * span.d or span.ect >= end
                if outlasts and not span.push(self.updates[k]):
                    return False
        return True
