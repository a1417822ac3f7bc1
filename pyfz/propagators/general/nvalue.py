"""`nvalue`: how many different values are taken."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.scheduling.order import count_up_to, insertion_sort


@final
class DistinctValues(Propagator):
    """The number is at least that of the fixed values, plus items that cannot share any value.

    Say 1 is taken, and three items lie in 2..3, 3..4 and 6..7: at least two more values are needed.
    If no more are allowed, an item outside those ranges must repeat a fixed value. The number is at
    most that of the fixed values plus the open items, and there they must all be new.

    Source: Beldiceanu 2001, with the fixed values apart. Cost: O(n) for each open item, at worst.
    """

    def __init__(self, number: IntVar, items: list[IntVar]) -> None:
        super().__init__("nvalue", [number, *items], DOMAIN, SWEEP)
        self.number = number
        self.items = vec[IntVar](items)
        self.order = vec[i64](list(range(len(items))))  # by upper bound
        self.keys = filled(len(items))
        self.taken = filled(len(items))  # the fixed values, increasing
        self.size: i64 = 0
        self.lows = filled(len(items))  # ranges that each must hold a new value
        self.highs = filled(len(items))
        self.ranges: i64 = 0
        self.cost = 8 + 6 * len(items)

    def propagate(self) -> bool:
        loose, number = self._read(), self.number
        least, most = self.size + self.ranges, self.size + loose
        if not (number.set_min(least) and number.set_max(most)):
            return False
        repeating, fresh = number.max == least, number.min == most
        if not (loose and (repeating or fresh)):
            return True
        for k in range(len(self.items)):
            item = self.items[k]
            if self.keys[k] == LIMIT or item.is_fixed():
                continue
            if not (self._repeat(item) if repeating else self._avoid(item)):
                return False
        return True

    def _read(self) -> i64:
        """Returns how many items are open. The key of a fixed item becomes LIMIT."""
        items, keys, taken = self.items, self.keys, self.taken
        for k in range(len(items)):
            keys[k] = items[k].max
        self.store.spend(insertion_sort(self.order, keys, len(items)))
        self.size = self.ranges = 0
        for k in self.order:
            if items[k].is_fixed() and (self.size == 0 or taken[self.size - 1] < keys[k]):
                taken[self.size] = keys[k]
                self.size += 1
        loose: i64 = 0
        for k in self.order:
            item = items[k]
            if item.is_fixed():
                keys[k] = LIMIT
                continue
            keys[k], loose = 0, loose + 1
            apart = self.ranges == 0 or self.highs[self.ranges - 1] < item.min
            if apart and not self._can_repeat(item):
                self.lows[self.ranges], self.highs[self.ranges] = item.min, item.max
                self.ranges += 1
        return loose

    def _can_repeat(self, item: IntVar) -> bool:
        k = count_up_to(self.taken, self.size, item.min - 1)
        while k < self.size and self.taken[k] <= item.max:
            if item.contains(self.taken[k]):
                return True
            k += 1
        return False

    def _repeat(self, item: IntVar) -> bool:
        """Keep only the fixed values, and those within the ranges."""
        k = count_up_to(self.taken, self.size, item.min - 1)
        j = count_up_to(self.highs, self.ranges, item.min - 1)
        gone = item.min
        while gone <= item.max and (k < self.size or j < self.ranges):
            if j == self.ranges or (k < self.size and self.taken[k] < self.lows[j]):
                low = high = self.taken[k]
                k += 1
            else:
                low, high = self.lows[j], self.highs[j]
                j += 1
            self.store.work += 4
            if not item.remove_range(gone, low - 1):
                return False
            gone = max(gone, high + 1)
        return item.set_max(gone - 1)

    def _avoid(self, item: IntVar) -> bool:
        self.store.work += self.size
        for k in range(self.size):
            if not item.remove(self.taken[k]):
                return False
        return True
