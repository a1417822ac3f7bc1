# pyfz: interpreted
"""A model with floats as one on integers, and its solutions in the model's own numbers."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.flatzinc.decimals.literals import fraction_of
from pyfz.flatzinc.decimals.relations import (
    Extreme,
    Formula,
    Lookup,
    Magnitude,
    Product,
    Sum,
    Value,
    inputs_of,
)
from pyfz.flatzinc.decimals.rounding import Rounded, Rounding
from pyfz.flatzinc.decimals.scaling import Scaling
from pyfz.flatzinc.model import Model, Variable

Wholes = Callable[[object], int]
"""A solution: the value of each integer variable."""


class Decimals:
    """Construction rewrites the model. Each float variable is then a number of its `unit`.

    A *rough* one has none. It is a dummy in the model, and its value is computed afterwards. Where
    it is the objective or has bounds, a rounded copy stands in for it, and the bounds are loosened
    by the rounding. So no solution is lost, and `holds` tells the true ones.
    """

    def __init__(
        self, model: Model, clock: Clock, caps: Sequence[tuple[Value, int, Fraction]]
    ) -> None:
        """Each of the `caps` is an item, a sign, and the most that their product may be."""
        scaling = Scaling(model, clock)
        self.model, self.writer, self.reals = model, scaling.writer, scaling.reals
        self.rough = {x: y for x, y in self.reals.formulas.items() if x.unit is None}
        self.rounding = Rounding(self.writer)
        self.limits: list[tuple[Variable, int, Fraction]] = []  # the caps on rough variables
        for x, (low, high) in scaling.bounded.items():
            self._cap(x, -1, -low)
            self._cap(x, 1, high)
        for item, sign, most in caps:
            self._cap(item, sign, most)
        self.objective: Rounded | None = None
        if (goal := model.solve.objective) is not None:
            assert isinstance(goal, Value)
            self.objective = self._scaled(goal)
            model.solve.objective = self.objective.whole
        for output in [each for each in model.outputs if each.is_float]:
            output.items = [self._shown(x) for x in output.items]
        model.watched += [y for each in self.rough.values() for y in inputs_of(each)]
        written = self.writer.written
        model.constraints = [y for x in model.constraints for y in written.pop(x, [x])]
        model.constraints += [y for own in written.values() for y in own]
        for x in scaling.floats:
            x.is_float = False

    def value(self, item: object, wholes: Wholes, rough: dict[Variable, Fraction]) -> Fraction:
        if not isinstance(item, Variable):
            assert isinstance(item, int | float | Fraction)
            return fraction_of(item)
        return rough[item] if item in rough else wholes(item) * Fraction(item.unit)

    def rough_values(self, wholes: Wholes) -> dict[Variable, Fraction]:
        """They are computed in floats, since their exact denominators can be vast."""
        found: dict[Variable, Fraction] = {}

        def of(item: object) -> float:
            return item if isinstance(item, float) else float(self.value(item, wholes, found))

        for x, formula in self.rough.items():
            found[x] = Fraction(_evaluated(formula, of))
        return found

    def holds(self, rough: dict[Variable, Fraction]) -> bool:
        return all(sign * rough[x] <= most for x, sign, most in self.limits)

    def _scaled(self, item: Value) -> Rounded:
        if isinstance(item, Variable) and item in self.rough:
            return self.rounding.rounded(item)
        unit = self.writer.unit_of(item)
        return Rounded(
            item if isinstance(item, Variable) else self.writer.in_units(item, unit), unit, 0
        )

    def _cap(self, item: Value, sign: int, most: Fraction) -> None:
        whole, unit, error = self._scaled(item)
        if isinstance(item, Variable) and error:
            self.limits.append((item, sign, most))
        bound = max(-LIMIT >> 2, min(math.floor(most / unit + Fraction(error)), LIMIT >> 2))
        self.writer.post("int_lin_le", [sign], [whole], bound)

    def _shown(self, item: object) -> Variable:
        if isinstance(item, Variable):
            return item
        assert isinstance(item, int | float)
        constant = self.writer.fresh([(int(math.copysign(bool(item), item)),) * 2])
        constant.unit = self.writer.unit_of(item)
        return constant


def _evaluated(formula: Formula, of: Callable[[object], float]) -> float:
    match formula:
        case Sum(terms, constant):
            return math.fsum([float(constant), *(a * of(x) for x, a in terms.items())])
        case Lookup(index, items):
            return of(items[int(of(index)) - 1])
        case Extreme(sign, items):
            return sign * max(sign * of(x) for x in items)
        case Magnitude(item):
            return abs(of(item))
    assert isinstance(formula, Product)
    return of(formula.left) * of(formula.right)
