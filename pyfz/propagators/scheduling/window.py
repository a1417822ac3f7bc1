"""Where an optional task can start, if it is present."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar


@final
class Window(Propagator):
    """Bounds that hold only if the task is present, and make it absent once they cross.

    The start itself cannot take them: an absent task's start is free, and other tasks may share it.
    Say a task of length 3 may go to a machine that is busy until 10. Its window then begins at 10,
    and the machine's rules go on from there, while the start can still be 0 on another machine.

    Source: Laborie and Rogerie 2008.
    """

    def __init__(self, store: Store, start: IntVar, presence: IntVar) -> None:
        super().__init__("window", [start], BOUNDS, CONSTANT)
        self.start = start
        self.presence = presence
        self.low = store.reversible(start.min)
        self.high = store.reversible(start.max)
        self.readers = vec[i64]()  # the propagators to wake

    def tell(self, reader: i64) -> None:
        self.readers = append(self.readers, reader)

    def propagate(self) -> bool:
        if self.presence.is_fixed():
            return self.retire()
        return self.narrow(self.start.min, self.start.max)

    def narrow(self, low: i64, high: i64) -> bool:
        """The presence must be open."""
        if low <= self.low.value and high >= self.high.value:
            return True
        low, high = max(low, self.low.value), min(high, self.high.value)
        if low > high:
            return self.presence.set_max(0)
        self.low.set(low)
        self.high.set(high)
        queue = self.store.queue
        queue.changes += 1
        for reader in self.readers:
            queue.wake(reader)
        return True
