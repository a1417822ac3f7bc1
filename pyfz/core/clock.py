# pyfz: interpreted
"""The deadline. This module is never compiled: signal handlers run when the engine calls it."""

import math
import time

from pyfz.core.errors import Interrupted


class Clock:
    def __init__(self, seconds: float | None = None) -> None:
        self.began = time.monotonic()
        self.deadline = math.inf if seconds is None else self.began + seconds

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def poll(self) -> None:
        if time.monotonic() >= self.deadline:
            raise Interrupted
