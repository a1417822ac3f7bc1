"""Comparisons, sums, arithmetic, element, table and all_different."""

from collections.abc import Callable
from typing import Any

from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.propagators.all_different import post_all_different
from pyfz.propagators.arithmetic import Absolute, Divide, Modulo, Operation, Power, Times
from pyfz.propagators.condition import Condition, post_reified
from pyfz.propagators.element import post_element
from pyfz.propagators.extremum import post_extremum
from pyfz.propagators.linear import AT_MOST, DIFFERENT, EQUAL, linear
from pyfz.propagators.membership import Member
from pyfz.propagators.table import post_table


def condition(name: str, signature: str, build: Callable[..., Condition], reif: str = "") -> None:
    """Enter a condition with its reified and half-reified forms."""

    def plain(context: Context, *arguments: Any) -> None:
        build(*arguments).enforce(context.store)

    def reified(context: Context, *arguments: Any) -> None:
        post_reified(context.store, build(*arguments[:-1]), arguments[-1])

    def implied(context: Context, *arguments: Any) -> None:
        post_reified(context.store, build(*arguments[:-1]), arguments[-1], half=True)

    predicate(name, signature)(plain)
    predicate(f"{name}_reif {reif}", f"{signature} vb")(reified)
    predicate(f"{name}_imp", f"{signature} vb")(implied)


def _comparison(relation: str, bound: int) -> Callable[[IntVar, IntVar], Condition]:
    return lambda x, y: linear([1, -1], [x, y], relation, bound)


def _sum(relation: str) -> Callable[[list[int], list[IntVar], int], Condition]:
    def build(coefficients: list[int], variables: list[IntVar], bound: int) -> Condition:
        if len(coefficients) != len(variables):
            raise InputError(f"{len(coefficients)} coefficients for {len(variables)} variables")
        return linear(coefficients, variables, relation, bound)

    return build


def _sum_against_variable(relation: str) -> Callable[[list[int], list[IntVar], IntVar], Condition]:
    return lambda weights, items, total: _sum(relation)([*weights, -1], [*items, total], 0)


def _plus(x: IntVar, y: IntVar, z: IntVar) -> Condition:
    return linear([1, 1, -1], [x, y, z], EQUAL, 0)


def _member(x: IntVar, ranges: Ranges) -> Condition:
    return Member(x, ranges)


def _operation(name: str, build: Callable[[IntVar, IntVar, IntVar], Operation]) -> None:
    predicate(name, "vi vi vi")(lambda context, x, y, z: context.store.post(build(x, y, z)))


def _enter_all() -> None:
    for word, relation in (("eq", EQUAL), ("ne", DIFFERENT), ("le", AT_MOST)):
        condition(f"int_{word}", "vi vi", _comparison(relation, 0))
        condition(f"bool_{word}", "vb vb", _comparison(relation, 0))
        condition(f"int_lin_{word}", "[i] [vi] i", _sum(relation))
        condition(f"bool_lin_{word}", "[i] [vb] vi", _sum_against_variable(relation))
    condition("int_lt", "vi vi", _comparison(AT_MOST, -1))
    condition("bool_lt", "vb vb", _comparison(AT_MOST, -1))
    condition("bool_not", "vb vb", _comparison(DIFFERENT, 0))
    condition("bool_xor", "vb vb", _comparison(DIFFERENT, 0), reif="bool_xor")
    condition("bool2int", "vb vi", _comparison(EQUAL, 0))
    condition("int_plus", "vi vi vi", _plus)
    condition("set_in", "vi set", _member)
    _operation("int_times", Times)
    _operation("int_div", Divide)
    _operation("int_mod", Modulo)
    _operation("int_pow int_pow_fixed", Power)


_enter_all()


@predicate("int_abs", "vi vi")
def absolute(context: Context, x: IntVar, z: IntVar) -> None:
    context.store.post(Absolute(x, z))


@predicate("int_max", "vi vi vi")
def greater(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    post_extremum(context.store, z, [x, y], 1)


@predicate("int_min", "vi vi vi")
def lesser(context: Context, x: IntVar, y: IntVar, z: IntVar) -> None:
    post_extremum(context.store, z, [x, y], -1)


@predicate("array_int_maximum", "vi [vi]")
def maximum(context: Context, result: IntVar, items: list[IntVar]) -> None:
    post_extremum(context.store, result, items, 1)


@predicate("array_int_minimum", "vi [vi]")
def minimum(context: Context, result: IntVar, items: list[IntVar]) -> None:
    post_extremum(context.store, result, items, -1)


@predicate("array_int_element array_var_int_element", "vi [vi] vi")
@predicate("array_bool_element array_var_bool_element", "vi [vb] vb")
def element(context: Context, index: IntVar, items: list[IntVar], result: IntVar) -> None:
    post_element(context.store, index, items, result)


@predicate("fzn_all_different_int", "[vi]")
def all_different(context: Context, variables: list[IntVar]) -> None:
    post_all_different(context.store, variables, context.throttles)


@predicate("pyfz_table_int", "[vi] [i]")
@predicate("pyfz_table_bool", "[vb] [b]")
def table(context: Context, variables: list[IntVar], cells: list[int]) -> None:
    width = len(variables)
    if width == 0 or len(cells) % width:
        raise InputError(f"a table of {len(cells)} cells cannot have {width} columns")
    rows = [[int(cell) for cell in cells[k : k + width]] for k in range(0, len(cells), width)]
    post_table(context.store, variables, rows)
