"""Comparisons, sums, arithmetic and element."""

from collections.abc import Callable
from typing import Any

from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.general.arithmetic import (
    Absolute,
    Arithmetic,
    Divide,
    Modulo,
    Power,
    Times,
    post_square,
)
from pyfz.propagators.general.condition import post_reified
from pyfz.propagators.general.element import post_element
from pyfz.propagators.general.extremum import post_extremum
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT, EQUAL
from pyfz.propagators.general.membership import Member
from pyfz.structure.facts import Extreme, Fact, Lookup, Magnitude, Row, Square


def comparison(name: str, signature: str, build: Callable[..., Row], reif: str = "") -> None:
    """Enter a comparison with its reified and half-reified forms."""

    def plain(context: Context, *arguments: Any) -> None:
        context.facts.post(build(*arguments))

    def guarded(reified: bool) -> Callable[..., None]:
        def post(context: Context, *arguments: Any) -> None:
            row = build(*arguments[:-1])
            row.put_under(arguments[-1], 1, reified)
            context.facts.defer(row)

        return post

    predicate(name, signature)(plain)
    predicate(f"{name}_reif {reif}", f"{signature} vb")(guarded(True))
    predicate(f"{name}_imp", f"{signature} vb")(guarded(False))


def _pair(relation: str, bound: int) -> Callable[[IntVar, IntVar], Row]:
    return lambda x, y: Row([1, -1], [x, y], relation, bound)


def _sum(relation: str) -> Callable[[list[int], list[IntVar], int], Row]:
    def build(coefficients: list[int], variables: list[IntVar], bound: int) -> Row:
        if len(coefficients) != len(variables):
            raise InputError(f"{len(coefficients)} coefficients for {len(variables)} variables")
        return Row(coefficients, variables, relation, bound)

    return build


def _sum_against_variable(relation: str) -> Callable[[list[int], list[IntVar], IntVar], Row]:
    return lambda weights, items, total: _sum(relation)([*weights, -1], [*items, total], 0)


def _plus(x: IntVar, y: IntVar, z: IntVar) -> Row:
    return Row([1, 1, -1], [x, y, z], EQUAL, 0)


def _operation(name: str, build: Callable[[IntVar, IntVar, IntVar], Arithmetic]) -> None:
    predicate(name, "vi vi vi")(lambda context, x, y, z: context.store.post(build(x, y, z)))


def _enter_all() -> None:
    for word, relation in (("eq", EQUAL), ("ne", DIFFERENT), ("le", AT_MOST)):
        comparison(f"int_{word}", "vi vi", _pair(relation, 0))
        comparison(f"bool_{word}", "vb vb", _pair(relation, 0))
        comparison(f"int_lin_{word}", "[i] [vi] i", _sum(relation))
        comparison(f"bool_lin_{word}", "[i] [vb] vi", _sum_against_variable(relation))
    comparison("int_lt", "vi vi", _pair(AT_MOST, -1))
    comparison("bool_lt", "vb vb", _pair(AT_MOST, -1))
    comparison("bool_not", "vb vb", _pair(DIFFERENT, 0))
    comparison("bool_xor", "vb vb", _pair(DIFFERENT, 0), reif="bool_xor")
    comparison("bool2int", "vb vi", _pair(EQUAL, 0))
    comparison("int_plus", "vi vi vi", _plus)
    _operation("int_div", Divide)
    _operation("int_mod", Modulo)


_enter_all()


@predicate("set_in", "vi set")
def member(context: Context, x: IntVar, ranges: Ranges) -> None:
    Member(x, ranges).enforce(context.store)
    context.facts.confine(x, ranges)
    context.facts.state(Fact([]))


@predicate("set_in_reif", "vi set vb")
def member_reified(context: Context, x: IntVar, ranges: Ranges, guard: IntVar) -> None:
    post_reified(context.store, Member(x, ranges), guard)


@predicate("set_in_imp", "vi set vb")
def member_implied(context: Context, x: IntVar, ranges: Ranges, guard: IntVar) -> None:
    post_reified(context.store, Member(x, ranges), guard, half=True)


@predicate("int_times", "vi vi vi")
def times(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    if x is y:
        post_square(context.store, x, z)
        context.facts.state(Square(x, z))
    else:
        context.store.post(Times(x, y, z))


@predicate("int_pow int_pow_fixed", "vi vi vi")
def power(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    if y.min == y.max == 2:
        times(context, x, x, z)
    else:
        context.store.post(Power(x, y, z))


@predicate("int_abs", "vi vi")
def absolute(context: Context, x: IntVar, z: IntVar) -> None:
    context.store.post(Absolute(x, z))
    context.facts.state(Magnitude(x, z))


def _extreme(context: Context, result: IntVar, items: list[IntVar], sign: int) -> None:
    post_extremum(context.store, result, items, sign)
    context.facts.state(Extreme(result, items, sign))


@predicate("int_max", "vi vi vi")
def greater(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    _extreme(context, z, [x, y], 1)


@predicate("int_min", "vi vi vi")
def lesser(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    _extreme(context, z, [x, y], -1)


@predicate("array_int_maximum", "vi [vi]")
def maximum(context: Context, result: IntVar, items: list[IntVar]) -> None:
    _extreme(context, result, items, 1)


@predicate("array_int_minimum", "vi [vi]")
def minimum(context: Context, result: IntVar, items: list[IntVar]) -> None:
    _extreme(context, result, items, -1)


@predicate("array_int_element array_var_int_element", "vi [vi] vi")
@predicate("array_bool_element array_var_bool_element", "vi [vb] vb")
def element(context: Context, index: IntVar, items: list[IntVar], result: IntVar) -> None:
    post_element(context.store, index, items, result)
    context.facts.state(Lookup(index, items, result))
