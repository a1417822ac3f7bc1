# pyfz: interpreted
"""The deadline. This module is never compiled: signal handlers run when the engine calls it."""

import math
import time
from collections.abc import Callable

from pyfz.core.errors import Interrupted


class Clock:
    def __init__(self, seconds: float | None = None) -> None:
        self.began = time.monotonic()
        self.deadline = math.inf if seconds is None else self.began + seconds
        self.is_enough: Callable[[], bool] = bool  # another reason to stop

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def poll(self) -> None:
        if time.monotonic() >= self.deadline or self.is_enough():
            raise Interrupted
