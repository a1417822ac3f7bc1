"""The arcs of the store: differences between two variables, followed before any propagator runs."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import i64

if TYPE_CHECKING:
    from pyfz.core.variable import IntVar


@final
class Arc:
    """One end of a plain precedence `before + lag <= after`; `other` is the far end."""

    def __init__(self, other: IntVar, lag: i64) -> None:
        self.other = other
        self.lag = lag


@final
class Difference:
    """`before + lag + weight * length <= after`, if the Boolean `guard` takes `value`.

    A constant guard makes it unconditional, and a weight of 0 makes the lag a constant. While the
    guard is open nothing is pushed, but a difference that cannot hold turns the guard off.
    """

    def __init__(
        self,
        before: IntVar,
        lag: i64,
        weight: i64,
        length: IntVar,
        after: IntVar,
        guard: IntVar,
        value: i64,
    ) -> None:
        self.before = before
        self.lag = lag
        self.weight = weight
        self.length = length
        self.after = after
        self.guard = guard
        self.value = value

    def is_in_force(self) -> bool:
        return self.guard.min == self.value and self.guard.max == self.value

    def least_lag(self) -> i64:
        weight = self.weight
        if weight == 0:
            return self.lag
        return self.lag + weight * (self.length.min if weight > 0 else self.length.max)

    def enforce(self) -> bool:
        if self.guard.min != self.guard.max:
            fits = self.before.min + self.least_lag() <= self.after.max
            return fits or self.guard.fix(1 - self.value)
        return self.guard.min != self.value or self._push()

    def _push(self) -> bool:
        lag, weight = self.least_lag(), self.weight
        earliest = self.before.min + lag
        slack = self.after.max - earliest
        if earliest > self.after.min:
            longer = weight == 1 and self.length.chain() > self.before.chain()
            if not self.after.follow(self.length if longer else self.before, earliest):
                return False
        if self.before.max - self.before.min > slack:
            self.before.set_max(self.before.min + slack)
        if weight > 0:
            fits = weight * (self.length.max - self.length.min) <= slack
            return fits or self.length.set_max(self.length.min + slack // weight)
        if weight == -1:
            return self.length.follow(self.before, self.length.max - slack)
        return weight == 0 or self.length.set_min(self.length.max - slack // -weight)
