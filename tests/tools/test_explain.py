import itertools
import json
import random
import signal

import pytest

from pyfz.tools.explaining.compiled import Compiled
from pyfz.tools.explaining.guarded import Guarded
from pyfz.tools.explaining.shrinking import Conflict
from tests.tools.conftest import write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

PROJECT = """include "cumulative.mzn"; enum Task = {Dig, Pour, Roof, Paint}; int: due; int: crew;
array[Task] of int: days = [3, 4, 2, 1]; array[Task] of var 0..99: s;
constraint :: "deadline" forall(t in Task)(s[t] + days[t] <= due);
constraint s[Dig] + days[Dig] <= s[Pour] /\\ s[Roof] + 2 <= s[Paint];
constraint cumulative(s, days, array1d(Task, [0, 2, 2, 0]), crew) :: "crane";
"""


def explained(pyfz, model, *flags):
    return json.loads(pyfz("explain", write("m.mzn", model), "--json", "-t", 0, *flags).stdout)


def conflict(pyfz, model, *flags):
    report = explained(pyfz, model, *flags)
    assert (report["status"], report["minimal"]) == ("unsatisfiable", True)
    return report["constraints"]


def test_a_deadline_that_minizinc_folds_into_a_domain(pyfz):
    assert pyfz("explain", write("m.mzn", PROJECT), "-D", "due=6;crew=4", "-t", 0).stdout == (
        "The model has no solution. Within the declared domains, these cannot all hold:\n\n"
        'm.mzn, line 3 "deadline":\n  s[t] + days[t] <= due\n    for t = Pour, on s[Pour]\n\n'
        "m.mzn, line 4:\n  s[Dig] + days[Dig] <= s[Pour]\n    on s[Dig], s[Pour]\n\n"
        "In numbers: the chain Dig, Pour takes 7, and the deadline is 6.\n\n"
        "The set is minimal: without any one of them, the rest can hold.\n"
    )


def test_the_tasks_on_a_resource_are_named(pyfz):
    *_, resource = conflict(pyfz, PROJECT + "constraint s[Roof] >= 2;", "-D", "due=7;crew=3")[:-1]
    assert (resource["name"], resource["line"], resource["tasks"]) == ("crane", 5, ["Pour", "Roof"])


