"""pyfz against Gecode on MiniZinc models: the same solutions, and the same optima.

Gecode is given the standard decompositions, since its own `cumulative` mishandles zero durations.
The environment variable DIFFERENTIAL_CASES asks for more random models.
"""

import os
import random

import pytest

CASES = int(os.environ.get("DIFFERENTIAL_CASES", "4"))

GLOBALS = "all_different table cumulative cumulative_opt diffn diffn_nonstrict disjunctive"
GLOBALS += " disjunctive_strict disjunctive_opt disjunctive_strict_opt"

DECLARATIONS = """
var -2..2: x; var {-1, 0, 2, 3}: y; var 0..3: z; var 0..2: d; var bool: p; var opt 0..2: o;
var set of 1..2: s;
"""


def program(constraints, goal="satisfy", extra=""):
    """Only the variables in use are kept, so that the solutions stay few."""
    body = "".join(f"constraint {each};\n" for each in constraints) + f"solve {goal};\n"
    words = set("".join(c if c.isalnum() or c == "_" else " " for c in body).split())
    kept = [each for each in DECLARATIONS.split(";")[:-1] if each.split()[-1] in words]
    shown = " ".join(f"\\({each.split()[-1]})" for each in kept)
    includes = [f'include "{name}.mzn";' for name in (*GLOBALS.split(), *extra.split())]
    includes = [each for each in includes if each.split('"')[1][:5] in body]
    return "\n".join([*includes, *(f"{each};" for each in kept), body, f'output ["{shown}"];'])


class Writer(random.Random):
    """Random expressions over the variables declared above."""

    def fill(self, forms, depth):
        parts = {
            "I": lambda: self.integer(depth - 1),
            "B": lambda: self.boolean(depth - 1),
            "V": lambda: self.choice("xyzxyz1"),
            "D": lambda: self.choice("dd0122"),
            "K": lambda: str(self.randint(-1, 3)),
        }
        return "".join(parts[c]() if c in parts else c for c in self.choice(forms))

    def integer(self, depth):
        forms = ["(I + I)", "(I - I)", "(I * I)", "(K * I)", "(I div V)", "(I mod V)", "abs(I)"]
        forms += ["max(I, I)", "min(I, I)", "max([I, V, V])", "min([I, V, V])", "bool2int(B)"]
        forms += ["[K, K, K][V]", "[V, I, V][z]", "(if B then I else I endif)", "card(s)"]
        return self.fill(forms if depth > 0 else ["V", "V", "d", "(K)"], depth)

    def boolean(self, depth):
        forms = ["(I = I)", "(I != I)", "(I <= I)", "(I < I)", "(I in {K, K, K})", "(V in s)", "p"]
        if depth > 0:
            forms += ["(B /\\ B)", "(B \\/ B)", "(B -> B)", "(B <-> B)", "(B xor B)", "(not B)"] * 2
            forms += ["exists([B, B, B])", "forall([B, B])", "xorall([B, B, B])", "[B, B, p][z]"]
            forms += ["all_different([V, V, V])", "table([x, z], [|K, K|K, K|K, K|])"]
            forms += ["disjunctive([V, V], [D, D])", "cumulative([x, z], [D, 2], [D, 1], 2)"]
        return self.fill(forms, depth)

    def resource(self):
        forms = ["all_different([x, y, I])", "table([x, z], [|K, 0|K, 1|K, 2|K, 3|1, 1|])"]
        forms += [f"cumulative([{a}, y, z], [D, D, 2], [D, D, 1], 1 + D)" for a in "xo"]
        forms += [f"disjunctive{k}([{a}, y, z], [D, D, D])" for k in ("", "_strict") for a in "xo"]
        forms += [
            f"diffn{k}([x, y, 0], [z, V, 1], [D, D, 1], [D, 2, D])" for k in ("", "_nonstrict")
        ]
        return self.fill(forms, 1)


def answers(minizinc, model, *flags, solver="pyfz"):
    """The solutions, sorted, of a search that ran to its end."""
    peer = ["-G", "std"] if solver == "gecode" else []
    done = minizinc(model, *flags, *peer, solver=solver)
    assert done.returncode == 0, (done.stderr, model)
    *solutions, status = done.stdout.split("----------\n")
    assert status in ("==========\n", "=====UNSATISFIABLE=====\n"), (done.stdout, model)
    return sorted(solutions)


