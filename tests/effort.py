"""Limits on work, polls and lines run. Unlike time, they are the same on any machine."""

import sys
from contextlib import contextmanager
from unittest.mock import patch

from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted

WIDE = 10**9


class WorkLimit(Clock):
    """Stops a run after so much work."""

    def __init__(self, store, work):
        super().__init__()
        self.store, self.work = store, work

    def poll(self):
        if self.store.work > self.work:
            raise Interrupted


class Polls(Clock):
    """Stops a run after so many polls, loading included."""

    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def poll(self):
        self.polls -= 1
        if self.polls < 0:
            raise Interrupted


def polls_for_a_clock(polls):
    """Within it, `pyfz.solve` stops after so many polls."""
    return patch("pyfz.api.Clock", lambda _seconds: Polls(polls))


@contextmanager
def at_most(lines):
    """Fail once so many lines of Python have run. Compiled code has none, so it is not seen."""

    def trace(frame, event, argument):
        nonlocal lines
        lines -= 1
        assert lines > 0, f"still running in {frame.f_code.co_qualname}"
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(previous)
