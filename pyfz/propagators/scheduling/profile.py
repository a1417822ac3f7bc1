"""The summed height of the compulsory parts, as a step function that is edited in place."""

from typing import final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.order import count_up_to, walk_to


@final
class Profile:
    """Segment `k` is `[times[k], times[k + 1])` at `heights[k]`. Neighbours differ in height.

    There are `size` segments, from -LIMIT to LIMIT; the first and the last have height 0.
    """

    def __init__(self, tasks: i64) -> None:
        self.times = filled(2 * tasks + 6, LIMIT)
        self.heights = filled(2 * tasks + 6)
        self.areas = filled(2 * tasks + 6)
        self.size: i64 = 1
        self.times[0] = -LIMIT

    def find(self, time: i64, hint: i64) -> i64:
        """The segment that holds `time`, found by walking from segment `hint`."""
        return walk_to(self.times, time, min(hint, self.size - 1))

    def search(self, time: i64) -> i64:
        """The segment that holds `time`, found by bisection."""
        return max(0, count_up_to(self.times, self.size, time) - 1)

    def clear(self) -> None:
        self.size, self.times[1] = 1, LIMIT

    def add(self, begin: i64, end: i64, height: i64, hint: i64) -> i64:
        """Add `height`, which may be negative, over `[begin, end)`. Returns a fresh hint."""
        first = self._cut(begin, hint)
        last = self._cut(end, first)
        heights = self.heights
        for k in range(first, last):
            heights[k] += height
        self._join(last)
        self._join(first)
        return first

    def highest(self, begin: i64, end: i64) -> i64:
        times, heights = self.times, self.heights
        peak: i64 = 0
        k = self.search(begin)
        while times[k] < end:
            peak = max(peak, heights[k])
            k += 1
        return peak

    def lowest(self, begin: i64, end: i64) -> i64:
        times, heights = self.times, self.heights
        k = self.search(begin)
        floor = heights[k]
        while times[k] < end and floor > 0:
            floor = min(floor, heights[k])
            k += 1
        return floor

    def accumulate(self) -> None:
        """Prepare `area_before` for the profile as it is now."""
        times, heights, areas = self.times, self.heights, self.areas
        for k in range(1, self.size):
            areas[k] = areas[k - 1] + heights[k - 1] * (times[k] - times[k - 1])

    def area_before(self, time: i64) -> i64:
        k = self.search(time)
        return self.areas[k] + self.heights[k] * (time - self.times[k])

    def _cut(self, time: i64, hint: i64) -> i64:
        """Make a segment begin at `time`, and return it."""
        k = self.find(time, hint)
        times, heights = self.times, self.heights
        if times[k] == time:
            return k
        for j in range(self.size, k - 1, -1):
            times[j + 1] = times[j]
            heights[j + 1] = heights[j]
        times[k + 1] = time
        self.size += 1
        return k + 1

    def _join(self, k: i64) -> None:
        """Merge segment `k` into the one before if they are equally high."""
        times, heights = self.times, self.heights
        if heights[k] == heights[k - 1]:
            for j in range(k, self.size):
                times[j] = times[j + 1]
                heights[j] = heights[j + 1]
            self.size -= 1
