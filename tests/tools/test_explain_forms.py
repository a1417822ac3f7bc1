"""`explain` on the forms of MiniZinc that could mislead it. Each model has just one MUS."""

import pytest

from pyfz.core.clock import Clock
from pyfz.tools.explaining.parts import Part
from pyfz.tools.explaining.rewriting import split_up
from pyfz.tools.models.compiler import Compiler
from pyfz.tools.models.outline import Outline
from pyfz.tools.sources import gather
from tests.tools.conftest import write
from tests.tools.test_explain import explained

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

SPLIT = {
    "assert": (
        """array[1..2] of int: d = [3, 4]; array[1..2] of var 0..9: s;
        predicate before(int: i, int: j) = s[i] + d[i] <= s[j];
        constraint assert(min(d) > 0, "durations must be positive", before(1, 2));
        constraint trace_stdout("not FlatZinc\\n", s[2] <= 1);""",
        ["before(1, 2)", "s[2] <= 1"],
    ),
    "condition": (
        "var bool: b; var 0..5: x; constraint if b then x > 3 else x < 1 endif; constraint x = 2;",
        ["if b then x > 3 endif", "if not b then x < 1 endif", "x = 2"],
    ),
    "global under if": (
        """include "disjunctive.mzn"; var bool: one_crane; array[1..3] of var 0..4: s;
        constraint if one_crane then disjunctive(s, [3,3,3]) endif; constraint one_crane;""",
        ["if one_crane then disjunctive(s, [3,3,3]) endif", "one_crane"],
    ),
    "hidden definition": (
        """array[1..2] of var 0..9: s; var 0..4: finish = max(s[1] + 3, s[2] + 2);
        constraint s[1] + 3 <= s[2]; constraint s[1] <= 7;""",
        ["var 0..4: finish = max(s[1] + 3, s[2] + 2)", "s[1] + 3 <= s[2]"],
    ),
    "indexed comprehension": (
        """array[1..3] of var 0..5: x;
        constraint forall([i: x[i] > 3 | i in 1..3]); constraint x[1] < 3;""",
        ["x[i] > 3 | i = 1", "x[1] < 3"],
    ),
    "loop over a variable": (
        """include "all_different.mzn"; include "cumulative.mzn";
        array[1..3] of var 0..2: s; array[1..1] of var 1..3: staff;
        constraint all_different([s[i] + i | i in 1..3]);
        constraint forall(k in 1..1, cap = staff[k] + 1)(cumulative(s, [3,3,3], [2,2,2], cap));""",
        ["forall(cap = staff[k] + 1)(cumulative(s, [3,3,3], [2,2,2], cap)) | k = 1"],
    ),
    "loop over a set variable": (
        """enum E = {A, B}; var set of E: S; array[E] of var 0..3: x;
        constraint forall(i in S where x[i] != 2)(x[i] > 1); constraint B in S /\\ x[B] < 2;""",
        ["if i in S /\\ x[i] != 2 then x[i] > 1 endif | i = B", "B in S", "x[B] < 2"],
    ),
    "strings as loop values": (
        """var 0..9: 'my x'; constraint 'my x' < 2;
        constraint forall(s in ["é", "a \\"\\\\("])(int_lt(string_length(s) - 3, 'my x'));""",
        ["'my x' < 2", 'int_lt(string_length(s) - 3, \'my x\') | s = "a \\"\\\\("'],
    ),
    "total function": (
        """function var int: f(var int: x) :: promise_total =
          let { var 0..3: y; constraint y = x } in y;
        var 0..9: x; constraint f(x) >= 0; constraint x > 5;""",
        ["f(x) >= 0", "x > 5"],
    ),
    "definitions without domains": (
        """enum E = {A, B}; array[E] of var 0..9: s; any: n = 3; var int: unused = 2 * s[A];
        any: e = [i: s[i] + 3 | i in E]; var int: last; last = e[B] + 1; constraint last <= n;""",
        ["any: e = [i: s[i] + 3 | i in E]", "last = e[B] + 1", "last <= n"],
    ),
    "a definition that gives a global its bounds": (
        """include "cumulative.mzn"; array[1..2] of var 1..2: m; array[1..2] of var 0..1: s;
        var set of int: unused = {m[1]}; array[1..2] of var int: d = [m[i] + 1 | i in 1..2];
        constraint cumulative(s, d, [1, 1], 1);""",
        ["array[1..2] of var int: d = [m[i] + 1 | i in 1..2]", "cumulative(s, d, [1, 1], 1)"],
    ),
    "a definition that cannot hold": (
        """var 0..9: s; array[int] of var 0..4: e = [s + 5]; array[int] of var int: g = [s];
        constraint g[1] > 0;""",
        ["array[int] of var 0..4: e = [s + 5]"],
    ),
    "a variable without bounds that the conflict does not use": (
        """array[1..3] of int: a = [2, 3, 1]; var 0..4: y; array[1..3] of var int: g = [y, y, y];
        constraint g[1] > 0; constraint y = a[y];""",
        ["y = a[y]"],
    ),
    "partial objective": (
        """array[1..2] of int: a = [1, 2]; var 0..5: y;
        solve minimize a[y]; output ["\\(_objective)"];
        constraint y > 2;""",
        ["solve minimize a[y]", "y > 2"],
    ),
    "random parameter": (
        """int: a = uniform(1, 1000); var 0..1000: x;
        constraint x = a; constraint forall(i in {a})(x != i) \\/ false;""",
        ["x = a", "forall(i in {a})(x != i) \\/ false"],
    ),
}

