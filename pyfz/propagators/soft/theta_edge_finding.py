"""Edge finding on the available area, with theta trees."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.theta_tree import NOTHING, ThetaTree
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.soft.rule import SoftRule
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep

NO_EDGE: Final = -1


@final
class ThetaEdgeFinding(SoftRule):
    """The rule of `EdgeFinding`, with the strongest adjustment found in a single call.

    A leaf's offset is `Supply.area_from`, which leaves out an area cost of the leaf's own period.
    Source: De Clercq 2012, 5.1.1.2, after Vilim. Cost: O(k n log n + n log p) for k distinct uses.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(sweep, LOGLINEAR)
        self.tree = ThetaTree(self.tasks)
        self.reduced = ThetaTree(self.tasks)  # envelopes under the area less one use
        self.offsets = filled(self.tasks)  # by rank: the area before that est
        self.edges = filled(self.tasks)  # by rank: the last position by lct that it outlasts
        self.areas = filled(self.tasks)  # by position: the area before that lct
        self.updates = filled(self.tasks)  # by position: the start that follows

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        spans, edges = timeline.by_est(), self.edges
        if not self._detect(timeline, supply):
            return False
        for first in range(timeline.size):
            if edges[first] != NO_EDGE:
                self._compute_updates(timeline, spans[first].r)
                for k in range(first, timeline.size):
                    position = edges[k]
                    if position == NO_EDGE or spans[k].r != spans[first].r:
                        continue
                    edges[k] = NO_EDGE
                    if not spans[k].push(self.updates[position]):
                        return False
        return True

    def _detect(self, timeline: Timeline, supply: Supply) -> bool:
        tree, offsets, size = self.tree, self.offsets, timeline.size
        by_est, by_lct = timeline.by_est(), timeline.by_lct()
        tree.clear(size)
        self.store.spend(4 * size * tree.height)
        for k in range(size):
            span = by_est[k]
            self.edges[k] = NO_EDGE
            self.areas[k] = supply.area_until(by_lct[k].lct)
            offsets[k] = supply.area_from(span.est)
            tree.fill(k, span.d * span.r, offsets[k] + span.d * span.r, span.energy == 0)
        tree.build()
        for position in range(size - 1, -1, -1):
            last, area = by_lct[position], self.areas[position]
            if last.energy:
                if tree.root.envelope > area:
                    return False
                while tree.root.gray_envelope > area:
                    leaf = tree.responsible_leaf()
                    self.edges[leaf] = position
                    tree.set_gray(leaf, 0, NOTHING)
                tree.set_gray(last.rank, last.energy, offsets[last.rank] + last.energy)
        return True

    def _compute_updates(self, timeline: Timeline, use: i64) -> None:
        tree, reduced, by_lct = self.tree, self.reduced, timeline.by_lct()
        tree.clear(timeline.size)
        reduced.clear(timeline.size)
        self.store.spend(4 * timeline.size * tree.height)
        update: i64 = -LIMIT
        for position in range(timeline.size):
            span, area = by_lct[position], self.areas[position]
            if span.energy:
                envelope, left = self.offsets[span.rank] + span.energy, area - use * span.lct
                tree.insert(span.rank, span.energy, envelope)
                reduced.insert(span.rank, span.energy, envelope - use * span.est)
                if reduced.root.envelope > left:
                    slack = area - tree.envelope_up_to(reduced.last_leaf_above(left))
                    update = max(update, span.lct - slack // use)
            self.updates[position] = update
