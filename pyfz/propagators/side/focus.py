"""`focus`: the high items lie in few short spells (Petit's FOCUS; De Clercq, definition 39)."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import InputError
from pyfz.core.integers import ceil_div, filled
from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, MAX, IntVar

NEVER: Final = 1 << 60


@final
class Spells:
    """The least room that spells take from one end of the sequence up to each item.

    A finished spell takes the room of `longest` items, and one under way the room of those it has.
    `if_low[k]` and `if_high[k]` are for the two sides of the threshold that item `k` can take.
    """

    def __init__(self, items: list[IntVar], longest: i64, threshold: i64) -> None:
        self.items = vec[IntVar](items)
        self.longest = longest
        self.threshold = threshold
        self.if_low = filled(len(items))
        self.if_high = filled(len(items))

    def measure(self) -> i64:
        """Fill the tables, and return the fewest spells for the whole sequence."""
        longest = self.longest
        room: i64 = 0
        for k in range(len(self.items)):
            item = self.items[k]
            low = ceil_div(room, longest) * longest if item.min <= self.threshold else NEVER
            high = room + 1 if item.max > self.threshold else NEVER
            self.if_low[k], self.if_high[k] = low, high
            room = min(low, high)
        return ceil_div(room, longest)


@final
class Focus(Propagator):
    """An item leaves a side of the threshold on which the spells take too much room. O(n).

    Every value that is left belongs to a solution.
    """

    def __init__(self, items: list[IntVar], spells: IntVar, longest: i64, threshold: i64) -> None:
        super().__init__("focus", [spells, *items])
        self.spells = spells
        self.forward = Spells(items, longest, threshold)
        self.backward = Spells(items[::-1], longest, threshold)
        self.cost = 8 * len(items)

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(self.spells, MAX)] + [(item, BOUNDS) for item in self.variables[1:]]

    def propagate(self) -> bool:
        forward, backward = self.forward, self.backward
        last: i64 = len(forward.items) - 1
        fewest = forward.measure()
        if not self.spells.set_min(fewest):
            return False
        if self.spells.max > fewest:  # changing one item takes at most one more spell
            return True
        backward.measure()
        room, threshold = fewest * forward.longest, forward.threshold
        for k in range(last + 1):
            item = forward.items[k]
            if_low = forward.if_low[k] + backward.if_low[last - k]
            if_high = forward.if_high[k] + backward.if_high[last - k] - 1
            if if_low > room and not item.set_min(threshold + 1):
                return False
            if if_high > room and not item.set_max(threshold):
                return False
        return True


def post_focus(
    store: Store, items: list[IntVar], spells: IntVar, longest: int, threshold: int
) -> None:
    if longest < 1:
        raise InputError(f"focus: longest must be at least 1, but is {longest}")
    store.require(spells.set_min(0))
    if items:
        store.post(Focus(items, spells, min(longest, len(items)), threshold))
