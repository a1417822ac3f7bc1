"""Overload checking, for cumulative resources and for machines."""

from typing import final

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.theta_tree import ThetaTree
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class Overload(Rule):
    """Fail if a set of tasks has more energy than `capacity * (lct - est)`.

    Source: Wolf and Schrader 2005, on Vilim's theta tree. Cost: O(n log n).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.tree = ThetaTree(self.tasks)
        self.symmetric = True

    def filter(self, timeline: Timeline) -> bool:
        tree, capacity = self.tree, timeline.capacity
        timeline.by_est()
        by_lct = timeline.by_lct()
        tree.clear(timeline.size)
        self.store.spend(timeline.size * tree.height)
        for k in range(timeline.size):
            span = by_lct[k]
            if span.energy:
                tree.insert(span.rank, span.energy, capacity * span.est + span.energy)
                if tree.root.envelope > capacity * span.lct:
                    return False
        return True
