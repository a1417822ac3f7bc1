"""A variable in a fixed set, which covers every comparison with a constant."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import Ranges, complement, intersection
from pyfz.core.variable import DOMAIN, IntVar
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
