"""Integer variables. A Boolean is a variable over 0..1."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, pop, vec
from mypy_extensions import i64, u8

from pyfz.core.arcs import Arc, Difference
from pyfz.core.integers import LIMIT, Ranges, complement
from pyfz.core.queue import NOBODY, Queue
from pyfz.core.trail import NEW_GAP, OLD_MAX, OLD_MIN, Trail

# Events that wake a propagator.
MIN: Final = 1
MAX: Final = 2
BOUNDS: Final = 3
HOLE: Final = 4
DOMAIN: Final = 7
FIXED: Final = 8

NARROW: Final = 256


@final
class IntVar:
    """A domain held as two bounds and a list of gaps, so that its width costs nothing.

    Every method that narrows the domain returns False if that would leave it empty.
    Gaps are disjoint but may touch, and stay in the list once the bounds have passed them. The list
    is sorted, unless the variable began `NARROW`: then its gaps are found by a mark for each value.
    """

    def __init__(self, trail: Trail, queue: Queue, index: i64, low: i64, high: i64) -> None:
        self.min = low
        self.max = high
        self.gaps = vec[i64]()  # first and last missing value of each gap
        self.origin = low - 1  # the value of the first mark
        self.marks = vec[u8]()  # made with the first gap
        self.width = high - low + 3 if high - low < NARROW else i64(0)
        self.index = index
        self.trail = trail
        self.queue = queue
        self.min_stamp: i64 = 0
        self.max_stamp: i64 = 0
        self.events: i64 = 0  # not yet passed on to the watchers
        self.cause: i64 = NOBODY  # the propagator behind all those events
        self.hops: i64 = 0  # the length of the chain of differences that set `min`
        self.landmark: i64 = NOBODY  # a variable on that chain: see `follow`
        self.successors = vec[Arc]()
        self.predecessors = vec[Arc]()
        self.on_rise = vec[Difference]()  # those that a larger `min` makes tighter
        self.on_fall = vec[Difference]()
        self.on_min = vec[i64]()
        self.on_max = vec[i64]()
        self.on_hole = vec[i64]()
        self.on_fixed = vec[i64]()

    def __repr__(self) -> str:
        return f"IntVar({self.ranges()})"

    def is_fixed(self) -> bool:
        return self.min == self.max

    def magnitude(self) -> int:
        """The largest absolute value, as an exact integer for overflow checks."""
        return int(max(-self.min, self.max))

    def contains(self, value: i64) -> bool:
        if value < self.min or value > self.max:
            return False
        if len(self.marks):
            return self.marks[value - self.origin] == 0
        return len(self.gaps) == 0 or self._past_gaps(value) == value

    def next_value(self, value: i64) -> i64:
        """The least value of the domain from `value` on, or something above `max`."""
        if value <= self.min:
            return self.min
        return value if value >= self.max or len(self.gaps) == 0 else self._past_gaps(value)

    def previous_value(self, value: i64) -> i64:
        """The greatest value of the domain up to `value`, or something below `min`."""
        if value >= self.max:
            return self.max
        return value if value <= self.min else self._before_gaps(value)

    def run_end(self, value: i64) -> i64:
        """The last of the consecutive values that begin at `value`, itself in the domain."""
        if len(self.gaps) == 0:
            return self.max
        if self.width:
            while value < self.max and self.marks[value + 1 - self.origin] == 0:
                value += 1
            return value
        k = self._gap_from(value)
        return min(self.max, self.gaps[k] - 1) if k < len(self.gaps) else self.max

    def size(self) -> i64:
        size = self.max - self.min + 1
        gaps = self.gaps
        if size > 2:
            for k in range(0, len(gaps), 2):
                if self.min < gaps[k] < self.max:
                    size -= gaps[k + 1] - gaps[k] + 1
        return size

    def nth_value(self, n: i64) -> i64:
        """The value with `n` smaller ones in the domain."""
        low = self.min
        while (high := self.run_end(low)) < min(low + n, self.max):
            n -= high - low + 1
            low = self.next_value(high + 1)
        return low + n

    def ranges(self) -> Ranges:
        ranges: Ranges = []
        low = self.min
        while low <= self.max:
            high = self.run_end(low)
            ranges.append((low, high))
            low = self.next_value(high + 1)
        return ranges

    def set_min(self, value: i64) -> bool:
        if value <= self.min:
            return True
        if value > self.max:
            return False
        if self.min_stamp != self.trail.stamp:
            self.min_stamp = self.trail.stamp
            self.trail.record(OLD_MIN, self.index, self.min)
        self.min = self._past_gaps(value) if len(self.gaps) else value
        self.hops = 0
        self._notify(MIN)
        return True

    def chain(self) -> i64:
        """How many differences in a row pushed `min` to where it is, on this level."""
        return self.hops if self.min_stamp == self.trail.stamp else i64(0)

    def follow(self, leader: IntVar, value: i64) -> bool:
        """As `set_min`, where all solutions have `self - leader >= value - leader.min`.

        A chain of such pushes that comes back to a variable has gone round a positive cycle, and
        fails at once instead of walking the domains. Each chain remembers one of its variables,
        and takes a new one whenever its length doubles, as in Brent's cycle detection.
        """
        if value <= self.min:
            return True
        hops = leader.chain()
        landmark = leader.landmark if hops & (hops - 1) else leader.index
        if landmark == self.index or not self.set_min(value):
            return False
        if self.min == value:
            self.hops, self.landmark = hops + 1, landmark
        return True

    def set_max(self, value: i64) -> bool:
        if value >= self.max:
            return True
        if value < self.min:
            return False
        if self.max_stamp != self.trail.stamp:
            self.max_stamp = self.trail.stamp
            self.trail.record(OLD_MAX, self.index, self.max)
        self.max = self._before_gaps(value) if len(self.gaps) else value
        self._notify(MAX)
        return True

    def fix(self, value: i64) -> bool:
        return self.set_min(value) and self.set_max(value)

    def remove(self, value: i64) -> bool:
        if not self.contains(value):
            return True
        if value == self.min or value == self.max:
            return self.set_min(value + 1) if value == self.min else self.set_max(value - 1)
        self._open_gap(value, value)
        return True

    def remove_range(self, low: i64, high: i64) -> bool:
        if low > high or high < self.min or low > self.max:
            return True
        if low <= self.min:
            return self.set_min(high + 1)
        if high >= self.max:
            return self.set_max(low - 1)
        low = self._past_gaps(low)
        while low <= high:
            last = high if low == high else min(high, self.run_end(low))
            self._open_gap(low, last)
            low = self._past_gaps(last + 1)
        return True

    def restrict(self, ranges: Ranges) -> bool:
        """Keep only the values in `ranges`."""
        return all(self.remove_range(max(low, -LIMIT), high) for low, high in complement(ranges))

    def watch(self, propagator: i64, events: i64) -> None:
        if events & MIN:
            self.on_min = append(self.on_min, propagator)
        if events & MAX:
            self.on_max = append(self.on_max, propagator)
        if events & HOLE:
            self.on_hole = append(self.on_hole, propagator)
        if events & FIXED and events & BOUNDS != BOUNDS:
            self.on_fixed = append(self.on_fixed, propagator)

    def close_gap(self, position: i64) -> None:
        """Undo `_open_gap`."""
        gaps = self.gaps
        if self.width:
            self._mark(gaps[position], gaps[position + 1], 0)
        for k in range(position, len(gaps) - 2):
            gaps[k] = gaps[k + 2]
        self.gaps = pop(pop(gaps)[0])[0]

    def _open_gap(self, low: i64, high: i64) -> None:
        position = len(self.gaps) if self.width else self._gap_from(low)
        if self.width:
            self._mark(low, high, 1)
        gaps = append(append(self.gaps, 0), 0)
        for k in range(len(gaps) - 1, position + 1, -1):
            gaps[k] = gaps[k - 2]
        gaps[position] = low
        gaps[position + 1] = high
        self.gaps = gaps
        self.trail.record(NEW_GAP, self.index, position)
        self._notify(HOLE)

    def _mark(self, low: i64, high: i64, mark: u8) -> None:
        if len(self.marks) == 0:
            self.marks = vec[u8]([0] * int(self.width))
        for value in range(low, high + 1):
            self.marks[value - self.origin] = mark

    def _gap_from(self, value: i64) -> i64:
        """The position of the first gap that does not end before `value`."""
        gaps = self.gaps
        low: i64 = 0
        high: i64 = len(gaps) >> 1
        while low < high:
            middle = (low + high) >> 1
            if gaps[2 * middle + 1] < value:
                low = middle + 1
            else:
                high = middle
        return 2 * low

    def _past_gaps(self, value: i64) -> i64:
        if len(self.marks):
            while self.marks[value - self.origin]:
                value += 1
            return value
        gaps = self.gaps
        k = self._gap_from(value)
        while k < len(gaps) and gaps[k] <= value:
            value = gaps[k + 1] + 1
            k += 2
        return value

    def _before_gaps(self, value: i64) -> i64:
        if len(self.marks):
            while self.marks[value - self.origin]:
                value -= 1
            return value
        gaps = self.gaps
        k = self._gap_from(value)
        while 0 <= k < len(gaps) and gaps[k] <= value <= gaps[k + 1]:
            value = gaps[k] - 1
            k -= 2
        return value

    def _notify(self, event: i64) -> None:
        queue = self.queue
        queue.changes += 1
        if self.events == 0:
            self.cause = queue.running
            queue.changed.push(self.index)
        elif self.cause != queue.running:
            self.cause = NOBODY
        self.events |= event
