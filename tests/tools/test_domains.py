import json
import re

import pytest

from tests.tools.conftest import EXAMPLES, write

# x cannot start before y and z are done, which edge finding sees and the time-table does not.
MACHINE = """
var 0..9: x :: output_var; var 0..4: y; var 0..4: z; var {1,2,5}: w :: output_var;
array [1..2] of var int: s :: output_array([0..1]) = [y, 7];
constraint fzn_disjunctive_strict([x,y,z],[3,3,3]);
solve satisfy;
"""


def rows(done):
    return [re.split(r"\s{2,}", line.strip()) for line in done.stdout.splitlines()]


def test_json_of_flatzinc(pyfz):
    done = pyfz("domains", write("m.fzn", MACHINE), "--json", "--disjunctive", "edge-finding")
    assert json.loads(done.stdout) == {
        "status": "ok",
        "domains": {"x": [[6, 9]], "w": [[1, 2], [5, 5]], "s": [[[0, 4]], [[7, 7]]]},
    }


def test_choices_stand_side_by_side(pyfz):
    flags = ["--disjunctive", "timetable", "--disjunctive", "edge-finding"]
    table = rows(pyfz("domains", write("m.fzn", MACHINE), *flags))
    assert table[0] == ["as compiled", "timetable", "edge-finding"]
    assert ["x", "0..9", "=", "6..9"] in table
    assert ["w", "1..2, 5", "=", "="] in table
    assert ["s[0]", "0..4", "=", "="] in table
    assert table[-1] == ["values left", "19", "19", "13"]
    assert "one choice of rules" in pyfz("domains", "m.fzn", *flags, "--json").stderr


def test_failure(pyfz):
    model = write("m.fzn", MACHINE.replace("0..9", "0..4"))
    assert json.loads(pyfz("domains", model, "--json").stdout) == {"status": "failed"}
    table = rows(pyfz("domains", model, "--disjunctive", "timetable", "--disjunctive", "overload"))
    assert table[-1] == ["values left", "14", "14", "failed"]


@pytest.mark.usefixtures("minizinc_program")
def test_the_model_keeps_its_names(pyfz):
    model = """
        enum Job = {Dig, 'fix roof'}; int: n;
        array[0..1, Job] of var 0..n: start;
        array[1..0] of var 0..1: none;
        var 2..2: two; var bool: b; var opt 1..3: maybe;
        constraint start[0, Dig] = 1 /\\ start[1, Dig] + 2 <= start[1, 'fix roof'];
        output ["nothing"];
    """
    files = write("mod èle.mzn", model), write("don nées.dzn", "n = 5;")
    table = rows(pyfz("domains", *files))
    assert ["start[0,Dig]", "1", "="] in table
    assert ["start[1,fix roof]", "0..5", "2..5"] in table
    found = json.loads(pyfz("domains", files[0], "--json", "-D", "n = 4").stdout)["domains"]
    assert found.keys() == {"start", "none", "two", "b", "maybe", "occurs(maybe)"}
    assert found["start"] == [[[1, 1]], [[0, 4]], [[0, 2]], [[2, 4]]]
    assert (found["none"], found["two"], found["b"]) == ([], [[2, 2]], [[0, 1]])


@pytest.mark.usefixtures("minizinc_program")
@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("var 1..3: x;\nconstraint y > 1;", "m.mzn:2"),
        ("int: n; var 1..n: x;", "`n'"),
        ("var 0.0..1.0: x;", "m.mzn: line 1: x is continuous"),
    ],
)
def test_a_bad_model_gets_a_message(pyfz, model, message):
    done = pyfz("domains", write("m.mzn", model))
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.usefixtures("minizinc_program")
def test_the_manual_s_table(pyfz):
    manual = (EXAMPLES.parent / "docs" / "tools.md").read_text(encoding="utf-8")
    model, flags = re.search(r"^pyfz domains examples/(\S+) (.*)", manual, re.MULTILINE).groups()
    done = pyfz("domains", EXAMPLES / model, *flags.split())
    assert f"```text\n{done.stdout}```" in manual
