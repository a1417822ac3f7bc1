import itertools
import json
import random
import signal

import pytest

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
