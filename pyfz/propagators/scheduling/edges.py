"""Edge finding on theta trees, which machines and hard and soft resources share."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.theta_tree import NOTHING, ThetaTree
from pyfz.propagators.scheduling.timeline import Timeline

NO_EDGE: Final = -1


@final
class Edges:
    """Finds for each task the largest set, of all tasks that end by some date, that it outlasts.

    Say A and B fill [0, 10) but for 2 units, and C needs 3 from date 0 on. Then C ends after both.
    Source: Vilim 2004 and 2009, on the theta-lambda tree. Cost: O(n log n).
    """

    def __init__(self, tasks: i64) -> None:
        self.tree = ThetaTree(tasks)
        self.offsets = filled(tasks)  # by rank: the area before that est
        self.areas = filled(tasks)  # by position in the order by lct: the area before that lct
        self.positions = filled(tasks)  # by rank: the last position that it outlasts, or NO_EDGE
        self.envelopes = filled(tasks)  # by rank: that of the set which it outlasts

    def measure(self, timeline: Timeline) -> None:
        """Fill `offsets` and `areas` for a hard resource."""
        by_est, by_lct, capacity = timeline.by_est(), timeline.by_lct(), timeline.capacity
        for k in range(timeline.size):
            self.offsets[k], self.areas[k] = capacity * by_est[k].est, capacity * by_lct[k].lct

    def detect(self, timeline: Timeline) -> bool:
        """Returns False if some set does not fit its window."""
        tree, offsets, size = self.tree, self.offsets, timeline.size
        by_est, by_lct = timeline.by_est(), timeline.by_lct()
        tree.clear(size)
        timeline.both.resource.store.spend(3 * size * tree.height)
        for k in range(size):
            span = by_est[k]
            self.positions[k] = NO_EDGE
            tree.fill(k, span.d * span.r, offsets[k] + span.d * span.r, span.energy == 0)
        tree.build()
        root = tree.root
        for position in range(size - 1, -1, -1):
            last, area = by_lct[position], self.areas[position]
            if last.energy == 0:
                continue
            if root.envelope > area:
                return False
            while root.gray_envelope > area:
                leaf = tree.responsible_leaf()
                self.positions[leaf], self.envelopes[leaf] = position, root.envelope
                tree.set_gray(leaf, 0, NOTHING)
            tree.set_gray(last.rank, last.energy, offsets[last.rank] + last.energy)
        return True


@final
class Adjustments:
    """The strongest new start that each edge gives, where tasks can share the resource.

    Source: Vilim 2009. Cost: O(n log n) for each distinct use among the tasks that have an edge.
    """

    def __init__(self, tasks: i64) -> None:
        self.edges = Edges(tasks)
        self.reduced = ThetaTree(tasks)  # envelopes under the area less one use
        self.updates = filled(tasks)  # by position: the start that follows

    def push(self, timeline: Timeline) -> bool:
        """The offsets and the areas of `edges` must be filled."""
        spans, positions = timeline.by_est(), self.edges.positions
        if not self.edges.detect(timeline):
            return False
        for first in range(timeline.size):
            if positions[first] == NO_EDGE:
                continue
            use = spans[first].r
            self._compute_updates(timeline, use)
            for k in range(first, timeline.size):
                if positions[k] != NO_EDGE and spans[k].r == use:
                    if not spans[k].push(self.updates[positions[k]]):
                        return False
                    positions[k] = NO_EDGE
        return True

    def _compute_updates(self, timeline: Timeline, use: i64) -> None:
        edges, reduced, by_lct = self.edges, self.reduced, timeline.by_lct()
        tree = edges.tree
        tree.clear(timeline.size)
        reduced.clear(timeline.size)
        timeline.both.resource.store.spend(4 * timeline.size * tree.height)
        update: i64 = -LIMIT
        for position in range(timeline.size):
            span, area = by_lct[position], edges.areas[position]
            if span.energy:
                envelope, left = edges.offsets[span.rank] + span.energy, area - use * span.lct
                tree.insert(span.rank, span.energy, envelope)
                reduced.insert(span.rank, span.energy, envelope - use * span.est)
                if reduced.root.envelope > left:
                    slack = area - tree.envelope_up_to(reduced.last_leaf_above(left))
                    update = max(update, span.lct - slack // use)
            self.updates[position] = update