def assert_same_solutions(minizinc, model, *flags):
    expected = answers(minizinc, model, "-a", solver="gecode")
    assert answers(minizinc, model, "-a", "--non-unique", *flags) == expected, model
    return expected


@pytest.mark.parametrize("seed", range(CASES))
def test_random_solutions(minizinc, seed):
    writer = Writer(seed)
    model = program([writer.resource(), f"{writer.boolean(3)} \\/ {writer.boolean(2)}"])
    assert_same_solutions(minizinc, model, *["-f"] * (seed % 2))


@pytest.mark.parametrize("seed", range(CASES))
def test_random_optima(minizinc, seed):
    writer = Writer(-1 - seed)
    search = writer.choice(["input_order", "first_fail", "dom_w_deg", "smallest"])
    value = writer.choice(["indomain_max", "indomain_split", "indomain_median", "outdomain_min"])
    goal = (
        f":: int_search([x, y], {search}, {value}) {writer.choice(['minimize', 'maximize'])} goal"
    )
    constraints = [writer.resource(), writer.boolean(2), f"goal = {writer.integer(2)} + x - y"]
    model = "var -999..999: goal;" + program(constraints, goal).split("output")[0]
    model += 'output ["\\(goal)"];'
    expected = answers(minizinc, model, solver="gecode")
    assert answers(minizinc, model, *["-f"] * (seed % 2)) == expected, model


HOOKS = [
    ("fzn_all_different_int", "all_different([x, y, z])"),
    ("pyfz_table_int", "table([x, z], [|1, 2|-2, 0|2, 2|0, 7|])"),
    ("pyfz_table_bool", "table([p, x > 0], [|true, false|false, true|])"),
    ("fzn_cumulative", "cumulative([x, y, z], [d, 2, 2], [1, d, 1], 2)"),
    ("pyfz_cumulative_opt", "cumulative([o, <>, y, z], [d, 1, 2, 2], [1, 1, d, 1], 2)"),
    ("fzn_disjunctive", "disjunctive([x, y, z], [d, 2, 0])"),
    ("fzn_disjunctive_strict", "disjunctive_strict([x, y, z], [d, 2, 0])"),
    ("pyfz_disjunctive_opt", "disjunctive([o, y, z], [d, 2, 0])"),
    ("pyfz_disjunctive_opt", "disjunctive_strict([o, y, z], [d, 2, 0])"),
    ("pyfz_diffn fzn_cumulative", "diffn([x, y, 0], [z, 0, 1], [d, 2, 1], [2, 1, d])"),
    ("pyfz_diffn fzn_cumulative", "diffn_nonstrict([x, y, 0], [z, 0, 1], [d, 2, 1], [2, 1, d])"),
    ("array_int_maximum array_int_minimum", "max([x, y, z]) = min([x + 2, z, d])"),
    ("int_lin_le_reif set_in_reif", "x + y < z \\/ y in {0, 3}"),
]


@pytest.mark.parametrize(("calls", "constraint"), HOOKS)
def test_native_hooks(minizinc, tmp_path, calls, constraint):
    assert assert_same_solutions(minizinc, program([constraint]), "--fzn", tmp_path / "flat.fzn")
    text = (tmp_path / "flat.fzn").read_text()
    assert all(f"constraint {call}(" in text for call in calls.split()), text


@pytest.mark.parametrize(("uses", "native"), [("[0, d, 2]", True), ("[-1, d, 2]", False)])
def test_cumulatives(minizinc, tmp_path, uses, native):
    if minizinc('include "cumulatives.mzn";', "-e").returncode:
        pytest.skip("this MiniZinc has no cumulatives")
    tasks = f"[x, z, 1], [2, d, 2], {uses}, [2 + p, 3 - p * (x > 0), 3]"
    model = program([f"cumulatives({tasks}, array1d(2..3, [y, 3]), true)"], extra="cumulatives")
    assert assert_same_solutions(minizinc, model, "--fzn", tmp_path / "flat.fzn")
    assert ("constraint pyfz_cumulative_opt(" in (tmp_path / "flat.fzn").read_text()) == native
