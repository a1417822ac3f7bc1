"""Edge finding on a machine."""

from typing import final

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.edges import NO_EDGE, Edges
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class MachineEdgeFinding(Rule):
    """If `est(S + i) + d(S + i) > lct(S)`, then `i` comes after all of `S`: `est_i >= ect(S)`.

    A and B last 4 each and lie within [0, 10). C lasts 3 and may start at 0, but the three do not
    fit by 10, so C starts at 8 or later. The rule also fails on an overload.

    Source: Vilim 2004. Cost: O(n log n).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.edges = Edges(self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        edges, spans = self.edges, timeline.by_est()
        edges.measure(timeline)
        if not edges.detect(timeline):
            return False
        for k in range(timeline.size):
            if edges.positions[k] != NO_EDGE and not spans[k].push(edges.envelopes[k]):
                return False
        return True
