"""A range imposed on `var int` must never yield a proof that the model does not warrant."""

import itertools
import operator
import random

import pytest

from pyfz import Options, Status, solve
from tests.effort import polls_for_a_clock

FAR = 10**10


def model(constraints, goal="satisfy"):
    lines = [
        f"var int: {name} :: output_var;"
        for name in "xyz"
        if name in "".join(constraints) or name < "z"
    ]
    return "".join([*lines, *(f"constraint {each};" for each in constraints), f"solve {goal};"])


@pytest.mark.parametrize(
    ("constraints", "goal"),
    [
        ([f"int_lin_le([1, -2], [x, y], {-FAR})"], "satisfy"),
        ([f"int_lin_le([-1, -1], [x, y], {-FAR})"], "satisfy"),
        (["int_eq(y, 0)", "int_le(x, 5)"], "minimize x"),
        (["set_in(x, 0..9)", f"int_lin_le([-1, -1, -1], [x, y, z], {-(2**32) - 2})"], "minimize x"),
    ],
)
def test_no_proof_from_an_imposed_range(constraints, goal, capsys):
    assert solve(model(constraints, goal)).status in (Status.SATISFIED, Status.UNKNOWN)
    assert "nothing is proved" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("constraints", "goal", "best"),
    [
        ([f"int_le({FAR}, x)", "int_eq(y, 1)"], "minimize x", FAR),
        (["set_in(y, 2..40)", "int_pow(2, y, x)"], "maximize x", 2**40),
        (["int_le(3, y)", "int_lt(y, x)"], "minimize x", 4),
        (["set_in(x, 2..5)", "int_le(x, y)"], "minimize x", 2),
        ([f"int_le_reif({FAR}, x, true)"], "minimize x", FAR),
        (["set_in(y, -3..4)", "int_div(x, 7, y)"], "maximize x", 34),
        (["int_times(x, x, y)", "int_le(y, 50)"], "minimize x", -7),
        (["int_le(3, x)", "int_times(x, x, y)"], "minimize y", 9),
        (["set_in(x, 0..9)", f"int_lin_le([1, -1], [y, z], {-FAR})"], "maximize x", 9),
        (["int_le(0, x)", "fzn_cumulative([x, 0], [2, 2], [1, 2], y)"], "minimize y", 2),
        (["fzn_knapsack([2, 3], [3, 5], [x, z], 7, y)"], "maximize y", 11),
    ],
)
def test_proofs_that_inferred_bounds_allow(constraints, goal, best):
    result = solve(model(constraints, goal))
    assert (result.status, result.objective, result.bound) == (Status.COMPLETE, best, best)


def test_bounds_that_cross_are_no_solution():
    constraints = ["int_le(5, y)", "int_le(y, -5)", "int_lt(y, z)", "int_pow(x, 2, y)"]
    assert solve(model(constraints)).status is Status.UNSATISFIABLE


OPERATIONS = {
    "int_plus": operator.add,
    "int_times": operator.mul,
    "int_max": max,
    "int_min": min,
    "int_div": lambda a, b: int(a / b) if b else None,
    "int_mod": lambda a, b: a - b * int(a / b) if b else None,
}


def test_inference_loses_no_solution():
    """Whenever the list of solutions is called complete, enumeration finds no other."""
    proofs = 0
    for seed in range(150):
        draw = random.Random(seed)
        name, a, b = draw.choice(list(OPERATIONS)), draw.randint(-4, 4), draw.randint(-4, 4)
        arguments = draw.sample(["x", "y", a], 3)
        text = model([f"{name}({', '.join(map(str, arguments))})", f"set_in(x, {b}..{b + 2})"])
        with polls_for_a_clock(60):
            result = solve(text, Options(solutions=60))
        if result.status in (Status.COMPLETE, Status.UNSATISFIABLE):
            proofs += 1
            expected = set()
            for x, y in itertools.product(range(b, b + 3), range(-60, 61)):
                u, v, w = ({"x": x, "y": y}.get(each, each) for each in arguments)
                if OPERATIONS[name](u, v) == w:
                    expected.add((x, y))
            assert {(each["x"], each["y"]) for each in result.solutions} == expected, text
    assert proofs > 10
