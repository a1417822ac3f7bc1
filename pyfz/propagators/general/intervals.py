"""Bounds on the results of arithmetic, in exact integers. Each is exact on single values."""

from typing import Final

Interval = tuple[int, int]

HUGE: Final = 1 << 400
"""Stands for any power too large to compute, and for no bound at all."""


def hull(values: list[int]) -> Interval:
    """The empty interval (1, 0) if there are no values."""
    return (min(values), max(values)) if values else (1, 0)


def signed_ends(x: Interval) -> list[int]:
    """The ends of the interval's negative part and of its positive part."""
    low, high = x
    negative = [low, min(high, -1)] if low < 0 else []
    return negative + ([max(low, 1), high] if high > 0 else [])


def absolute(x: Interval) -> Interval:
    return max(0, x[0], -x[1]), max(-x[0], x[1])


def product(x: Interval, y: Interval) -> Interval:
    a, b, c, d = x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]
    return min(min(a, b), min(c, d)), max(max(a, b), max(c, d))


def factor(z: Interval, y: Interval) -> Interval:
    """Bounds on x where x * y = z."""
    if z[0] <= 0 <= z[1] and y[0] <= 0 <= y[1]:
        return -HUGE, HUGE
    pairs = [(a, b) for a in (z[0], z[1]) for b in signed_ends(y)]
    return hull([-(-a // b) for a, b in pairs])[0], hull([a // b for a, b in pairs])[1]


def truncated(a: int, b: int) -> int:
    """MiniZinc's `div`, which rounds towards zero."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def quotient(x: Interval, y: Interval) -> Interval:
    return hull([truncated(a, b) for a in (x[0], x[1]) for b in signed_ends(y)])


def remainder(x: Interval, y: Interval) -> Interval:
    """MiniZinc's `mod`, which takes the sign of the dividend."""
    if y[0] == y[1] != 0 and truncated(x[0], y[0]) == truncated(x[1], y[0]):
        taken = y[0] * truncated(x[0], y[0])
        return x[0] - taken, x[1] - taken
    most = absolute(y)[1] - 1
    return max(min(x[0], 0), -most), min(max(x[1], 0), most)


def _power(base: int, exponent: int) -> int:
    sign = -1 if base < 0 and exponent % 2 else 1
    size = abs(base)
    if size == 1 or exponent == 0:
        return sign
    if size == 0 or exponent < 0:
        return 0
    return sign * (HUGE if (size.bit_length() - 1) * exponent > 200 else int(size**exponent))


def power(x: Interval, y: Interval) -> Interval:
    """A negative exponent means `1 div x^|y|`, so zero has none."""
    bases = [a for a in (x[0], x[1], -2, -1, 0, 1, 2) if x[0] <= a <= x[1]]
    exponents = [b for b in (y[0], y[0] + 1, y[1] - 1, y[1], -2, -1, 0, 1) if y[0] <= b <= y[1]]
    return hull([_power(a, b) for a in bases for b in exponents if a != 0 or b >= 0])
