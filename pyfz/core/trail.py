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
    """A word for each entry: the value in its high half, then the tag, then one more bit.

    That bit is set if the value is too large for half a word, and takes the word before.
    `stamp` changes with the level, so that one save a level does.
    """

    def __init__(self) -> None:
        self.words = vec[i64]()
        self.top: i64 = 0
        self.stamp: i64 = 0
        self.longest_level: i64 = 1 << 16  # words, beyond which a level is worth compacting

    def record(self, kind: i64, index: i64, value: i64) -> None:
        top, word = self.top, (index << KIND_BITS | kind) << 1
        while top + 2 > len(self.words):
            self.words = append(self.words, 0)
        words = self.words
        if -0x80000000 <= value < 0x80000000:
            words[top] = value << 32 | word
            self.top = top + 1
        else:
            words[top], words[top + 1] = value, word | 1
            self.top = top + 2

    def read(self, top: i64) -> tuple[i64, i64, i64, i64]:
        """The kind, index and value of the entry that ends at `top`, and where it begins."""
        word = self.words[top - 1]
        tag, begin = (word & 0xFFFFFFFF) >> 1, top - 1 - (word & 1)
        value = self.words[begin] if word & 1 else word >> 32
        return tag & KIND_MASK, tag >> KIND_BITS, value, begin

    def compact(self, mark: i64) -> None:
        """Keep only the oldest save of each value from `mark` on.

        A level saves a value again each time that search returns to it, and would grow for ever.
        """
        entries: list[tuple[i64, i64, i64]] = []
        while self.top > mark:
            kind, index, value, self.top = self.read(self.top)
            entries.append((kind, index, value))
        saved: set[int] = set()
        for kind, index, value in reversed(entries):
            tag = index << KIND_BITS | kind
            if tag not in saved:
                self.record(kind, index, value)
                if kind == OLD_MIN or kind == OLD_MAX or kind == OLD_VALUE:
                    saved.add(tag)
        self.longest_level = max(self.longest_level, 16 * (self.top - mark))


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
