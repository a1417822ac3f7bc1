"""Uses of a variable that must turn a reduction off, and that random models seldom have."""

import pytest

from pyfz import Options, Status, solve

MACHINE = "fzn_disjunctive([a, b], [2, 2])"

CROWD = "0..9: a; 3..7: b; 6..9: c; 6..9: d"
CROWDED = "fzn_disjunctive([a, 20], [2, 2]); fzn_disjunctive([b, c, d], [2, 2, 2])"
"""Only search finds that b starts by 5, and c or d from 8. By then a has been postponed."""

SET_TIMES = ":: pyfz_set_times([a, b, c, d])"

USES = {
    "a start is an index": (
        "2..4: a; 0..8: b",
        [MACHINE, "array_int_element(a, [8, 8, 0, 8], b)"],
        "minimize b",
        0,
    ),
    "a start is an overload": (
        "0..4: a",
        ["fzn_soft_cumulative_area([a, 0], [2, 2], [1, 1], [true, true], 1, a)"],
        "minimize a",
        1,
    ),
    "peaks are wanted high": (
        "0..2: a; 0..1: p; 0..1: q; 0..2: total",
        [
            "fzn_soft_cumulative([a], [2], [1], [true], 1, [0, 2, 4], [0, 0], [p, q], total, "
            '"max", "sum")'
        ],
        "maximize total",
        2,
    ),
    "being late is needed elsewhere": (
        "0..8: a; 0..8: b; bool: late; bool: waived; 0..1: fine; 0..1: fee; 0..99: cost",
        [
            MACHINE,
            "int_le_reif(3, a, late); bool2int(late, fine); bool2int(waived, fee)",
            "bool_clause([late, waived], []); int_lin_eq([1, 1, 9, -1], [a, fine, fee, cost], 0)",
        ],
        "minimize cost",
        4,
    ),
    "a maximum has a lower bound": (
        f"{CROWD}; 7..9: last",
        [CROWDED, "int_max(a, b, last)"],
        f"{SET_TIMES} minimize a",
        7,
    ),
    "two starts have a least sum": (
        CROWD,
        [CROWDED, "int_lin_le([-1, -1], [a, b], -7)"],
        f"{SET_TIMES} minimize a",
        2,
    ),
    "another task holds a maximum up": (
        f"{CROWD}; 6..8: other; 0..9: last",
        [CROWDED, "int_max(a, other, last); int_le(c, last); int_le(d, last)"],
        f"{SET_TIMES} minimize other",
        6,
    ),
}


@pytest.mark.parametrize("name", USES)
def test_the_optimum_is_kept(name):
    variables, constraints, goal, optimum = USES[name]
    lines = [f"var {each};" for each in variables.split("; ")]
    lines += [f"constraint {each};" for each in "; ".join(constraints).split("; ")]
    options = Options(rules={"disjunctive": "timetable"})
    result = solve("\n".join([*lines, f"solve {goal};"]), options)
    assert (result.status, result.objective) == (Status.COMPLETE, optimum)