def test_a_conflict_that_minizinc_finds_itself_in_an_included_file(pyfz):
    write("limits.mzn", "% a comment; with a semicolon\nconstraint x <= 3;")
    found = conflict(
        pyfz, 'include "limits.mzn"; var 0..9: x;\nconstraint x != 7;\nconstraint x = 5;'
    )
    assert sorted((each["file"], each["line"]) for each in found) == [
        ("limits.mzn", 2),
        ("m.mzn", 3),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_the_set_is_minimal_by_enumeration(pyfz, seed):
    draw = random.Random(seed)
    rows = [
        (*draw.sample(range(4), 2), draw.randint(-1, 1), draw.random() < 0.6) for _ in range(25)
    ]
    lines = [
        f"constraint x[{i}] + {k} {'!=' if apart else '<='} x[{j}];" for i, j, k, apart in rows
    ]
    found = conflict(pyfz, "\n".join([*lines, "array[0..3] of var 0..2: x;"]))
    kept = [rows[each["line"] - 1] for each in found]

    def has_solution(rows):
        return any(
            all(x[i] + k != x[j] if apart else x[i] + k <= x[j] for i, j, k, apart in rows)
            for x in itertools.product(range(3), repeat=4)
        )

    assert not has_solution(kept)
    assert all(map(has_solution, itertools.combinations(kept, len(kept) - 1)))


def test_a_model_with_a_solution_needs_no_explanation(pyfz):
    done = pyfz("explain", write("m.mzn", PROJECT), "-D", "due=9;crew=2", "-t", 0)
    assert done.stdout == "The model has a solution, so there is nothing to explain.\n"


def test_conditions_and_definitions_are_shown(pyfz):
    model = """int: n = 3; var bool: b; var 0..5: x;
        var 0..4: y = x + 3;
        constraint if n > 5 then x = 0 elseif b then x > 3
          else forall(i in 1..2)(let { int: k = i - 1, int: other = 0 } in x != k) endif;"""
    assert pyfz("explain", write("m.mzn", model), "-t", 0).stdout == (
        "The model has no solution. Within the declared domains, these cannot all hold:\n\n"
        "m.mzn, line 2 (a definition):\n  var 0..4: y = x + 3\n\n"
        "m.mzn, line 3:\n  if b then x > 3 endif\n    since not (n > 5)\n\n"
        "m.mzn, line 4:\n  if not b then x != k endif\n"
        "    where int: k = i - 1\n    since not (n > 5)\n"
        "    for i = 1\n    for i = 2\n\n"
        "The set is minimal: without any one of them, the rest can hold.\n"
    )


def test_values_that_data_give_to_variables_are_named(pyfz):
    model = """array[int] of var 0..9: a; var 0..9: b; var 0..9: c; var 0..9: d; int: n;
        constraint a[1] + b + c > n;"""
    data = write("a.dzn", "n = 8;\na = [1, _]"), write("b.json", '{"d": 1,\n\n"b": 2}')
    found = conflict(pyfz, model, *data, "-D", "c = 3")
    assert [(each["file"], each["line"], each["text"], each.get("kind")) for each in found] == [
        ("m.mzn", 2, "a[1] + b + c > n", None),
        ("a.dzn", 2, "a = [1, _]", "definition"),
        ("b.json", 3, '"b": 2', "definition"),
        ("-D", 1, "c = 3", "definition"),
    ]


def test_only_the_files_that_minizinc_reads_count(pyfz, folder):
    (folder / "real").mkdir()
    write("real/limits.mzn", "constraint y > 5;")
    write("real/table.mzn", "var 0..9: y; solve satisfy;")  # the library's is the one included
    write(
        "real/m.mzn",
        'include "table.mzn"; include /* a comment */ "../real/limits.mzn";\n'
        "var 0..3: x; var 0..9: y = x;",
    )
    (folder / "link.mzn").symlink_to("real/m.mzn")
    report = json.loads(pyfz("explain", "link.mzn", "--json", "-t", 0).stdout)
    assert [(each["file"], each["text"]) for each in report["constraints"]] == [
        ("real/m.mzn", "var 0..9: y = x"),
        ("real/limits.mzn", "y > 5"),
    ]


def test_a_set_whose_subsets_do_not_compile_is_not_called_minimal(pyfz):
    model = """include "cumulative.mzn"; var -3..3: d; array[1..2] of var 0..1: s;
        constraint d >= 2; constraint cumulative(s, [d, d], [1, 1], 1); constraint s[1] != 7;"""
    report = explained(pyfz, model)
    texts = [each["text"] for each in report["constraints"]]
    assert texts == ["d >= 2", "cumulative(s, [d, d], [1, 1], 1)"]
    assert (report["minimal"], report["undecided"], report["whole_items"]) == (False, True, True)


def test_a_model_that_has_no_solution_without_its_constraints(pyfz):
    done = pyfz("explain", write("m.mzn", "var 1..0: x; var 0..3: y; constraint y > 1;"), "-t", 0)
    assert done.stdout.startswith("The model has no solution, even without its constraints")


def test_a_search_that_is_stopped_shows_only_a_confirmed_conflict(pyfz, monkeypatch):
    """MiniZinc confines `y` in spite of the guard, so with guards `y > 2` fails by itself."""

    def shrink_and_stop(self, seconds):
        shrink(self, seconds)
        signal.raise_signal(signal.SIGINT)

    shrink = Guarded.shrink
    monkeypatch.setattr(Guarded, "shrink", shrink_and_stop)
    model = """array[1..2] of int: a = [1, 2]; var 0..5: y;
        constraint forall(c in [a[y]])(c >= 0); constraint y > 2;"""
    report = explained(pyfz, model)
    assert [each["text"] for each in report["constraints"]] == [
        "forall(c in [a[y]])(c >= 0)",
        "y > 2",
    ]
    assert (report["status"], report["minimal"]) == ("unsatisfiable", False)


def test_a_test_without_an_answer_leaves_a_conflict_that_may_not_be_minimal():
    found = Conflict(list(range(9)))
    found.shrink(lambda kept: None if 7 not in kept else 2 in kept)
    assert (found.items, found.is_minimal()) == ([2, 7], False)


@pytest.mark.parametrize(
    ("constraints", "text"),
    [
        (
            "s[A] >= 2 /\\ s[A] + 4 <= s[B] /\\ s[B] + 5 <= s[C] /\\ s[C] + d[C] <= 16",
            "the chain A, B, C takes 15 and cannot begin before 2, and the deadline is 16",
        ),
        (
            "s[A] + 4 <= s[B] /\\ end <= 8; var int: end = max(t in T)(s[t] + d[t])",
            "the chain A, B, end takes 9, and the deadline is 8",
        ),
        (
            "s[A] + 4 <= s[B] /\\ 2 * s[B] + 1 <= 8",
            "the chain A, B makes its last date at least 4, but it may be at most 3",
        ),
        ("s[A] + 4 <= s[B] /\\ s[B] - 1 <= s[A]", "takes 3, and leads back to its own beginning"),
        (
            "forall(t in T)(s[t] >= 1 /\\ s[t] + d[t] <= 10);"
            'constraint cumulative(s, d, array1d(T, [3, 2, 1]), 3) :: "crew"',
            "between 1 and 10, A, B, C need 28 units of work from crew, and there is room for 27",
        ),
        (
            "forall(t in T)(s[t] <= 3) /\\ cumulative(s, d, array1d(T, [1, 1, 1]), 2)",
            "between 3 and 5, A, B, C need 5 units of work, and there is room for 4",
        ),
        (
            "forall(t in T)(s[t] + d[t] <= 8); var 0..4: o;"
            "constraint soft_cumulative(s, d, [2, 2, 2], 3, o)",
            "need 30 units of work, and there is room for 28 (3 at a time, and an overload of 4)",
        ),
        (
            "forall(t in T)(s[t] <= 1) /\\ sum(t in T)(d[t] * s[t]) >= 16",
            "sum(t in T)(d[t] * s[t]) is at most 15, but must be at least 16",
        ),
        (
            "forall(t in T)(s[t] + d[t] <= 5)",
            "for t = C, s[t] + d[t] is at least 6, but may be at most 5",
        ),
        ("s[A] != s[B] /\\ s[A] * s[B] = 1", None),
    ],
)
def test_the_conflict_in_numbers(pyfz, constraints, text):
    model = f"""include "cumulative.mzn"; include "soft_cumulative.mzn"; enum T = {{A, B, C}};
        array[T] of int: d = [4, 5, 6]; array[T] of var 0..99: s; constraint {constraints};"""
    report = explained(pyfz, model)
    if text is None:
        assert report["status"] == "unsatisfiable" and "reason" not in report
    else:
        assert text in report["reason"]["text"]
        assert report["reason"]["needed"] > report["reason"]["available"]


def test_a_set_is_not_called_minimal_while_its_list_of_tasks_may_not_be(pyfz, monkeypatch):
    def stopped_at_the_tasks(self, keys, seconds, tasks=None):
        if tasks is not None:
            signal.raise_signal(signal.SIGINT)
        return conflicts(self, keys, seconds, tasks)

    conflicts = Compiled.conflicts
    monkeypatch.setattr(Compiled, "conflicts", stopped_at_the_tasks)
    model = """include "disjunctive.mzn"; array[1..3] of var 0..1: s;
        constraint disjunctive(s, [2, 2, 2]);"""
    report = explained(pyfz, model)
    assert (report["minimal"], len(report["constraints"][0]["tasks"])) == (False, 3)
    assert (report["reason"]["needed"], report["reason"]["available"]) == (6, 3)
