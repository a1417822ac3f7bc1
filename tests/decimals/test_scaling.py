"""Literals, the ways to give a float its value, and the floats that are refused."""

import itertools
import math
from fractions import Fraction

import pytest

from pyfz import InputError, Options, Status, solve
from pyfz.flatzinc.decimals.literals import fraction_of

pytestmark = pytest.mark.once  # the scaling is not compiled

HEAD = "var 0..3: x; var 0..3: y;\n"


@pytest.mark.parametrize(
    ("literal", "fraction"),
    [
        (0.01666666666666667, "1/60"),
        (77.79999999999998, "77.8"),
        (0.30000000000000004, "0.3"),
        (1000.1 - 1000.0, "0.1"),
        (-2.333333333333333, "-7/3"),
        (0.1234567891, "0.1234567891"),
        (99.999999999, "99.999999999"),
        (1e15 + 1, "1000000000000001"),
        (123456789012.25, "123456789012.25"),
        (1e-12, "1e-12"),
    ],
)
def test_a_literal_is_the_fraction_that_was_meant(literal, fraction):
    assert fraction_of(literal) == Fraction(fraction)


def test_what_is_left_of_a_cancelled_sum_is_nothing():
    assert fraction_of(0.1 + 0.2 - 0.3, 0.3) == 0
    assert fraction_of(0.1 + 0.2 - 0.3) > 0


def pairs(holds):
    return {(x, y) for x in range(4) for y in range(4) if holds(x, y)}


WORDINGS = {
    "0.1 * x + 0.2 * y <= 0.3": pairs(lambda x, y: x + 2 * y <= 3),
    "0.1 * x + 0.2 * y = 0.3": {(1, 1), (3, 0)},
    "max(0.1 * (x + 3), 0.1 * y) <= 0.3": pairs(lambda x, y: x == 0),
    "max(0.1 * x, 0.1 * y) != 0.3": pairs(lambda x, y: max(x, y) < 3),
    "max(0.1 * x, 0.1 * y) != 0.0": pairs(lambda x, y: x or y),
    "0.1 * x + 0.5 * y - 0.3 * x / 3 = 0.5": pairs(lambda x, y: y == 1),
    "x <= y / 2": pairs(lambda x, y: 2 * x <= y),
    "x / y >= 1.5": pairs(lambda x, y: y and 2 * x >= 3 * y),
    "pow(x / 2, 2) + pow(y / 2, 3) <= 1.125": pairs(lambda x, y: 2 * x * x + y**3 <= 9),
    "pow(0.5, x) * y = 0.5": {(1, 1), (2, 2)},
    "let { var float: w } in (x > 1 -> w = 1.5 * y) /\\ (x <= 1 -> w = 0.25) /\\ w < 1.5": pairs(
        lambda x, y: x <= 1 or y == 0
    ),
    "let { var float: w } in forall(k in 0..3)(x = k -> w = k / 4) /\\ w = y / 2": {(0, 0), (2, 1)},
    "let { var {0.5, 1.5, 2.0}: w } in w * x = y": {(0, 0), (2, 1), (2, 3), (1, 2)},
    "let { var 0.0..0.6: w } in 3 * w = 0.3 * x + 0.6 * y": pairs(lambda x, y: x + 2 * y <= 6),
    "0.5 + [0.07, 1.0, 2.0][x] <= 0.57": pairs(lambda x, y: x == 1),
    "0.5 + [|0.07, 1.0|2.0, 3.0|][x, y] <= 0.57 \\/ x = 0": {(1, 1), *pairs(lambda x, y: x == 0)},
    "[0.07, 0.5, 1.5][x] != 0.07": pairs(lambda x, y: x > 1),
    "sum(k in 1..3 where k != x)(0.1 * k * y) <= 0.6": pairs(lambda x, y: (6 - x) * y <= 6),
    "min(k in 1..3 where k >= x)(0.1 * k * y + 0.1) <= 0.3": pairs(lambda x, y: max(1, x) * y <= 2),
    "let { var opt 1..3: o } in (o default 0) = x /\\ sum([[0.5, 1.5, 2.5][o], 0.5]) = y / 2": {
        (0, 1),
        (1, 2),
    },
    "(w default 0.0) < 1.5; var opt 1.0..1.5: w = if y > 0 then x / 2 else <> endif": (
        pairs(lambda x, y: y == 0 or x == 2)
    ),
    "piecewise_linear(x + y, [1.0, 3.0, 5.0], [0.5, 0.1, 0.8]) <= 0.45": pairs(
        lambda x, y: 2 <= x + y <= 4
    ),
}


@pytest.mark.parametrize("constraint", WORDINGS)
def test_a_wording_has_its_solutions(minizinc, constraint):
    text = f'include "piecewise_linear.mzn"; {HEAD}constraint {constraint};'
    result = minizinc(f'{text} output ["\\(x)\\(y)\\n"];', "-a")
    found = {tuple(map(int, line)) for line in result.stdout.splitlines() if line.isdigit()}
    assert found == WORDINGS[constraint], result.stderr
    assert "==========" in result.stdout


@pytest.mark.parametrize("item", ["0.5 * y + 0.25", "[0.5, 0.25 * y][k]"])
def test_a_sum_that_minizinc_miscompiles_is_refused_or_right(minizinc, item):
    """Its bounds would rule out the empty sum."""
    result = minizinc(f"{HEAD}constraint sum(k in 1..2 where k <= x)({item}) = 0.0;")
    assert "write sum(i in S)(c * e)" in result.stderr or "x = 0;" in result.stdout


