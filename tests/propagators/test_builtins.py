"""Every FlatZinc builtin, held to enumeration."""

import operator

import pytest

from pyfz.testing import Var, check, fixpoint


def div(a, b):
    return int(a / b)


def power(a, b):
    return a**b if b >= 0 else None if a == 0 else div(1, a**-b)


def dot(weights, values):
    return sum(map(operator.mul, weights, values))


def ints(count):
    return lambda draw: draw.variables(count, -5, 5, size=7)


def bools(count):
    return lambda draw: draw.booleans(count)


def row(draw):
    n = draw.randint(0, 4)
    return [draw.integers(n), draw.variables(n, size=4), draw.randint(-4, 4)]


def bool_row(draw):
    n = draw.randint(0, 4)
    return [draw.integers(n), draw.booleans(n), draw.variable()]


def some_booleans(draw):
    return [draw.booleans(draw.randint(0, 4))]


def clause(draw):
    return some_booleans(draw) + some_booleans(draw)


def element(item):
    return lambda draw: [
        draw.variable(-1, 5),
        [item(draw) for _ in range(draw.randint(0, 3))],
        draw.boolean() if isinstance(item(draw), bool) else draw.variable(),
    ]


def at(index, items, value):
    return 1 <= index <= len(items) and items[index - 1] == value


def table(draw):
    width = draw.randint(1, 3)
    return [draw.variables(width, -1, 2), draw.integers(width * draw.randint(0, 8), -1, 2)]


def in_table(values, cells):
    return any(cells[k : k + len(values)] == values for k in range(0, len(cells), len(values)))


CONDITIONS = {
    "set_in": (lambda d: [d.variable(), set(d.integers(d.randint(0, 4)))], lambda x, s: x in s),
    "int_plus": (ints(3), lambda x, y, z: x + y == z),
    "bool_not": (bools(2), operator.ne),
    "bool_xor": (bools(2), operator.ne),
    "bool2int": (lambda d: [d.boolean(), d.variable()], operator.eq),
    "bool_clause": (clause, lambda yes, no: any(yes) or not all(no)),
    "array_bool_xor": (some_booleans, lambda items: sum(items) % 2 == 1),
}
for word in ("eq", "ne", "le", "lt"):
    compare = getattr(operator, word)
    CONDITIONS[f"int_{word}"] = ints(2), compare
    CONDITIONS[f"bool_{word}"] = bools(2), compare
    if word != "lt":
        CONDITIONS[f"int_lin_{word}"] = row, lambda a, x, c, compare=compare: compare(dot(a, x), c)
        CONDITIONS[f"bool_lin_{word}"] = bool_row, CONDITIONS[f"int_lin_{word}"][1]

CONNECTIVES = {
    "bool_and": (bools(2), operator.and_),
    "bool_or": (bools(2), operator.or_),
    "bool_xor": (bools(2), operator.xor),
    "array_bool_and": (some_booleans, all),
    "array_bool_or": (some_booleans, any),
}

FUNCTIONS = {
    "int_abs": (ints(2), lambda x, z: abs(x) == z),
    "int_times": (ints(3), lambda x, y, z: x * y == z),
    "int_div": (ints(3), lambda x, y, z: y != 0 and div(x, y) == z),
    "int_mod": (ints(3), lambda x, y, z: y != 0 and x - y * div(x, y) == z),
    "int_pow": (
        lambda d: [*d.variables(2, size=5), Var([-27, -8, 27, *range(-3, 10)])],
        lambda x, y, z: power(x, y) == z,
    ),
    "int_max": (ints(3), lambda x, y, z: max(x, y) == z),
    "int_min": (ints(3), lambda x, y, z: min(x, y) == z),
    "array_int_maximum": (lambda d: [d.variable(), d.variables(3)], lambda m, xs: m == max(xs)),
    "array_int_minimum": (lambda d: [d.variable(), d.variables(3)], lambda m, xs: m == min(xs)),
    "array_int_element": (element(lambda d: d.randint(-3, 3)), at),
    "array_bool_element": (element(lambda d: d.random() < 0.5), at),
    "array_var_int_element": (element(lambda d: d.variable(size=3)), at),
    "array_var_bool_element": (lambda d: [d.variable(0, 4), d.booleans(3), d.boolean()], at),
    "fzn_all_different_int": (
        lambda d: [d.variables(d.randint(0, 5), -2, 3, size=3)],
        lambda xs: len(set(xs)) == len(xs),
    ),
    "pyfz_table_int": (table, in_table),
    "pyfz_table_bool": (lambda d: [d.booleans(2), d.booleans(6, fixed=1)], in_table),
}


def check_guarded(name, arguments, meaning, link):
    check(
        name,
        lambda draw: [*arguments(draw), draw.boolean(fixed=0.3)],
        lambda *values: link(values[-1], bool(meaning(*values[:-1]))),
    )


@pytest.mark.parametrize("name", CONDITIONS | FUNCTIONS)
def test_plain(name):
    check(name, *(CONDITIONS | FUNCTIONS)[name], cases=200)


@pytest.mark.parametrize("name", CONDITIONS)
def test_reified(name):
    check_guarded(f"{name}_reif", *CONDITIONS[name], operator.eq)


@pytest.mark.parametrize("name", CONNECTIVES)
def test_connective(name):
    check_guarded(name, *CONNECTIVES[name], operator.eq)


@pytest.mark.parametrize("name", CONDITIONS | CONNECTIVES)
def test_half_reified(name):
    check_guarded(f"{name}_imp", *(CONDITIONS | CONNECTIVES)[name], operator.le)


def test_equality_copies_holes():
    assert fixpoint("int_lin_eq", [[1, -1], [Var([1, 4, 6]), Var(range(9))], 1])[1][1] == [0, 3, 5]


def test_all_different_finds_a_hall_interval():
    items = [Var([1, 2]), Var([1, 2]), Var([1, 2, 3, 4])]
    assert fixpoint("fzn_all_different_int", [items])[0][2] == [3, 4]


@pytest.mark.parametrize("wrong", [operator.lt, lambda x, y: x <= y + 1])
def test_the_harness_catches_a_wrong_meaning(wrong):
    with pytest.raises(AssertionError, match="wrongly accepts"):
        check("int_le", ints(2), wrong)
