"""The base class of the optional rules that reason on intervals of a soft resource."""

from mypy_extensions import i64

from pyfz.core.queue import QUADRATIC
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.throttle import Follower


class SoftRule(Follower):
    """A rule defines `filter` for one direction of time, and is run backwards, then forwards."""

    def __init__(self, sweep: Sweep, priority: i64 = QUADRATIC) -> None:
        super().__init__("rule", sweep, priority)
        self.soft = sweep.soft
        self.timelines = sweep.timelines
        self.tasks: i64 = len(sweep.soft.resource.given)
        self.ahead = Supply(sweep.soft, False)
        self.behind = Supply(sweep.soft, True)

    def estimate(self) -> i64:
        return 8 * self.tasks * (self.tasks if self.priority >= QUADRATIC else i64(20))

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        """Raise earliest starts with `Span.push`. Return False on failure."""
        raise NotImplementedError

    def apply(self) -> bool:
        timelines = self.timelines
        timelines.load()
        self.behind.load()
        self.ahead.load()
        return self.filter(timelines.backward, self.behind) and self.filter(
            timelines.forward, self.ahead
        )