def test_the_api_gives_floats():
    text = """var 0..9: x :: output_var; var float: f; var 0.0..1.0: half :: output_var;
        array [1..2] of var float: both :: output_array([1..2]) = [half, 0.1];
        constraint int2float(x, f); constraint float_div(f, 7.0, half); solve maximize half;"""
    result = solve(text)
    assert result.solution == {"x": 7, "half": 1.0, "both": [1.0, 0.1]}
    assert (result.status, result.objective, result.bound) == (Status.COMPLETE, 1.0, 1.0)
    assert type(result.objective) is float and result.goals == [1.0]


def test_a_small_objective_is_printed_in_full(minizinc):
    output = minizinc(f"{HEAD}solve maximize x / 300000;", "-s").stdout
    assert "objective=1e-05\n" in output and "objectiveBound=1e-05\n" in output


DISCOUNTED = """include "disjunctive.mzn"; array[1..3] of int: cash = [100, -40, 70];
array[1..3] of var 0..30: s; constraint disjunctive(s, [2, 3, 4]) /\\ s[2] + 3 <= s[1];
var float: npv :: output = sum(j in 1..3)(cash[j] * exp(-0.0123 * s[j]));
"""


def test_discounts_are_rounded_and_no_proof_is_claimed(minizinc):
    result = minizinc(f"{DISCOUNTED}solve maximize npv;", "-f", "-s")
    best = max(
        100 * math.exp(-0.0123 * a) - 40 * math.exp(-0.0123 * b) + 70 * math.exp(-0.0123 * c)
        for a, b, c in itertools.product(range(31), repeat=3)
        if b + 3 <= a and (c + 4 <= b or b + 3 <= c <= a - 4 or a + 2 <= c)
    )
    figures = dict(x[13:].split("=") for x in result.stdout.splitlines() if "stat: objective" in x)
    assert "npv = " in result.stdout and "==========" not in result.stdout
    assert float(figures["objective"]) == pytest.approx(best, rel=1e-14)
    assert best < float(figures["objectiveBound"]) < best + 1e-6
    assert f"the objective cannot pass {figures['objectiveBound']}" in result.stderr


def test_a_solution_that_only_the_rounding_lets_pass_is_not_printed():
    values = [math.sqrt(x) for x in (2, 3, 5, 7, 11, 13)]
    text = f"""var 1..6: k :: output_var; var 0.0..2.64575131106: root;
        constraint array_float_element(k, {values}, root); solve satisfy;"""
    assert 0 < values[3] - 2.64575131106 < 1e-11
    result = solve(text, Options(all_solutions=True))
    assert sorted(x["k"] for x in result.solutions) == [1, 2, 3]
    assert result.status is Status.COMPLETE


REFUSED = {
    "array[1..2] of var 0.0..4.0: mass;\nconstraint sum(mass) = x / 2;": "2: mass[1] is continuous",
    "\nvar float: late; constraint late >= 1.5 * x; solve minimize late;": "3: late is continuous",
    "var 0.0..9.0: w; constraint x > 1 -> w = 1.5;": "2: w is continuous",
    "\nconstraint let { var 0.0..1.0: z } in z * x < 0.4;": "3: a var float is continuous",
    "array[1..4] of var 0..9: z;\nconstraint sum(k in 1..4)(sqrt(k + 1.5) * z[k]) <= 9.0;": (
        "3: possible overflow: the decimals around z["
    ),
    "var 0..9999999: z; solve maximize exp(-0.001 * z);": "2: float_exp of a variable is tabul",
}


@pytest.mark.parametrize("text", REFUSED)
def test_a_refusal_names_the_variable_and_the_user_s_line(minizinc, tmp_path, text):
    (tmp_path / "plan.mzn").write_text(HEAD + text, encoding="utf-8")
    result = minizinc(tmp_path / "plan.mzn")
    assert result.returncode != 0 and "mznfile" not in result.stderr
    assert f"plan.mzn: line {REFUSED[text]}" in result.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("var float: f;", "line 1: f is continuous"),
        ("var 0.0..1e999: f;", "the bounds of f are not finite"),
        ("constraint float_le(1.0, 1e300);", "the float 1e.300 is too large"),
        ("constraint float_le(1.0);", "float_le takes 2 arguments"),
        ("var 0..1: x; constraint float_le(x, 1.0);", "must be var float, not the integer var"),
        ("constraint float_lin_le([1.0], [], 1.0);", "1 coefficients for 0 variables"),
        ("var 1.0..1.0: f; constraint int_le(f, 1);", "must be var int, not the float variable f"),
        ("var 1.0..1.0: f; constraint float_pow(f, f, f);", "cannot both be variables"),
    ],
)
def test_bad_flatzinc_is_named(text, message):
    with pytest.raises(InputError, match=message):
        solve(f"{text} solve satisfy;")


PRICED = """include "soft_cumulative.mzn"; array[1..3] of var 0..6: s; var 0.0..99.0: total;
var bool: b; array[1..2] of float: price = {};
constraint {} soft_cumulative(s, [4, 3, 2], [2, 2, 3], [0, 3, 6], [3, 2], price, total, "sum");
constraint b = (s[1] < 9); solve minimize total; output ["total = \\(total)\\n"];
"""


@pytest.mark.parametrize("context", ["", "b <->"])
@pytest.mark.parametrize("factor", [1, Fraction(5, 2), Fraction(7, 100), Fraction(1, 3)])
def test_float_prices_cost_what_whole_ones_do(minizinc, context, factor):
    """With prices of 2 and 1, the least total is 6."""
    text = PRICED.format([float(2 * factor), float(factor)], context)
    if context:
        text = text.replace(
            "var 0.0..99.0: total;", f"var 0..99: k; var float: total = k * {float(factor)};"
        )
    output = minizinc(text, "-f").stdout
    assert output.endswith("----------\n==========\n")
    assert float(output.split()[2]) == pytest.approx(float(6 * factor), rel=1e-15)
