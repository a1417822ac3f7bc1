# pyfz: interpreted
"""The fraction that a float literal stands for."""

import math
import sys
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from pyfz.core.errors import InputError

WRITTEN_DIGITS = 12  # a literal with no more is as the user wrote it
PRINTING = 2e-15  # the relative error of a literal that MiniZinc has computed and printed
NOISE = 1e-10  # the same, after long sums and after differences of near numbers
COINCIDENCE = 1e-3  # the chance that any number lies as near to so simple a fraction

LEAST_SIZE = 1e-3  # of the numbers that a bound is taken to be computed from
FINEST = 1 << 62


def is_written(number: float) -> bool:
    return float(f"{number:.{WRITTEN_DIGITS}g}") == number


def is_residue(number: float | Fraction, size: float) -> bool:
    """Whether it is what floats leave of numbers of that size that cancel, as in 0.1 - 0.3 / 3."""
    return isinstance(number, float) and abs(number) < PRINTING * size and not is_written(number)


@lru_cache(maxsize=1 << 16, typed=True)
def fraction_of(number: float | Fraction, size: float = 0.0) -> Fraction:
    """A short decimal is itself, and a long one is the simplest fraction that it can stand for.

    So 0.01666666666666667 is 1/60, and 77.79999999999998 is 77.8. `size` is that of the numbers
    that it may have been computed from.
    """
    if not isinstance(number, float):
        return Fraction(number)
    if not math.isfinite(number):
        raise InputError(f"the float {number} is not finite")
    if is_written(number):
        return Fraction(repr(number))
    exact, noise = Fraction(number), NOISE * max(abs(number), size)
    top, bottom = exact.as_integer_ratio()
    (p, q), (older_p, older_q) = (1, 0), (0, 1)
    while True:  # the convergents of its continued fraction
        whole, rest = divmod(top, bottom)
        p, q, older_p, older_q = whole * p + older_p, whole * q + older_q, p, q
        error, top, bottom = abs(exact - Fraction(p, q)), bottom, rest
        if error <= PRINTING * abs(number) or (error <= noise and error * q * q <= COINCIDENCE):
            return Fraction(p, q)


def common_unit(numbers: Iterable[Fraction | None]) -> Fraction | None:
    """The largest of which all are multiples, or 0 if all are 0. None if that is too fine."""
    top, bottom = 0, 1
    for number in numbers:
        if number is None or bottom > FINEST:
            return None
        top, bottom = math.gcd(top, number.numerator), math.lcm(bottom, number.denominator)
    return Fraction(top, bottom) if bottom <= FINEST else None


def widened(low: float, high: float) -> tuple[Fraction, Fraction]:
    """Declared bounds, with room for the errors of computing them, so that no solution is lost."""
    size = max(abs(low), abs(high), LEAST_SIZE)
    return Fraction(low) - _room(low, size), Fraction(high) + _room(high, size)


def _room(bound: float, size: float) -> Fraction:
    """MiniZinc says `x != 0.0` by the float next to 0, which must stay as it is."""
    is_exact = is_written(bound) or abs(bound) < sys.float_info.min
    return Fraction(2 * PRINTING * abs(bound) if is_exact else NOISE * size)
