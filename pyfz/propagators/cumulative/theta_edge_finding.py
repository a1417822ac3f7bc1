"""Edge finding on theta trees."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.propagators.scheduling.edges import EdgeDetector
from pyfz.propagators.scheduling.theta_tree import ThetaTree
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable

NO_EDGE: Final = -1


@final
class ThetaEdgeFinding(EdgeDetector):
    """The rule of `EdgeFinding`, with the strongest adjustment found in a single call.

    Source: Vilim 2009 (De Clercq 2012, 2.2.2). Cost: O(k n log n) for k distinct uses.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.reduced = ThetaTree(self.tasks)  # envelopes under the capacity less one use
        self.edges = filled(self.tasks)  # by rank: the last position by lct that it outlasts
        self.updates = filled(self.tasks)  # by that position: the start that follows

    def outlasts(self, span: Span, position: i64, envelope: i64) -> bool:
        self.edges[span.rank] = position
        return True

    def filter(self, timeline: Timeline) -> bool:
        by_est, edges = timeline.by_est(), self.edges
        for k in range(timeline.size):
            edges[k] = NO_EDGE
        if not self.detect(timeline):
            return False
        for k in range(timeline.size):
            if edges[k] == NO_EDGE:
                continue
            use = by_est[k].r
            self._compute_updates(timeline, use)
            for j in range(k, timeline.size):
                if edges[j] != NO_EDGE and by_est[j].r == use:
                    if not by_est[j].push(self.updates[edges[j]]):
                        return False
                    edges[j] = NO_EDGE
        return True

    def _compute_updates(self, timeline: Timeline, use: i64) -> None:
        tree, reduced, by_lct = self.tree, self.reduced, timeline.by_lct()
        capacity, left = timeline.capacity, timeline.capacity - use
        tree.clear(timeline.size)
        reduced.clear(timeline.size)
        self.store.spend(4 * timeline.size * tree.height)
        update: i64 = -LIMIT
        for k in range(timeline.size):
            span = by_lct[k]
            if span.energy:
                tree.insert(span.rank, span.energy, capacity * span.est + span.energy)
                reduced.insert(span.rank, span.energy, left * span.est + span.energy)
                if reduced.root.envelope > left * span.lct:
                    envelope = tree.envelope_up_to(reduced.last_leaf_above(left * span.lct))
                    update = max(update, ceil_div(envelope - left * span.lct, use))
            self.updates[k] = update
