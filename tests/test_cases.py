"""MiniZinc models that invite a false proof, a crash or a hang, and corners of the library."""

import pytest

UNBOUNDED = {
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

PITFALLS = {
    "a sum within a sum that is bounded": (
        """include "disjunctive.mzn"; array[1..3] of var 0..100: s;
        var int: flow; var int: goal; var 0..2: fee; var 35..40: least;
        constraint disjunctive(s, [10, 10, 10]) /\\ flow = sum(s) /\\ goal = flow + fee;
        constraint goal >= least; solve minimize goal;""",
        35,
    ),
    "one variable for two periods' costs": (
        """include "soft_cumulative.mzn"; array[1..3] of var 0..10: s;
        array[1..2] of var 0..100: cost; var 0..200: goal;
        constraint soft_cumulative(s, [10, 10, 10], [1, 1, 1], 3, [0, 10, 20], [1, 1], cost, goal,
                                   "sum", "sum");
        constraint cost[1] = cost[2]; solve minimize goal;""",
        10,
    ),
    "a distance that propagation fixes": (
        """include "disjunctive.mzn"; array[1..2] of var 0..100: s; var 0..3: k;
        constraint disjunctive(s, [10, 10]) /\\ k * k >= 9 /\\ abs(s[1] - 50) + k = 6;
        var int: goal = s[2]; solve minimize goal;""",
        0,
    ),
    "a maximal lag in a long row": (
        """include "pyfz.mzn"; include "cumulative.mzn";
        var 0..20: a; var 0..20: b; var 0..1: u; var 0..1: v; var int: goal = max(a, b);
        constraint cumulative([a, b, 0], [3, 3, 5], [1, 1, 1], 2) /\\ u + v >= 2;
        constraint a - b + u + v <= 3 /\\ b - a + u + v <= 3;
        solve :: pyfz_set_times([a, b]) minimize goal;""",
        5,
    ),
    "one variable": (
        "var 1..5000: q; var int: goal = 1000000 div q + 3 * q; solve minimize goal;",
        3464,
    ),
    "due dates far from the first schedule": (
        """include "disjunctive.mzn"; array[1..6] of var 0..2000000000: s;
        array[1..6] of int: due = [1700000000 + x | x in [0, 1, 2, 86400, 86401, 86401]];
        constraint disjunctive(s, [3, 2, 4, 3, 2, 1]);
        var int: goal = sum(i in 1..6)(i * abs(s[i] - due[i])); solve minimize goal;""",
        18,
    ),
    "a lookup by a difference of wide variables": (
        """var 0..86400: a; var 0..86400: b; var int: goal = [9, 4, 2, 7][b - a];
        solve minimize goal;""",
        2,
    ),
}


@pytest.mark.parametrize("name", UNBOUNDED | PITFALLS)
def test_the_optimum_is_proved(minizinc, name):
    model, best = (UNBOUNDED | PITFALLS)[name]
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
