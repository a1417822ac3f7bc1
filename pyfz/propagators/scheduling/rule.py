"""The base class of the optional rules on a hard resource."""

from mypy_extensions import i64, mypyc_attr

from pyfz.core.queue import QUADRATIC
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.throttle import Follower


@mypyc_attr(allow_interpreted_subclasses=True)
class Rule(Follower):
    """A rule defines `filter` for one direction of time, and is run on both."""

    def __init__(self, timetable: Timetable, priority: i64 = QUADRATIC) -> None:
        super().__init__("rule", timetable, priority)
        self.resource = timetable.resource
        self.timelines = timetable.timelines
        self.tasks: i64 = len(timetable.resource.given)
        self.quadratic = priority >= QUADRATIC
        self.symmetric = False  # one direction finds all that the rule can

    def estimate(self) -> i64:
        size = self.resource.open.value
        return size * (size if self.quadratic else i64(100))

    def filter(self, timeline: Timeline) -> bool:
        """Raise earliest starts with `Span.push`. Return False on failure."""
        raise NotImplementedError

    def apply(self) -> bool:
        timelines = self.timelines
        timelines.load()
        if timelines.forward.size < 2:
            return True
        return self.filter(timelines.forward) and (
            self.symmetric or self.filter(timelines.backward)
        )
