"""Sets of small sums, as rows of bits."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import bit, filled

BITS: Final = 60
WORDS: Final = 16
FULL: Final = (1 << BITS) - 1
MAX_SUM: Final = BITS * WORDS - 1


@final
class Sums:
    """A table of sets. What passes the top of a row may be lost."""

    def __init__(self, rows: i64) -> None:
        self.table = filled(rows * WORDS)
        self.words: i64 = 1
        self.steps: i64 = 0

    def reset(self, top: i64) -> None:
        self.words = top // BITS + 1
        self.steps = 0

    def assign(self, row: i64, low: i64, high: i64) -> None:
        for k in range(self.words):
            start = min(BITS, max(0, low - k * BITS))
            end = min(BITS, max(0, high + 1 - k * BITS))
            self.table[row * WORDS + k] = _ones(end) - _ones(start)

    def copy(self, source: i64, row: i64) -> None:
        for k in range(self.words):
            self.table[row * WORDS + k] = self.table[source * WORDS + k]

    def contains(self, row: i64, value: i64) -> bool:
        return self.table[row * WORDS + value // BITS] >> value % BITS & 1 != 0

    def spread(self, row: i64, step: i64, times: i64) -> None:
        """Add to each member every multiple of `step`, up to `times` of it."""
        done: i64 = 1
        while done <= times:
            more = min(done, times + 1 - done)
            skip, bits = -more * step // BITS, -more * step % BITS
            for turn in range(self.words):
                k = self.words - 1 - turn if step > 0 else turn
                self.table[row * WORDS + k] |= self._word(row, k + skip, bits)
            self.steps += self.words
            done += more

    def meets(self, row: i64, offset: i64, other: i64) -> bool:
        """Whether a member of `row` plus `offset` is in `other`."""
        skip, bits = offset // BITS, offset % BITS
        self.steps += self.words
        for k in range(self.words - skip):
            if self.table[row * WORDS + k] & self._word(other, k + skip, bits):
                return True
        return False

    def _word(self, row: i64, k: i64, bits: i64) -> i64:
        """A word's worth of the row, from `bits` into word `k`."""
        word: i64 = 0
        if 0 <= k < self.words:
            word = self.table[row * WORDS + k] >> bits
        if 0 <= k + 1 < self.words:
            word |= (self.table[row * WORDS + k + 1] & _ones(bits)) << BITS - bits
        return word


def gcd(a: i64, b: i64) -> i64:
    while b:
        a, b = b, a % b
    return a


def _ones(count: i64) -> i64:
    return bit(count) - 1
