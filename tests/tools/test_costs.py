"""The objective, split by the model's own names."""

import json
from pathlib import Path

import pytest

from tests.tools.conftest import planned, write

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("minizinc_program")]

# Its one solution is s = [0, 2, 5], which MiniZinc cannot see.
MODEL = """include "disjunctive.mzn"; set of int: Job = 1..3; int: rate = 4;
array[Job] of int: d = [2, 3, 4]; array[Job] of int: due = [3, 4, 6];
array[Job] of var 0..5: s; constraint disjunctive(s, d) /\\ s[1] < s[2];
array[Job] of var int: late = [max(0, s[j] + d[j] - due[j]) | j in Job];
var int: tardiness = sum(j in Job)(j * late[j]); var int: flow = sum(s);
"""


@pytest.mark.parametrize(
    ("goal", "costs"),
    [
        ("minimize tardiness + rate * flow", {"tardiness": 11, "flow": 28}),
        ("maximize 100 - 2 * (tardiness - flow)", {"100": 100, "tardiness": -22, "flow": 14}),
        ("minimize c; var int: c = flow * rate + sum(late)", {"flow": 28, "late": 4}),
        ("minimize c; var 0..99: c; constraint c = flow + tardiness", {"flow": 7, "tardiness": 11}),
        ("minimize c + flow; var int: c = tardiness + s[3]", {"c": 16, "flow": 7}),
        ("minimize sum(j in Job)(d[j] * s[j] + late[j])", {"d * s": 26, "late": 4}),
        ("minimize sum([flow, s[2]])", {"flow": 7, "s[2]": 2}),
        ("minimize sum(i, j in Job where s[i] < s[j])(d[i]) - max(s)", {"d": 7, "max(s)": -5}),
        (
            "minimize 0.1 * flow + tardiness / 4 + 1e-1",
            {"flow": 0.7, "tardiness": 2.75, "1e-1": 0.1},
        ),
        ("minimize sum(j in Job)(2 * (s[j] - due[j])) + flow", {"s - due": -12, "flow": 7}),
        (
            "minimize flow + sum(j in Job)(if s[j] > 1 then 10 + s[j] else 0 endif)",
            {"flow": 7, "if s > 1 then 10 + s else 0 endif": 27},
        ),
        ("minimize flow div 2 * 3 + flow * s[2]", {"flow div 2 * 3": 9, "flow * s": 14}),
        ("minimize let { var int: x = flow } in x + 1", {"let { var int: x = flow } in x + 1": 8}),
        (
            "minimize flow + let { var 3..9: x } in x",
            {"flow + let { var 3..9: x } in x": 10},
        ),
    ],
)
def test_the_terms_have_the_model_s_names_and_add_up(goal, costs):
    plan = planned(f"{MODEL}solve {goal};")
    assert {each.name: each.value for each in plan.costs} == costs
    assert sum(costs.values()) == pytest.approx(plan.objective)


def test_the_first_goal_is_split():
    goals = "goal_hierarchy([min_goal(flow + tardiness), max_goal(s[2])])"
    plan = planned(f'{MODEL}include "experimental.mzn"; solve :: {goals} satisfy;')
    assert ([x[:2] for x in plan.costs], plan.goals) == ([("flow", 7), ("tardiness", 11)], [18, 2])


def test_the_json_file_has_each_task_s_cost(pyfz):
    model = write("m.mzn", f"{MODEL}solve minimize tardiness + rate * flow;")
    pyfz("plot", model, "-o", "p.json", "-t", 0, "--start-date", "2027-03-01")
    record = json.loads(Path("p.json").read_text())
    assert [record[key] for key in ("status", "objective", "bound")] == ["optimal", 39, 39]
    assert record["costs"][0]["parts"] == {"Job 1": 0, "Job 2": 2, "Job 3": 9}
    assert record["tasks"][2] == {
        **{"name": "s[3]", "start": 5, "end": 9, "machine": "machine", "uses": {"machine": 1}},
        **{
            "start_date": "2027-03-06",
            "end_date": "2027-03-10",
            "due": None,
            "late": 0,
            "cost": 29,
        },
        **{"note": "", "decisions": {}},
    }
    assert record["values"] == {"s": [0, 2, 5], "late": [0, 1, 3], "tardiness": 11, "flow": 7}


def test_naming_the_subtotals_leaves_the_solver_s_model_as_it_is(pyfz, minizinc):
    unused = "var int: spread = s[1] * s[3] - min(s); array[Job] of var bool: b = [x > 1 | x in s];"
    model = write("m.mzn", f"{MODEL}{unused} solve minimize tardiness + rate * flow;")
    own = pyfz("plot", model, "-o", "p.json", "-s", "-t", 0).stdout.splitlines()
    theirs = minizinc(Path(model), "-s").stdout.splitlines()
    keys = tuple(f"%%%mzn-stat: {x}=" for x in ("variables", "propagators", "sideConstraints"))
    assert [x for x in own if x.startswith(keys)] == [x for x in theirs if x.startswith(keys)] != []
    assert json.loads(pyfz("describe", model, "--json").stdout)["leftOver"] == []
    values = json.loads(Path("p.json").read_text())["values"]
    assert (values["spread"], values["b"]) == (0, [False, True, True])
