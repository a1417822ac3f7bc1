"""The detection phase of edge finding, which cumulative resources and machines share."""

from mypy_extensions import i64

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.theta_tree import NOTHING, ThetaTree
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


class EdgeDetector(Rule):
    """Finds for each task the largest set, of all tasks that end by some date, that it outlasts.

    Source: Vilim 2004 and 2009, on the theta-lambda tree. Cost: O(n log n).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.tree = ThetaTree(self.tasks)

    def outlasts(self, span: Span, position: i64, envelope: i64) -> bool:
        """`span` ends after the tasks up to `position` by lct, which have this envelope."""
        raise NotImplementedError

    def detect(self, timeline: Timeline) -> bool:
        tree, capacity, size = self.tree, timeline.capacity, timeline.size
        by_est, by_lct = timeline.by_est(), timeline.by_lct()
        tree.clear(size)
        self.store.spend(3 * size * tree.height)
        for k in range(size):
            span = by_est[k]
            energy = span.d * span.r
            tree.fill(k, energy, capacity * span.est + energy, span.energy == 0)
        tree.build()
        root = tree.root
        for position in range(size - 1, -1, -1):
            last = by_lct[position]
            if last.energy == 0:
                continue
            if root.envelope > capacity * last.lct:
                return False
            while root.gray_envelope > capacity * last.lct:
                leaf = tree.responsible_leaf()
                if not self.outlasts(by_est[leaf], position, root.envelope):
                    return False
                tree.set_gray(leaf, 0, NOTHING)
            tree.set_gray(last.rank, last.energy, capacity * last.est + last.energy)
        return True
