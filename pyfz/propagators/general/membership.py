"""A variable in a fixed set, which covers every comparison with a constant."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import Ranges, complement, intersection
from pyfz.core.variable import DOMAIN, FIXED, MAX, MIN, IntVar
from pyfz.propagators.general.condition import Condition


@final
class Member(Condition):
    def __init__(self, variable: IntVar, ranges: Ranges) -> None:
        super().__init__("member", [variable], DOMAIN)
        self.variable = variable
        self.ranges = intersection(ranges, [(variable.min, variable.max)])
        self.ends = vec[i64]([end for low, high in self.ranges for end in (low, high)])

    def negation(self) -> Condition:
        return Member(self.variable, complement(self.ranges))

    def watches(self) -> list[tuple[IntVar, int]]:
        """Only what can refute it, since it is enforced once and for all."""
        variable, ranges = self.variable, self.ranges
        if len(ranges) == 2 and ranges == [
            (variable.min, ranges[1][0] - 2),
            (ranges[1][0], variable.max),
        ]:
            return [(variable, FIXED)]
        if len(ranges) == 1 and ranges[0][0] <= variable.min:
            return [(variable, MIN)]
        return [(variable, MAX if len(ranges) == 1 and ranges[0][1] >= variable.max else DOMAIN)]

    def settles(self) -> bool:
        return True

    def is_refuted(self) -> bool:
        variable, ends = self.variable, self.ends
        for k in range(0, len(ends), 2):
            if variable.next_value(ends[k]) <= min(ends[k + 1], variable.max):
                return False
        return True

    def propagate(self) -> bool:
        variable, ends = self.variable, self.ends
        if len(ends) == 0 or not (variable.set_min(ends[0]) and variable.set_max(ends[-1])):
            return False
        for k in range(1, len(ends) - 1, 2):
            if not variable.remove_range(ends[k] + 1, ends[k + 1] - 1):
                return False
        return True
