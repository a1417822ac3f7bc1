"""Edge finding on theta trees."""

from typing import final

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.edges import Adjustments
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class ThetaEdgeFinding(Rule):
    """The rule of `EdgeFinding`, with the strongest adjustment found in a single call.

    Source: Vilim 2009 (De Clercq 2012, 2.2.2). Cost: O(k n log n) for k distinct uses.
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable, LOGLINEAR)
        self.adjustments = Adjustments(self.tasks)

    def filter(self, timeline: Timeline) -> bool:
        self.adjustments.edges.measure(timeline)
        return self.adjustments.push(timeline)
