"""Edge finding on the available area, with theta trees."""

from typing import final

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.edges import Adjustments
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.soft.rule import SoftRule
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep


@final
class SoftThetaEdgeFinding(SoftRule):
    """The rule of `SoftEdgeFinding`, with the strongest adjustment found in a single call.

    A leaf's offset is `Supply.area_from`, which leaves out an area cost of the leaf's own period.
    Source: De Clercq 2012, 5.1.1.2, after Vilim. Cost: O(k n log n + n log p) for k distinct uses.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(sweep, LOGLINEAR)
        self.adjustments = Adjustments(self.tasks)

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        edges, by_est, by_lct = self.adjustments.edges, timeline.by_est(), timeline.by_lct()
        for k in range(timeline.size):
            edges.offsets[k] = supply.area_from(by_est[k].est)
            edges.areas[k] = supply.area_until(by_lct[k].lct)
        return self.adjustments.push(timeline)
