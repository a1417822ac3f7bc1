"""Non-linear arithmetic on bounds, in exact integers wherever it could overflow."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, square_root
from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.general import intervals
from pyfz.propagators.general.intervals import Interval

SMALL: Final = 1 << 30


def bounds(x: IntVar) -> Interval:
    return int(x.min), int(x.max)


def narrow(x: IntVar, interval: Interval) -> bool:
    low, high = max(interval[0], int(x.min)), min(interval[1], int(x.max))
    return low <= high and x.set_min(low) and x.set_max(high)


def narrow_magnitude(x: IntVar, least: int, most: int) -> bool:
    """Enforce `least <= |x| <= most` on the bounds."""
    if not narrow(x, (-most, most)):
        return False
    if int(x.min) > -least:
        return narrow(x, (least, most))
    return int(x.max) >= least or narrow(x, (-most, -least))


class Arithmetic(Propagator):
    """`z = x op y`."""

    def __init__(self, x: IntVar, y: IntVar, z: IntVar) -> None:
        super().__init__("arithmetic", [x, y, z])
        self.x = x
        self.y = y
        self.z = z
        self.cost = 10

    def is_plain(self) -> bool:
        """Whether machine integers will do, with no signs to mind. If not, the call costs more."""
        x, y = self.x, self.y
        if x.min >= 0 and y.min >= 0 and x.max < SMALL and y.max < SMALL:
            return True
        self.store.work += 90
        return False


def _narrow_factor(x: IntVar, y: IntVar, z: IntVar) -> bool:
    if y.max > 0 and not x.set_min((z.min + y.max - 1) // y.max):
        return False
    return (y.min == 0 and z.min == 0) or x.set_max(z.max // max(1, y.min))


@final
class Times(Arithmetic):
    def propagate(self) -> bool:
        x, y, z = self.x, self.y, self.z
        if self.is_plain():
            fits = z.set_min(x.min * y.min) and z.set_max(x.max * y.max)
            return fits and _narrow_factor(x, y, z) and _narrow_factor(y, x, z)
        return (
            narrow(z, intervals.product(bounds(x), bounds(y)))
            and narrow(x, intervals.factor(bounds(z), bounds(y)))
            and narrow(y, intervals.factor(bounds(z), bounds(x)))
        )


@final
class Squaring(Propagator):
    """`z = x * x` in machine integers, for an `x` whose square fits."""

    def __init__(self, x: IntVar, z: IntVar) -> None:
        super().__init__("square", [x, z], BOUNDS, CONSTANT)
        self.x = x
        self.z = z

    def propagate(self) -> bool:
        x, z = self.x, self.z
        least, most = max(0, max(x.min, -x.max)), max(-x.min, x.max)
        if not (z.set_min(least * least) and z.set_max(most * most)):
            return False
        if z.max < most * most:
            most = square_root(z.max)
        if z.min > least * least:
            least = square_root(z.min - 1) + 1
        if not (x.set_min(-most) and x.set_max(most)):
            return False
        return (x.min <= -least or x.set_min(least)) and (x.max >= least or x.set_max(-least))


def post_square(store: Store, x: IntVar, z: IntVar) -> None:
    fits = x.magnitude() ** 2 <= LIMIT
    store.post(Squaring(x, z) if fits else Power(x, store.constant(2), z))


@final
class Divide(Arithmetic):
    def propagate(self) -> bool:
        x, y, z = self.x, self.y, self.z
        if self.is_plain() and y.min > 0:
            fits = z.set_min(x.min // y.max) and z.set_max(x.max // y.min)
            return fits and x.set_min(z.min * y.min) and x.set_max((z.max + 1) * y.max - 1)
        if not (y.remove(0) and narrow(z, intervals.quotient(bounds(x), bounds(y)))):
            return False
        low, high = intervals.product(bounds(y), bounds(z))
        rest = y.magnitude() - 1
        return narrow(x, (low if low > 0 else low - rest, high if high < 0 else high + rest))


@final
class Modulo(Arithmetic):
    def propagate(self) -> bool:
        x, y, z = self.x, self.y, self.z
        if y is z:  # a remainder is nearer to 0 than its divisor
            return False
        if self.is_plain() and y.min == y.max and y.min > 0:
            return self._by_constant(y.min)
        if not (y.remove(0) and narrow(z, intervals.remainder(bounds(x), bounds(y)))):
            return False
        if (z.min > 0 and not x.set_min(z.min)) or (z.max < 0 and not x.set_max(z.max)):
            return False
        if y.is_fixed() and z.is_fixed():
            modulus, rest = y.magnitude(), int(z.min)
            low, high = bounds(x)
            return narrow(x, (low + (rest - low) % modulus, high - (high - rest) % modulus))
        return narrow_magnitude(y, intervals.absolute(bounds(z))[0] + 1, y.magnitude())

    def _by_constant(self, modulus: i64) -> bool:
        """Each bound of `x` moves to the nearest value whose remainder is within those of `z`."""
        x, z = self.x, self.z
        if not (z.set_min(0) and z.set_max(modulus - 1)):
            return False
        low, high = x.min % modulus, x.max % modulus
        if x.max - x.min == high - low and not (z.set_min(low) and z.set_max(high)):
            return False
        least, most = x.min, x.max
        if low < z.min or low > z.max:
            least += (z.min - low) % modulus
        if high < z.min or high > z.max:
            most -= (high - z.max) % modulus
        return x.set_min(least) and x.set_max(most)


@final
class Power(Arithmetic):
    def propagate(self) -> bool:
        x, y, z = self.x, self.y, self.z
        self.store.work += 90
        if not narrow(z, intervals.power(bounds(x), bounds(y))):
            return False
        return not (y.is_fixed() and y.min > 0) or _narrow_base(x, int(y.min), z)


@final
class Absolute(Propagator):
    def __init__(self, x: IntVar, z: IntVar) -> None:
        super().__init__("arithmetic", [x, z])
        self.x = x
        self.z = z

    def propagate(self) -> bool:
        x, z = self.x, self.z
        return narrow(z, intervals.absolute(bounds(x))) and narrow_magnitude(x, z.min, z.max)


def _root(value: int, exponent: int) -> int:
    """The greatest integer whose power is at most `value`, or -1 if `value` is negative."""
    low, high = -1, min(value, 1 << (62 // exponent + 1))
    while low < high:
        middle = (low + high + 1) // 2
        if intervals.power((middle, middle), (exponent, exponent))[0] <= value:
            low = middle
        else:
            high = middle - 1
    return low


def _narrow_base(x: IntVar, exponent: int, z: IntVar) -> bool:
    least, most = intervals.absolute(bounds(z))
    return narrow_magnitude(x, _root(least - 1, exponent) + 1, _root(most, exponent))
