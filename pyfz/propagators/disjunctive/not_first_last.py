"""Not-first and not-last."""

from typing import final

from mypy_extensions import i64

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.theta_tree import ThetaTree
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class NotFirstLast(Rule):
    """If `est(S) + d(S) > lst_i`, then `i` is not last: it ends by the greatest `lst` in `S`.

    On the backward timeline this is not-first. Source: Vilim 2004. Cost: O(n log n).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.tree = ThetaTree(self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        tree, size = self.tree, timeline.size
        timeline.by_est()
        by_lct, by_lst = timeline.by_lct(), timeline.by_lst()
        tree.clear(size)
        self.store.spend(2 * size * tree.height)
        j: i64 = 0
        latest: i64 = 0
        for k in range(size):
            span = by_lct[k]
            while j < size and by_lst[j].lst < span.lct:
                other = by_lst[j]
                if other.energy:
                    tree.insert(other.rank, other.d, other.ect)
                    latest = other.lst
                j += 1
            if (
                tree.root.envelope > span.lst
                and tree.envelope_without(span.rank) > span.lst
                and not span.pull(latest)
            ):
                return False
        return True
