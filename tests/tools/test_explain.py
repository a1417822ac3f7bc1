import itertools
import json
import random

import pytest

from pyfz.tools.explaining.shrinking import Conflict
from tests.tools.conftest import write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

PROJECT = """include "cumulative.mzn"; enum Task = {Dig, Pour, Roof, Paint}; int: due; int: crew;
array[Task] of int: days = [3, 4, 2, 1]; array[Task] of var 0..99: s;
constraint :: "deadline" forall(t in Task)(s[t] + days[t] <= due);
constraint s[Dig] + days[Dig] <= s[Pour] /\\ s[Roof] + 2 <= s[Paint];
constraint cumulative(s, days, array1d(Task, [0, 2, 2, 0]), crew) :: "crane";
"""


def conflict(pyfz, model, *flags):
    done = pyfz("explain", write("m.mzn", model), "--json", "-t", 0, *flags)
    report = json.loads(done.stdout)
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


def test_a_test_without_an_answer_leaves_a_conflict_that_may_not_be_minimal():
    found = Conflict(list(range(9)))
    found.shrink(lambda kept: None if 7 not in kept else 2 in kept)
    assert (found.items, found.is_minimal()) == ([2, 7], False)
