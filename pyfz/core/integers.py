"""The engine's integers: 64 bits wide and wrapping silently, so sizes are checked on posting."""

from math import sqrt
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import TooLarge

LIMIT: Final = (1 << 62) - 1
"""No value is larger in magnitude, so that any two can be added or subtracted."""

Ranges = list[tuple[int, int]]
"""A set of integers: sorted inclusive ranges that do not touch."""


def require_fits(magnitude: int, what: str) -> None:
    """Refuse a constraint whose arithmetic, bounded in exact integers, could wrap."""
    if magnitude > LIMIT:
        raise TooLarge(f"possible overflow: {what} can exceed 2^62 - 1; give tighter bounds")


def ceil_div(a: i64, b: i64) -> i64:
    return -(-a // b)


def square_root(value: i64) -> i64:
    """Rounded down."""
    root = i64(sqrt(float(value)))
    while root * root > value:
        root -= 1
    while (root + 1) * (root + 1) <= value:
        root += 1
    return root


def bit(position: i64) -> i64:
    """`1 << position`, up to 62. Written so, mypyc would make it a 32-bit shift."""
    return 0x4000000000000000 >> (62 - position)


def filled(size: i64, value: i64 = 0) -> vec[i64]:
    return vec[i64]([value] * int(size))


def ranges_of(values: list[int]) -> Ranges:
    ranges: Ranges = []
    for value in sorted(values):
        if ranges and value <= ranges[-1][1] + 1:
            ranges[-1] = (ranges[-1][0], value)
        else:
            ranges.append((value, value))
    return ranges


def complement(ranges: Ranges) -> Ranges:
    starts = [-LIMIT] + [high + 1 for _, high in ranges]
    ends = [low - 1 for low, _ in ranges] + [LIMIT]
    return [(low, high) for low, high in zip(starts, ends, strict=True) if low <= high]


def union(ranges: list[tuple[int, int]]) -> Ranges:
    """These may overlap, and come in any order."""
    joined: Ranges = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def intersection(first: Ranges, second: Ranges) -> Ranges:
    common: Ranges = []
    i = j = 0
    while i < len(first) and j < len(second):
        low, high = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if low <= high:
            common.append((low, high))
        if first[i][1] < second[j][1]:
            i += 1
        else:
            j += 1
    return common
