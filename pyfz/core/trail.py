"""The log of changes that backtracking undoes."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

# What an entry undoes. Its tag holds this in the low bits, and the index of the subject above.
OLD_MIN: Final = 0
OLD_MAX: Final = 1
NEW_GAP: Final = 2
NEW_ARC: Final = 3
OLD_VALUE: Final = 4
RETIRED: Final = 5
KIND_BITS: Final = 3
KIND_MASK: Final = 7


@final
class Trail:
    """Pairs of a tag and a value. `stamp` changes with the level, so that one save a level does."""

    def __init__(self) -> None:
        self.entries = vec[i64]()
        self.top: i64 = 0
        self.stamp: i64 = 0

    def record(self, kind: i64, index: i64, value: i64) -> None:
        top = self.top
        if top == len(self.entries):
            self.entries = append(append(self.entries, 0), 0)
        entries = self.entries
        entries[top] = index << KIND_BITS | kind
        entries[top + 1] = value
        self.top = top + 2


@final
class Reversible:
    """An integer that returns to its earlier value on backtracking. See `Store.reversible`."""

    def __init__(self, trail: Trail, index: i64, value: i64) -> None:
        self.trail = trail
        self.index = index
        self.value = value
        self.stamp: i64 = 0

    def set(self, value: i64) -> None:
        if value != self.value:
            if self.stamp != self.trail.stamp:
                self.stamp = self.trail.stamp
                self.trail.record(OLD_VALUE, self.index, self.value)
            self.value = value
