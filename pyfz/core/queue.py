"""What is waiting to be propagated: changed variables, and propagators by priority."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled

# Priorities, named after the cost of a call. Cheaper propagators run first.
CONSTANT: Final = 0
LINEAR: Final = 1
SWEEP: Final = 2
LOGLINEAR: Final = 3
QUADRATIC: Final = 4
CUBIC: Final = 5
LAST: Final = 9

NOBODY: Final = -1


@final
class Fifo:
    """A first-in, first-out ring of integers that grows when it is full."""

    def __init__(self) -> None:
        self.items = filled(16)
        self.head: i64 = 0
        self.tail: i64 = 0

    def is_empty(self) -> bool:
        return self.head == self.tail

    def push(self, item: i64) -> None:
        self.items[self.tail] = item
        self.tail = (self.tail + 1) & (len(self.items) - 1)
        if self.tail == self.head:
            self._grow()

    def pop(self) -> i64:
        item = self.items[self.head]
        self.head = (self.head + 1) & (len(self.items) - 1)
        return item

    def _grow(self) -> None:
        size = len(self.items)
        items = filled(2 * size)
        for k in range(size):
            items[k] = self.items[(self.head + k) & (size - 1)]
        self.items, self.head, self.tail = items, 0, size


@final
class Queue:
    """Holds variables and propagators by their index in the store, each at most once."""

    def __init__(self) -> None:
        self.changed = Fifo()
        self.lanes = vec[Fifo]([Fifo() for _ in range(LAST + 1)])
        self.busy_lanes: i64 = 0  # a bit for each lane that is not empty
        self.priority = vec[i64]()
        self.asleep = vec[i64]()  # 0 while a propagator is queued or retired
        self.running: i64 = NOBODY  # the running propagator, if it need not wake itself
        self.changes: i64 = 0

    def enrol(self, priority: i64) -> None:
        self.priority = append(self.priority, priority)
        self.asleep = append(self.asleep, 1)

    def wake(self, index: i64) -> None:
        if self.asleep[index]:
            self.asleep[index] = 0
            priority = self.priority[index]
            self.lanes[priority].push(index)
            self.busy_lanes |= 1 << priority

    def wake_all(self, watchers: vec[i64], cause: i64) -> None:
        for index in watchers:
            if index != cause:
                self.wake(index)

    def take(self) -> i64:
        """The longest waiting propagator of the first busy lane."""
        priority: i64 = 0
        while not self.busy_lanes >> priority & 1:
            priority += 1
        lane = self.lanes[priority]
        index = lane.pop()
        if lane.is_empty():
            self.busy_lanes ^= 1 << priority
        self.asleep[index] = 1
        return index
