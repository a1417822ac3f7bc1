# pyfz: interpreted
"""Writing integer constraints in the place of those on floats."""

import math
from fractions import Fraction

from pyfz.core.integers import LIMIT, Ranges
from pyfz.flatzinc.decimals.literals import common_unit, fraction_of
from pyfz.flatzinc.decimals.reals import Reals, fits
from pyfz.flatzinc.decimals.refusal import too_fine
from pyfz.flatzinc.decimals.relations import (
    Comparison,
    Extreme,
    Floor,
    Formula,
    Lookup,
    Magnitude,
    Product,
    Sum,
    Value,
    sum_of,
)
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.syntax import Call, Constraint, flattened

Whole = Variable | int


def wholes_within(low: float | Fraction, high: float | Fraction, unit: Fraction) -> Ranges | None:
    """The numbers of units in an interval. None if it is not finite."""
    if math.inf in (-low, high):
        return None
    first, last = math.ceil(Fraction(low) / unit), math.floor(Fraction(high) / unit)
    return (
        [(max(first, -LIMIT), min(last, LIMIT))] if max(first, -LIMIT) <= min(last, LIMIT) else []
    )


class Writer:
    """`written` has, for each constraint of the model, those that take its place."""

    def __init__(self, model: Model, reals: Reals) -> None:
        self.model = model
        self.reals = reals
        self.source = Constraint(model.solve.line, "", [], [])  # that is being replaced
        self.written: dict[Constraint, list[Constraint]] = {}
        self.copies: dict[tuple[Variable, Fraction], Variable] = {}
        self.tables: dict[tuple[int, Fraction], tuple[object, list[Whole]]] = {}

    def post(self, name: str, *arguments: object, defines: Variable | None = None) -> None:
        source, notes = self.source, self.source.annotations
        items = flattened(list(arguments))
        if any(isinstance(x, int) and abs(x) > LIMIT for x in items):
            raise too_fine(self.model, source, [x for x in items if isinstance(x, Variable)])
        if defines is not None:
            notes = [*notes, Call("defines_var", [defines])]
        self.written.setdefault(source, []).append(
            Constraint(source.line, name, [*arguments], notes)
        )

    def fresh(self, domain: Ranges | None) -> Variable:
        return self.model.introduce(domain, self.source.line)

    def total(self, weights: list[int], items: list[Variable], constant: int) -> Whole:
        """An integer that equals a sum of integers."""
        if not items or (weights == [1] and not constant):
            return items[0] if items else constant
        domains = [x.root().domain for x in items]
        ends = [
            sorted((a * x[0][0], a * x[-1][1])) for a, x in zip(weights, domains, strict=True) if x
        ]
        low, high = (constant + sum(each[k] for each in ends) for k in (0, 1))
        result = self.fresh(
            wholes_within(low, high, Fraction(1)) if len(ends) == len(items) else None
        )
        self.post("int_lin_eq", [*weights, -1], [*items, result], -constant, defines=result)
        return result

    def in_units(self, item: Value, unit: Fraction) -> Whole:
        """The unit divides the item's own."""
        if not isinstance(item, Variable):
            return int(fraction_of(item) / unit)
        if (item, unit) not in self.copies:
            copy = self.total([int(self.unit_of(item) / unit)], [item], 0)
            assert isinstance(copy, Variable)
            self.copies[item, unit] = copy
        return self.copies[item, unit]

    def unit_of(self, item: Value) -> Fraction:
        unit = self.reals.of(item).unit
        assert unit is not None
        return unit or Fraction(1)

    def define(self, x: Variable, formula: Formula) -> None:
        """The variable and the formula's inputs have units. Cases are posted as comparisons."""
        unit = self.unit_of(x)
        match formula:
            case Sum(terms, constant):
                weights = [int(a * self.unit_of(y) / unit) for y, a in terms.items()]
                if weights == [1] and not constant:
                    next(iter(terms)).merge(x)
                else:
                    self.post("int_lin_eq", [*weights, -1], [*terms, x], int(-constant / unit))
            case Lookup(index, items):
                if (id(items), unit) not in self.tables:
                    wholes = {each: self.in_units(each, unit) for each in dict.fromkeys(items)}
                    self.tables[id(items), unit] = items, [wholes[each] for each in items]
                self.look_up(index, self.tables[id(items), unit][1], x)
            case Extreme(sign, items):
                self.extreme(sign, [self.in_units(each, unit) for each in items], x)
            case Magnitude(item):
                self.post("int_abs", self.in_units(item, unit), x)
            case Product(left, right):
                self.post(
                    "int_times", *(self.in_units(y, self.unit_of(y)) for y in (left, right)), x
                )

    def look_up(self, index: Whole, items: list[Whole], result: Variable) -> None:
        kind = "var_int" if any(isinstance(x, Variable) for x in items) else "int"
        self.post(f"array_{kind}_element", index, items, result, defines=result)

    def extreme(self, sign: int, items: list[Whole], result: Variable) -> None:
        self.post(f"array_int_{'maximum' if sign > 0 else 'minimum'}", result, items)

    def compare(self, comparison: Comparison) -> None:
        """With the unit of its terms as 1, `<` is `<=` with 1 less, and `=` needs a whole bound."""
        total, relation, form, guard = comparison
        unit = common_unit(self.reals.units(total))
        if unit is None or not fits(unit, self.reals.size(total._replace(constant=Fraction(0)))):
            rough = [x for x in total.terms if self.reals.of(x).unit is None]
            raise too_fine(self.model, self.source, rough or list(total.terms))
        unit = unit or Fraction(1)
        weights = [int(a * self.unit_of(x) / unit) for x, a in total.terms.items()]
        items, bound = list(total.terms), -total.constant / unit
        if relation in ("le", "lt"):
            relation, bound = (
                "le",
                Fraction(math.floor(bound) if relation == "le" else math.ceil(bound) - 1),
            )
        elif bound.denominator > 1:
            weights, items, bound = [], [], Fraction(1)
        if self.reals.size(total._replace(constant=Fraction(0))) < math.inf:
            bound = max(Fraction(-LIMIT >> 2), min(bound, Fraction(LIMIT >> 2)))
        self.post(f"int_lin_{relation}{form}", weights, items, int(bound), *[guard] * bool(form))

    def round_down(self, floor: Floor) -> None:
        """`div` rounds towards 0, so the least result is taken off first."""
        item, result = floor
        least = self.reals.of(result).low
        if not isinstance(item, Variable) or not isinstance(result, Variable) or least == -math.inf:
            self.compare(Comparison(sum_of([1, -1], [result, item]), "le"))
            self.compare(Comparison(sum_of([1, -1], [item, result], -1), "lt"))
            return
        unit = self.reals.of(item).unit
        if unit is None or not fits(
            Fraction(1, unit.denominator), self.reals.of(item).size() + abs(least)
        ):
            raise too_fine(self.model, self.source, [item])
        top, bottom = unit.as_integer_ratio()
        base = min(0, int(least))
        dividend, most = self.total([top], [item], -base * bottom), self.reals.of(result).high
        self.post("int_le", 0, dividend)
        quotient = self.fresh(wholes_within(0, most - base, Fraction(1))) if base else result
        self.post("int_div", dividend, bottom, quotient, defines=quotient)
        if base:
            self.post("int_lin_eq", [1, -1], [quotient, result], -base, defines=result)
