# pyfz: interpreted
"""What is known of each value: its unit, and the interval that it lies in."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from pyfz.flatzinc.decimals.literals import common_unit, fraction_of
from pyfz.flatzinc.decimals.relations import (
    Cases,
    Extreme,
    Formula,
    Lookup,
    Magnitude,
    Product,
    Sum,
    Value,
)
from pyfz.flatzinc.model import Variable

LARGEST = 1 << 56  # of a scaled value. It leaves room for the sums that search and bounds form
PADDING = 1e-12  # of an interval, against the errors of computing it in floats


class Real(NamedTuple):
    """A whole number of `unit`s within `low..high`. Without a unit, it cannot be held exactly."""

    unit: Fraction | None
    low: float
    high: float

    def size(self) -> float:
        return max(-self.low, self.high, 0.0)


def fits(unit: Fraction | None, size: float) -> bool:
    """Without bounds there is no telling, and the posters then check the range that is searched."""
    return unit is not None and (not unit or size == math.inf or size <= LARGEST * unit)


class Reals:
    """`known` has the float variables that have been defined so far."""

    def __init__(self) -> None:
        self.known: dict[Variable, Real] = {}
        self.formulas: dict[Variable, Formula] = {}  # in order of definition

    def of(self, item: Value) -> Real:
        if not isinstance(item, Variable):
            return Real(abs(fraction_of(item)), float(item), float(item))
        if item in self.known:
            return self.known[item]
        domain = item.root().domain
        ends = (
            (-math.inf, math.inf)
            if domain is None
            else (domain[0][0], domain[-1][1])
            if domain
            else (0, 0)
        )
        return Real(Fraction(1), *ends)

    def is_missing(self, x: Variable) -> bool:
        return x.is_float and x not in self.known

    def units(self, total: Sum) -> Iterable[Fraction | None]:
        """Of each term."""
        return (
            None if (unit := self.of(x).unit) is None else a * unit for x, a in total.terms.items()
        )

    def size(self, total: Sum) -> float:
        """The most that its terms can add up to, whatever their signs."""
        return abs(total.constant) + sum(abs(a) * self.of(x).size() for x, a in total.terms.items())

    def result(self, formula: Formula) -> Real:
        match formula:
            case Sum(terms, constant):
                unit, size = common_unit([*self.units(formula), constant]), self.size(formula)
                ends = [sorted(a * end for end in self.of(x)[1:]) for x, a in terms.items()]
                low, high = (float(constant) + sum(each[k] for each in ends) for k in (0, 1))
            case Product(left, right):
                one, other = self.of(left), self.of(right)
                corners = [a * b if a and b else 0.0 for a in one[1:] for b in other[1:]]
                low, high = min(corners), max(corners)
                low, size = max(low, 0.0) if left is right else low, max(-low, high)
                unit = None if one.unit is None or other.unit is None else one.unit * other.unit
            case Magnitude(item):
                own = self.of(item)
                unit, low, high, size = (
                    own.unit,
                    max(own.low, -own.high, 0.0),
                    own.size(),
                    own.size(),
                )
            case _:
                assert isinstance(formula, Lookup | Extreme | Cases)
                return self._choice(formula)
        room = PADDING * size if size < math.inf else 0.0
        return Real(unit if fits(unit, size) else None, low - room, high + room)

    def _choice(self, formula: Lookup | Extreme | Cases) -> Real:
        """Numbers are read one by one, since a few suffice to show that a table has no unit."""
        numbers = {x for x in formula.items if not isinstance(x, Variable | Sum)}
        others = [
            self.result(x) if isinstance(x, Sum) else self.of(x)
            for x in formula.items
            if isinstance(x, Variable | Sum)
        ]
        lows = [*map(float, numbers), *(x.low for x in others)]
        highs = [*map(float, numbers), *(x.high for x in others)]
        low, high = min(lows), max(highs)
        units = [common_unit(map(fraction_of, numbers)), *(x.unit for x in others)]
        unit, size = common_unit(units), max(-low, high)
        if isinstance(formula, Extreme):
            low, high = (max(lows), high) if formula.sign > 0 else (low, min(highs))
        room = PADDING * size if size < math.inf else 0.0
        return Real(unit if fits(unit, size) else None, low - room, high + room)
