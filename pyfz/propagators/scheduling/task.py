"""A task on one resource."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.window import Window

UNFIT: Final = LIMIT


@final
class Task:
    """Occupies `use` over `[start, start + duration)` if `presence` is 1.

    The integers are a copy of the bounds, kept by `Resource.refresh`. Rules reason on the least
    duration and use: whatever the task becomes, it covers that.
    """

    def __init__(self, start: IntVar, duration: IntVar, use: IntVar, presence: IntVar) -> None:
        self.start = start
        self.duration = duration
        self.use = use
        self.presence = presence
        self.rigid = duration.is_fixed() and use.is_fixed() and presence.min == 1
        self.window: Window | None = None  # where it can start, while it may be absent
        self.est: i64 = 1
        self.lst: i64 = 0
        self.d: i64 = 0
        self.r: i64 = 0
        self.height: i64 = 0  # `r` if the task is surely present, else 0
        self.fit_est: i64 = UNFIT  # the starts that the time-table last found room for
        self.fit_lst: i64 = UNFIT
        self.checked = False  # the soft sweep has nothing to do for its bounds as they are
        self.first_segment: i64 = 0  # where in the profile its bounds were last found
        self.last_segment: i64 = 0

    def variables(self) -> list[IntVar]:
        return [self.start] if self.rigid else [self.start, self.duration, self.use, self.presence]

    def may_load(self) -> bool:
        """Whether the task can still take anything from the resource."""
        return self.presence.max == 1 and self.duration.max > 0 and self.use.max > 0

    def is_fixed(self) -> bool:
        """Whether its load is known for good."""
        if self.rigid:
            return self.start.is_fixed()
        return not self.may_load() or (
            self.presence.min == 1
            and self.start.is_fixed()
            and self.duration.is_fixed()
            and self.use.is_fixed()
        )

    def start_from(self, time: i64) -> bool:
        """If present, the task starts no earlier. An absent task's start is free."""
        if self.rigid or self.presence.min == 1:
            return self.start.set_min(time)
        return self._confine(time, self.start.max)

    def start_by(self, time: i64) -> bool:
        """If present, the task starts no later."""
        if self.rigid or self.presence.min == 1:
            return self.start.set_max(time)
        return self._confine(self.start.min, time)

    def _confine(self, low: i64, high: i64) -> bool:
        if low > high or self.presence.max == 0:
            return self.presence.set_max(0)
        return self.window is None or self.window.narrow(low, high)
