"""Detectable precedences."""

from mypy_extensions import i64

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.theta_tree import ThetaTree
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.scheduling.timetable import Timetable


class Detectable(Rule):
    """With `S` the tasks `j` where `ect_i > lst_j`, which must all come first: `est_i >= ect(S)`.

    Source: Vilim 2004. Cost: O(n log n).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.tree = ThetaTree(self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        tree, size = self.tree, timeline.size
        timeline.by_est()
        by_ect, by_lst = timeline.by_ect(), timeline.by_lst()
        tree.clear(size)
        self.store.spend(size * tree.height)
        j: i64 = 0
        for k in range(size):
            span = by_ect[k]
            while j < size and by_lst[j].lst < span.ect:
                if by_lst[j].energy:
                    tree.insert(by_lst[j].rank, by_lst[j].d, by_lst[j].ect)
                j += 1
            if not span.push(self.earliest_start(span)):
                return False
        return True

    def earliest_start(self, span: Span) -> i64:
        """The tree holds the tasks detected to precede `span`, and perhaps `span` itself."""
        envelope = self.tree.root.envelope
        if envelope > span.est and span.lst < span.ect:
            return self.tree.envelope_without(span.rank)
        return envelope
