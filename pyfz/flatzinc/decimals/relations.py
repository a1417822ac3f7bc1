# pyfz: interpreted
"""What the float builtins say: comparisons of sums, and results that follow from other values."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.decimals.literals import fraction_of, is_residue
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.predicates.table import Predicate
from pyfz.flatzinc.syntax import Constraint

Number = int | float | Fraction
Value = Variable | Number


class Sum(NamedTuple):
    terms: dict[Variable, Fraction]
    constant: Fraction

    def solved_for(self, x: Variable) -> "Sum":
        """What the variable equals, if the sum is 0."""
        own = -self.terms[x]
        return Sum({y: a / own for y, a in self.terms.items() if y is not x}, self.constant / own)


class Lookup(NamedTuple):
    place: Variable | int  # from 1
    items: list[Value]


class Extreme(NamedTuple):
    sign: int
    items: list[Value]


class Magnitude(NamedTuple):
    item: Value


class Product(NamedTuple):
    left: Value
    right: Value


class Quotient(NamedTuple):
    left: Value
    right: Value


class Function(NamedTuple):
    """Of one value. It is tabulated, and so becomes a `Lookup`."""

    apply: Callable[[Fraction], Number]
    item: Value


class Cases(NamedTuple):
    """The variable equals one of these, as other constraints see to."""

    items: list[Sum]


Formula = Sum | Lookup | Extreme | Magnitude | Product | Quotient | Function | Cases


class Comparison(NamedTuple):
    """`total relation 0`. `form` is "", or "_reif" or "_imp" with a `guard`."""

    total: Sum
    relation: str
    form: str = ""
    guard: object = True


class Result(NamedTuple):
    result: Value
    formula: Formula


class Floor(NamedTuple):
    item: Value
    result: Variable | int


Relation = Comparison | Result | Floor


def sum_of(weights: list[Number], items: list[Value], constant: Number = 0) -> Sum:
    """Each variable comes once, and none with a weight of 0."""
    if len(weights) != len(items):
        raise InputError(f"{len(weights)} coefficients for {len(items)} variables")
    terms: dict[Variable, Fraction] = {}
    size = max((abs(float(x)) for x in weights), default=0.0)
    total = fraction_of(constant, size)
    for number, x in zip(weights, items, strict=True):
        weight = Fraction(0) if is_residue(number, size) else fraction_of(number)
        if isinstance(x, Variable):
            terms[x] = terms[x] + weight if x in terms else weight
        else:
            total += weight * fraction_of(x)
    return Sum({x: a for x, a in terms.items() if a}, total)


def inputs_of(formula: Formula) -> list[Variable]:
    found: list[Any] = []
    for field in formula:
        found += field if isinstance(field, list | dict) else [field]
    nested = [x for each in found if isinstance(each, Sum) for x in each.terms]
    return [x for x in found if isinstance(x, Variable)] + nested


def _power(base: Value, exponent: Value, result: Value) -> Result:
    if not isinstance(exponent, Variable):
        power = fraction_of(exponent)
        if power == 2:
            return Result(result, Product(base, base))
        return Result(result, Function(lambda x: _raised(x, power), base))
    if isinstance(base, Variable):
        raise InputError("the base and the exponent of a power of floats cannot both be variables")
    return Result(result, Function(lambda x: _raised(fraction_of(base), x), exponent))


def _raised(base: Fraction, exponent: Fraction) -> Number:
    is_small = exponent.denominator == 1 and abs(exponent) < 64
    return base ** int(exponent) if is_small else math.pow(base, exponent)


def _function(name: str) -> Callable[[Value, Value], Result]:
    apply = getattr(math, "log" if name == "ln" else name)
    return lambda x, y: Result(y, Function(apply, x))


_READERS: dict[str, Predicate] = {}


def _enter(names: str, signature: str, read: Callable[..., Relation]) -> None:
    _READERS.update(dict.fromkeys(names.split(), Predicate(signature, read)))


def _enter_comparisons(word: str, form: str) -> None:
    def pair(x: Value, y: Value, guard: object = True) -> Comparison:
        return Comparison(sum_of([1, -1], [x, y]), word, form, guard)

    def linear(
        weights: list[Number], items: list[Value], bound: Number, guard: object = True
    ) -> Comparison:
        return Comparison(sum_of(weights, items, -bound), word, form, guard)

    _enter(f"float_{word}{form}", "vf vf" + " vb" * bool(form), pair)
    _enter(f"float_lin_{word}{form}", "[f] [vf] f" + " vb" * bool(form), linear)


for _word in ("eq", "ne", "le", "lt"):
    for _form in ("", "_reif", "_imp"):
        _enter_comparisons(_word, _form)
for _name in ("exp", "ln", "log2", "log10", "sqrt"):
    _enter(f"float_{_name}", "vf vf", _function(_name))
for _name in (
    form.format(x) for x in ("sin", "cos", "tan") for form in ("{}", "a{}", "{}h", "a{}h")
):
    _enter(f"float_{_name}", "vf vf", _function(_name))
_enter("int2float pyfz_int2float", "vi vf", lambda x, y: Comparison(sum_of([1, -1], [x, y]), "eq"))
_enter("float_plus", "vf vf vf", lambda *items: Comparison(sum_of([1, 1, -1], list(items)), "eq"))
_enter("float_times", "vf vf vf", lambda x, y, z: Result(z, Product(x, y)))
_enter("float_div", "vf vf vf", lambda x, y, z: Result(z, Quotient(x, y)))
_enter("float_pow", "vf vf vf", _power)
_enter("float_abs", "vf vf", lambda x, z: Result(z, Magnitude(x)))
_enter("float_max", "vf vf vf", lambda x, y, z: Result(z, Extreme(1, [x, y])))
_enter("float_min", "vf vf vf", lambda x, y, z: Result(z, Extreme(-1, [x, y])))
_enter("array_float_maximum", "vf [vf]", lambda z, items: Result(z, Extreme(1, items)))
_enter("array_float_minimum", "vf [vf]", lambda z, items: Result(z, Extreme(-1, items)))
_enter(
    "array_float_element array_var_float_element",
    "vi [vf] vf",
    lambda index, items, z: Result(z, Lookup(index, items)),
)
_enter("float_floor", "vf vi", Floor)


def relation_of(constraint: Constraint) -> Relation | None:
    """None unless it is a float builtin."""
    reader = _READERS.get(constraint.name)
    if reader is None:
        return None
    reader.check(constraint)
    relation: Relation = reader.post(*constraint.arguments)
    formula = relation.formula if isinstance(relation, Result) else None
    if isinstance(formula, Lookup | Extreme) and not formula.items:
        raise InputError(f"{constraint.name} needs at least one item")
    return relation
