# pyfz: interpreted
"""An integer near a value that has no unit, such as a sum of discounted payments."""

import math
from fractions import Fraction
from typing import NamedTuple

from pyfz.flatzinc.decimals import refusal
from pyfz.flatzinc.decimals.reals import Reals
from pyfz.flatzinc.decimals.relations import Cases, Extreme, Lookup, Magnitude, Product, Sum, Value
from pyfz.flatzinc.decimals.writing import Whole, Writer
from pyfz.flatzinc.model import Variable

STEPS = 1 << 36  # at most, in the size of a rounded value. With more, the bounds would weaken
# An exact value is taken apart if its unit is finer than this and its weight would err by more.
FINE = Fraction(1, 10**6)
MOST_ERROR = 1 << 10
SLACK = 1e-3  # for each rounding, against the errors of floats


class Rounded(NamedTuple):
    """The value lies within `error` units of `whole` units."""

    whole: Whole
    unit: Fraction
    error: float


class Form:
    """A sum of integers, and by how much it may differ from what it stands for."""

    def __init__(self) -> None:
        self.terms: dict[Variable, int] = {}
        self.constant = 0.0
        self.error = 0.0

    def add(self, item: Whole, weight: int, error: float) -> None:
        if isinstance(item, Variable):
            self.terms[item] = self.terms.get(item, 0) + weight
        else:
            self.constant += weight * item
        self.error += error + SLACK


class Rounding:
    """Each factor is passed down to the tables and weights, so that these are rounded just once."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.reals: Reals = writer.reals
        self.made: dict[tuple[Value, float], tuple[Whole, float]] = {}

    def rounded(self, x: Variable) -> Rounded:
        """Its unit is a power of ten, so that any plain decimals in it stay exact."""
        formula, self.subject = self.reals.formulas[x], x
        self.writer.source = refusal.declaration_of(x)
        size = self.reals.size(formula) if isinstance(formula, Sum) else self.reals.of(x).size()
        if size == math.inf:
            raise self._refusal()
        unit = Fraction(10) ** math.ceil(math.log10(max(size, 1e-200) / STEPS))
        whole, error = self._whole(x, float(1 / unit))
        return Rounded(whole, unit, error)

    def _refusal(self) -> refusal.Unscalable:
        return refusal.too_fine(self.writer.model, self.writer.source, [self.subject])

    def _whole(self, item: Value, factor: float) -> tuple[Whole, float]:
        """An integer for the item times the factor, and its error."""
        if not isinstance(item, Variable):
            return round(item * factor), 0.5 + SLACK
        if (item, factor) not in self.made:
            form = Form()
            self._add(form, item, factor)
            terms = {x: a for x, a in form.terms.items() if a}
            whole = self.writer.total(list(terms.values()), list(terms), round(form.constant))
            self.made[item, factor] = whole, form.error + abs(form.constant - round(form.constant))
        return self.made[item, factor]

    def _add(self, form: Form, x: Variable, factor: float) -> None:
        real, formula = self.reals.of(x), self.reals.formulas.get(x)
        if real.size() == math.inf:
            raise self._refusal()
        weight = factor * (real.unit or 0)
        error = abs(weight - round(weight)) * real.size() / (real.unit or 1)
        is_plain = error <= MOST_ERROR or isinstance(formula, Cases | None)
        if real.unit is not None and (is_plain or real.unit >= FINE):
            form.add(x, round(weight), error)
        elif isinstance(formula, Sum):
            form.constant += factor * formula.constant
            for y, a in formula.terms.items():
                self._add(form, y, factor * a)
        else:
            whole, error = self._operation(x, abs(factor))
            form.add(whole, 1 if factor > 0 else -1, error)

    def _operation(self, x: Variable, factor: float) -> tuple[Variable, float]:
        writer, real, formula = self.writer, self.reals.of(x), self.reals.formulas[x]
        result = writer.fresh(None)
        if isinstance(formula, Product):
            exact = [y for y in formula if self.reals.of(y).unit is not None]
            if not exact:
                raise self._refusal()
            one = min(exact, key=lambda y: self.reals.of(y).size() / writer.unit_of(y))
            other = formula.right if one is formula.left else formula.left
            whole, error = self._whole(other, factor * writer.unit_of(one))
            writer.post("int_times", one, whole, result)
            error *= self.reals.of(one).size() / writer.unit_of(one)
        elif isinstance(formula, Magnitude):
            whole, error = self._whole(formula.item, factor)
            writer.post("int_abs", whole, result)
        else:
            assert isinstance(formula, Lookup | Extreme)
            wholes, errors = zip(*(self._whole(y, factor) for y in formula.items), strict=True)
            error = max(errors)
            if isinstance(formula, Lookup):
                writer.look_up(formula.place, list(wholes), result)
            else:
                writer.extreme(formula.sign, list(wholes), result)
        result.domain = [
            (math.floor(real.low * factor - error), math.ceil(real.high * factor + error))
        ]
        return result, error
