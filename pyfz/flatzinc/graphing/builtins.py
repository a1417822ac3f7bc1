"""What the builtins mean in the expression graph."""

from collections.abc import Callable
from typing import Any

from pyfz.core.integers import LIMIT, Ranges
from pyfz.flatzinc.graphing.meanings import meaning
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.functions import POWER, QUOTIENT, REMAINDER, TIMES

Items = list[Expression]


def _condition(
    name: str,
    count: int,
    side: Callable[..., Expression],
    bounds: tuple[int, int] | None,
    reif: str = "",
) -> None:
    """Enter a condition in all its forms: its side is within the bounds, or with none is not 0."""

    def truth(algebra: Algebra, *arguments: Any) -> Items:
        if bounds is None:
            return [algebra.negation(algebra.equals(side(algebra, *arguments), 0))]
        return [algebra.within(side(algebra, *arguments), *bounds)]

    def plain(algebra: Algebra, *arguments: Any) -> Items:
        if bounds is None:
            algebra.require(truth(algebra, *arguments)[0], 1, 1)
        else:
            algebra.require(side(algebra, *arguments), *bounds)
        return []

    meaning(name, count)(plain)
    meaning(f"{name}_reif {reif}", count + 1, count)(truth)
    meaning(f"{name}_imp", count + 1, count, is_half=True)(truth)


def _difference(algebra: Algebra, x: Expression, y: Expression) -> Expression:
    return algebra.minus(x, y)


def _excess(algebra: Algebra, weights: list[int], items: Items, bound: Any) -> Expression:
    total: Expression = algebra.constant(bound) if isinstance(bound, int) else bound
    return algebra.sum([*zip(weights, items, strict=True), (-1, total)])


def _surplus(algebra: Algebra, x: Expression, y: Expression, z: Expression) -> Expression:
    return algebra.sum([(1, x), (1, y), (-1, z)])


def _true_literals(algebra: Algebra, positive: Items, negative: Items) -> Expression:
    return algebra.sum([(1, x) for x in positive] + [(-1, x) for x in negative], len(negative))


def _shortfall(algebra: Algebra, items: Items) -> Expression:
    return algebra.sum([(1, x) for x in items], -len(items))


def _parity(algebra: Algebra, items: Items) -> Expression:
    return algebra.operation(REMAINDER, algebra.total(items), algebra.constant(2))


def _operation(names: str, operation: int) -> None:
    def build(algebra: Algebra, x: Expression, y: Expression) -> Items:
        if operation == POWER:
            sides = [algebra.equals(x, 0), algebra.within(y, -LIMIT, -1)]
            algebra.require(algebra.total(sides), 0, 1)
        elif operation != TIMES:
            algebra.confine(y, [(-LIMIT, -1), (1, LIMIT)])
        is_square = operation == POWER and y.low == y.high == 2
        return [algebra.operation(TIMES, x, x) if is_square else algebra.operation(operation, x, y)]

    meaning(names, 3, 2)(build)


def _extremum(pair: str, array: str, sign: int) -> None:
    def of_array(algebra: Algebra, items: Items) -> Items:
        return [algebra.extremum(items, sign)]

    meaning(array, 2, 0)(of_array)
    meaning(pair, 3, 2)(lambda algebra, x, y: of_array(algebra, [x, y]))


def _enter_all() -> None:
    zero, some = (0, 0), (1, LIMIT)
    for word, bounds in (("eq", zero), ("ne", None), ("le", (-LIMIT, 0)), ("lt", (-LIMIT, -1))):
        for kind in ("int", "bool"):
            _condition(f"{kind}_{word}", 2, _difference, bounds)
            if word != "lt":
                _condition(f"{kind}_lin_{word}", 3, _excess, bounds)
    _condition("bool_not", 2, lambda algebra, x, y: algebra.total([x, y]), (1, 1))
    _condition("bool_xor", 2, _difference, None, "bool_xor")
    _condition("bool2int", 2, _difference, zero)
    _condition("int_plus", 3, _surplus, zero)
    _condition("set_in", 2, lambda algebra, x, ranges: algebra.member(x, ranges), some)
    _condition("bool_clause", 2, _true_literals, some)
    _condition("array_bool_xor", 1, _parity, some)
    _condition("array_bool_or", 1, lambda algebra, xs: algebra.total(xs), some, "array_bool_or")
    _condition("array_bool_and", 1, _shortfall, (0, LIMIT), "array_bool_and")
    _condition("bool_or", 2, lambda algebra, x, y: algebra.total([x, y]), some, "bool_or")
    _condition("bool_and", 2, lambda algebra, x, y: algebra.total([x, y]), (2, LIMIT), "bool_and")
    meaning("bool_not", 2, 1)(lambda algebra, x: [algebra.negation(x)])
    meaning("int_plus", 3, 2)(lambda algebra, x, y: [algebra.total([x, y])])
    _operation("int_times", TIMES)
    _operation("int_div", QUOTIENT)
    _operation("int_mod", REMAINDER)
    _operation("int_pow int_pow_fixed", POWER)
    _extremum("int_max", "array_int_maximum", 1)
    _extremum("int_min", "array_int_minimum", -1)


_enter_all()


@meaning("set_in", 2)
def member(algebra: Algebra, x: Expression, ranges: Ranges) -> Items:
    algebra.confine(x, ranges)
    return []


@meaning("int_abs", 2, 1)
def absolute(algebra: Algebra, x: Expression) -> Items:
    return [algebra.extremum([x, algebra.sum([(-1, x)]), algebra.constant(0)], 1)]


@meaning("array_int_element array_var_int_element array_bool_element array_var_bool_element", 3, 2)
def element(algebra: Algebra, index: Expression, items: Items) -> Items:
    algebra.require(index, 1, len(items))
    return [algebra.element(algebra.sum([(1, index)], -1), items)]


@meaning("pyfz_element_2d", 7, 6)
def element_2d(
    algebra: Algebra,
    indices: Items,
    strides: list[int],
    offset: int,
    first: int,
    last: int,
    items: Items,
) -> Items:
    index = algebra.sum(list(zip(strides, indices, strict=True)), offset)
    algebra.require(index, first, last)
    return element(algebra, index, items)
