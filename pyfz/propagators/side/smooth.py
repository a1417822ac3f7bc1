"""`smooth`: few neighbours differ by more than a tolerance (De Clercq, definition 38)."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import InputError
from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, MAX, IntVar


@final
class Jumps:
    """The fewest jumps from one end of the sequence to each item.

    Item `k` is reached in `fewest[k]` jumps at a value in `low[k]..high[k]`, and in one more at any
    other value.
    """

    def __init__(self, items: list[IntVar], tolerance: i64) -> None:
        self.items = vec[IntVar](items)
        self.tolerance = tolerance
        self.fewest = filled(len(items))
        self.low = filled(len(items))
        self.high = filled(len(items))

    def count(self) -> None:
        fewest: i64 = 0
        low, high = self.items[0].min, self.items[0].max
        for k in range(len(self.items)):
            item = self.items[k]
            low = item.next_value(low - self.tolerance)
            high = item.previous_value(high + self.tolerance)
            if low > high:
                fewest, low, high = fewest + 1, item.min, item.max
            self.fewest[k], self.low[k], self.high[k] = fewest, low, high


@final
class Smooth(Propagator):
    """A value goes if the fewest jumps before it and after it together are too many. O(n).

    On domains without holes, every value that is left belongs to a solution.
    """

    def __init__(self, jumps: IntVar, tolerance: i64, items: list[IntVar]) -> None:
        super().__init__("smooth", [jumps, *items])
        self.jumps = jumps
        self.forward = Jumps(items, tolerance)
        self.backward = Jumps(items[::-1], tolerance)
        self.cost = 8 * len(items)

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(self.jumps, MAX)] + [(item, DOMAIN) for item in self.variables[1:]]

    def propagate(self) -> bool:
        forward, backward = self.forward, self.backward
        last: i64 = len(forward.items) - 1
        forward.count()
        if not self.jumps.set_min(forward.fewest[last]):
            return False
        if self.jumps.max >= forward.fewest[last] + 2:
            return True
        backward.count()
        for k in range(last + 1):
            item, mirror = forward.items[k], last - k
            spare = self.jumps.max - forward.fewest[k] - backward.fewest[mirror]
            low, other_low = forward.low[k], backward.low[mirror]
            high, other_high = forward.high[k], backward.high[mirror]
            if spare <= 0:  # the value lies in both ranges
                if not (item.set_min(max(low, other_low)) and item.set_max(min(high, other_high))):
                    return False
            elif spare == 1 and not (  # in either
                item.set_min(min(low, other_low))
                and item.set_max(max(high, other_high))
                and item.remove_range(min(high, other_high) + 1, max(low, other_low) - 1)
            ):
                return False
        return True


def post_smooth(store: Store, jumps: IntVar, tolerance: int, items: list[IntVar]) -> None:
    if tolerance < 0:
        raise InputError(f"smooth: tolerance must not be negative, but is {tolerance}")
    store.require(jumps.set_min(0))
    if items:
        store.post(Smooth(jumps, tolerance, items))
