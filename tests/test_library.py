"""Every global that pyfz redefines, against the standard decomposition under Gecode."""

import re

import pytest

from tests.test_differential import answers

REIFIABLE = """
all_different([x, y, z]); all_different([o, y, z]); table([x, z], [|1, 2|-1, 0|2, 2|0, 7|])
cumulative([x, y, z], [2, 2, 1], [1, z, 1], 2); disjunctive([x, y, z], [z, 2, 0])
disjunctive_strict([x, y, z], [z, 2, 0]); cumulative([o, y, z], [1, 2, 2], [1, 2, 1], 2)
diffn([x, y, 0], [z, 0, 1], [z, 2, 1], [2, 1, 0]); diffn_nonstrict([x, y], [z, 0], [z, 2], [2, 1])
bin_packing(3, [x, y, z], [2, 1, 2]); bin_packing_capa([3, 2], [y, z, 1], [2, 1, 1])
bin_packing_load([z, 1, y], [x, 2], [2, 1]); inverse(array1d(0..1, [y, z]), [x, 0])
global_cardinality([x, y, 2], [0, 2], [z, 1]); global_cardinality([x, y, z], [0, 2], [1, 0], [2, 1])
count([x, y, 2], z, 1); count([x, y], 2) <= z; nvalue(z, [x, y, 2]); lex_less([x, y], [z, 1])
lex_lesseq([x, y], [z]); lex_less([p, x > 0], [y > 0, true]); lex_lesseq([p, x > 0], [y > 0, false])
xorall([p, x > 0, y > 0]); pow(x, 3) = y - z; o = y; o ~= z; o <= x
[|1, 2, 0|0, 3, 2|][x, z] = y; [|x, 2|z, 0|][y - 1, z] = 2; knapsack([1, 2], [1, 1], [x, 1], z, y)
"""

# The standard library of some MiniZinc version cannot put these under a condition.
ONLY_PLAIN = """
all_different([x, y, z, 1]) :: domain; table([p, x > 0], [|true, false|false, true|])
disjunctive([o, y, z], [1, 2, 0]); disjunctive_strict([o, y, z], [1, 2, 0])
circuit(array1d(0..2, [x, y, z])); subcircuit([x, y, z]); seq_precede_chain([x, y, z])
regular([x, y, z], 2, 2, [|1, 2|2, 0|], 1, {2}); value_precede_chain([2, 0, 3], [x, y, z])
value_precede(2, 0, [x, y, z]); regular([x, z], 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 0]), 1, {2})
global_cardinality_closed([x, y], [0, 2], [z, 1])
"""

DOMAINS = {
    "x": "-1..2",
    "y": "{-1, 0, 2, 3}",
    "z": "0..3",
    "p": "bool",
    "o": "opt 0..2",
    "b": "bool",
}
NAME = re.compile(r"\b[xyzpob]\b")
BATCH = 11


def calls_in(text):
    return [each for line in text.strip().splitlines() for each in line.split("; ")]


CONSTRAINTS = calls_in(REIFIABLE + ONLY_PLAIN.lstrip()) + [
    f"b <-> {x}" for x in calls_in(REIFIABLE)
]


def batch(constraints, pins):
    """Each constraint has its own variables. All but the `chosen` one are held to a solution."""
    lines = ['include "globals.mzn";', f"var 1..{len(constraints)}: chosen;"]
    for k, constraint in enumerate(constraints, 1):
        names = [f"{name}{k}" for name in sorted(set(NAME.findall(constraint)))]
        lines += [f"var {DOMAINS[name[0]]}: {name};" for name in names]
        lines.append(f"constraint {NAME.sub(lambda name, k=k: f'{name[0]}{k}', constraint)};")
        for name in names if pins else []:
            pin = f"absent({name})" if pins[name] == "<>" else f"{name} = {pins[name]}"
            lines.append(f"constraint chosen != {k} -> ({pin});")
    return "\n".join([*lines, "solve :: int_search([chosen], input_order, indomain_min) satisfy;"])


@pytest.mark.parametrize("first", range(0, len(CONSTRAINTS), BATCH))
def test_the_same_solutions(minizinc, first):
    constraints = CONSTRAINTS[first : first + BATCH]
    done = minizinc(batch(constraints, None), "-G", "std", solver="gecode")
    pins = dict(re.findall(r"(\w+) = (.*);", done.stdout))
    assert pins, done.stdout + done.stderr
    model = batch(constraints, pins)
    expected = answers(minizinc, model, "-a", solver="gecode")
    assert answers(minizinc, model, "-a", "--non-unique") == expected, model


def test_cumulatives_under_a_condition(minizinc):
    """The standard library has no such form, so it is held to the plain one."""
    if minizinc('include "cumulatives.mzn";', "-e").returncode:
        pytest.skip("this MiniZinc has no cumulatives")
    head = 'include "cumulatives.mzn"; var 0..2: x; var 1..2: m; var 0..2: c;'
    head += 'output ["\\([x, m, c])"];'
    call = "cumulatives([x, 1], [2, 1], [1, 2], [m, 1], [c, 1], true)"
    plain, negated = (
        answers(minizinc, f"{head} constraint {x}{call};", "-a") for x in ("", "not ")
    )
    assert plain == answers(minizinc, f"{head} constraint {call};", "-a", solver="gecode")
    assert len(set(plain + negated)) == len(plain + negated) == 18


def test_alternative(minizinc):
    """It is held to its meaning, since the decomposition of MiniZinc 2.6.4 has false solutions."""
    model = """include "alternative.mzn"; var 1..3: s; var 0..3: d; array[1..2] of var opt 0..2: o;
        constraint alternative(s, d, o, [2, 1]); output ["\\(s) \\(d) \\(o)"];"""
    expected = [f"{s} {x}\n" for s in (1, 2) for x in (f"1 [<>, {s}]", f"2 [{s}, <>]")]
    assert answers(minizinc, model, "-a") == expected