WHOLE = {
    "no solution with every switch off": (
        """array[1..1] of int: a = [1]; var bool: b; var 0..5: y; constraint y > 0;
        constraint if b then let { int: k = a[5] } in y > k endif; constraint b;""",
        ["if b then let { int: k = a[5] } in y > k endif", "b"],
    ),
    "a solution with every switch on": (
        """var 0..9: x; var 0..9: y; constraint y <= 3;
        constraint x != 1 /\\ x <= ub(y); constraint x > 5; constraint x != 0;""",
        ["y <= 3", "x != 1 /\\ x <= ub(y)", "x > 5"],
    ),
    "a guard that does not switch all off": (
        """array[1..2] of int: a = [1, 2]; var 0..5: y;
        constraint forall(k in 1..2, c = a[y])(c >= 0); constraint y > 2;""",
        ["forall(k in 1..2, c = a[y])(c >= 0)", "y > 2"],
    ),
}


@pytest.mark.parametrize("name", SPLIT | WHOLE)
def test_the_conflict_is_the_right_one(pyfz, name):
    model, expected = (SPLIT | WHOLE)[name]
    report = explained(pyfz, model)
    found = [
        f"{each['text']} | {each['loops']}" if "loops" in each else each["text"]
        for each in report["constraints"]
    ]
    assert (found, report["minimal"]) == (expected, True)
    assert ("whole_items" in report) == (name in WHOLE)


DECLARATIONS = """include "all_different.mzn"; int: n = 2; var bool: b; var bool: c;
array[1..2] of var 0..5: x; array[1..2] of var set of 1..2: S;
predicate low(var int: y) = y < 3; predicate apart() = all_different(x);
"""

PARTS = {
    "b /\\ (c /\\ true) /\\ not b": ["b", "c", "not b"],
    "b /\\ c \\/ b": None,
    "b /\\ c -> b": None,
    "b /\\ let { int: k = 1 } in c \\/ b": ["b", "c \\/ b"],
    "let { var bool: d } in d /\\ b": None,
    "let { any: d = b } in d /\\ b": None,
    "let { constraint b } in c /\\ b": None,
    "\u2200(i \u2208 1..2)(x[i] \u2265 1 \u2227 b)": ["x[i] \u2265 1", "b"],
    "forall([1: b, 2: c,])": ["b", "c"],
    "forall([(i, j): x[i] > j | i, j in 1..2])": ["x[i] > j"],
    "forall([|b, c|c, b|])": None,
    "forall([b] ++ [c])": None,
    "forall(t in x)(t > 0 /\\ b)": None,
    "forall(i in index_set(x) where ub(x[i]) > n)(x[i] > 0)": ["x[i] > 0"],
    "forall(i, j in 1..2 where i < j /\\ (b \\/ c))(c)": ["if (b \\/ c) then c endif"],
    "forall(k in 1..2, i in S[k])(x[i] > 0)": ["if i in S[k] then x[i] > 0 endif"],
    "forall(i in S[x[1]])(x[i] > 0)": None,
    "forall([b | i in 1..2, _ in x])": ["forall([b | _ in x])"],
    "forall(i in 1..2)(forall(i in 1..i)(x[i] > 0))": ["forall(i in 1..i)(x[i] > 0)"],
    "if b then forall(b in 1..2)(x[b] = 0) endif": None,
    "if b \\/ c then b elseif n = 2 then c else false endif": [
        "if b \\/ c then b endif",
        "if not (b \\/ c) then c endif",
        "if not (b \\/ c) then false endif",
    ],
    'assert(n > 0, "a, b") /\\ trace("c", b /\\ c) /\\ trace("d")': ["b", "c"],
    'redundant_constraint((b /\\ c) :: "both" :: domain)': ["b", "c"],
    "x[1] /* a; */ > % comment\n  2": ["x[1] > 2"],
}


def parts_of(constraints, folder):
    model = DECLARATIONS + "".join(f"constraint {each};\n" for each in constraints)
    compiler = Compiler(gather([write("m.mzn", model)], []), [], folder, Clock())
    templates = split_up(Outline(compiler), compiler)
    return [[piece for piece in each if isinstance(piece, Part)] for each in templates]


def test_each_form_is_split_into_its_parts_or_left_whole(folder):
    found = [[part.text for part in parts] for parts in parts_of(PARTS, folder)]
    assert found == [parts or [whole] for whole, parts in PARTS.items()]


def test_a_part_that_leads_to_a_global_constraint_gets_no_guard(folder):
    [parts] = parts_of(["low(x[1]) /\\ apart() /\\ x[1] `int_le` 2 /\\ max(x) > 1"], folder)
    assert [part.is_rigid for part in parts] == [False, True, True, False]
