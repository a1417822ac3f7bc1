"""MiniZinc models with variables that have no bounds, and corners of the library."""

import pytest

PROVED = {
    "a capacity": (
        """include "cumulative.mzn"; array[1..3] of var 0..3: s; var int: goal;
        constraint cumulative(s, [2, 3, 4], [2, 3, 1], goal); solve minimize goal;""",
        3,
    ),
    "starts and a capacity": (
        """include "cumulative.mzn"; array[1..3] of var int: s; var int: c; var int: goal;
        constraint forall(x in s)(x >= 0) /\\ cumulative(s, [2, 3, 4], [2, 3, 1], c);
        constraint goal = 5 * c + max(s); solve minimize goal;""",
        18,
    ),
    "a knapsack": (
        """include "knapsack.mzn"; array[1..2] of var int: x; var 0..11: w; var int: goal;
        constraint knapsack([3, 4], [4, 6], x, w, goal); solve maximize goal;""",
        16,
    ),
    "implications": (
        """var bool: b; var int: goal;
        constraint (b -> goal in 3..9) /\\ (not b -> goal = 5); solve maximize goal;""",
        9,
    ),
    "a quotient and a square": (
        "var int: goal; var int: y; constraint goal div 4 = y /\\ y*y <= 10; solve maximize goal;",
        15,
    ),
    "counts": (
        """include "globals.mzn"; array[1..4] of var int: x; var int: goal;
        constraint circuit(x) /\\ count(x, 2, goal); solve maximize goal;""",
        1,
    ),
}


@pytest.mark.parametrize("name", PROVED)
def test_variables_without_bounds_keep_their_proof(minizinc, name):
    model, best = PROVED[name]
    done = minizinc(model + 'output ["\\(goal)\\n"];')
    assert done.stdout == f"{best}\n----------\n==========\n", done.stderr


def test_a_warning_names_the_user_s_variable(minizinc):
    done = minizinc(
        "array[1..2] of var int: far; constraint 2 * far[1] * far[2] = 1; solve satisfy;"
    )
    assert "INTRODUCED" not in done.stderr
    done = minizinc(
        "array[1..2] of var int: far; constraint far[1] < far[2]; solve maximize far[1];"
    )
    assert "since far[" in done.stderr and "=====" not in done.stdout


@pytest.mark.parametrize(
    ("choice", "expected"), [("indomain_max", "2..4"), ("indomain_min", "1..3")]
)
def test_set_search_begins_at_the_right_end(minizinc, choice, expected):
    model = f"""var set of 1..4: s; constraint card(s) <= 3;
        solve :: set_search([s], input_order, {choice}, complete) satisfy;"""
    assert minizinc(model).stdout.startswith(f"s = {expected};")
