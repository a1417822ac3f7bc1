import csv
import json
import signal
import time
from pathlib import Path

import pytest

from pyfz.tools.comparing.trials import Trial
from tests.flatzinc.test_stopping import PIGEONS
from tests.tools.conftest import write

pytestmark = pytest.mark.once

MODEL = "int: n; var 1..n: x; constraint x != 3; solve maximize x;"


def table(name="out.csv"):
    with open(name, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def fake_solver(minizinc_program, folder, monkeypatch):
    """Installs a solver called `fake` that runs a shell command."""

    def install(command):
        Path(write("fake", f"#!/bin/sh\n{command}\n")).chmod(0o755)
        settings = {"id": "test.fake", "name": "fake", "version": "1"}
        settings["executable"] = str(folder / "fake")
        write("fake.msc", json.dumps(settings, ensure_ascii=False))
        monkeypatch.setenv("MZN_SOLVER_PATH", str(folder))

    return install


@pytest.mark.usefixtures("minizinc_program")
@pytest.mark.parametrize("flag", ["--relGap", "--stall"])
def test_a_solver_that_takes_them_is_told_when_to_stop(pyfz, flag):
    model = write("m.mzn", PIGEONS)
    pyfz("compare", model, "--solvers", "pyfz", "--csv", "out.csv", "-t", 0, flag, 0.2)
    assert [(row["status"], row["objective"]) for row in table()] == [("feasible", "1030")]


@pytest.mark.usefixtures("minizinc_program")
def test_table_csv_and_plot(pyfz):
    files = write("m é.mzn", MODEL), write("=1+1.dzn", "n = 3;"), write("none.dzn", "n = 0;")
    solvers = "pyfz --cumulative ttdr,ttef,nonesuch"
    done = pyfz(
        "compare", *files, "--solvers", solvers, "--csv", "out.csv", "--plot", "o.svg", "-t", 0
    )
    assert (done.returncode, done.stderr) == (
        0,
        "note: skipping nonesuch, which is not installed\n",
    )
    assert [list(row.values())[:5] for row in table()] == [
        ["'=1+1.dzn", "pyfz --cumulative ttdr,ttef", "optimal", "2", "2"],
        ["none.dzn", "pyfz --cumulative ttdr,ttef", "unsatisfiable", "", ""],
    ]
    assert table()[0]["nodes"].isdigit()
    assert done.stdout.split()[:7] == list(table()[0])[:7]
    assert "=1+1.dzn" in Path("o.svg").read_text(encoding="utf-8")


@pytest.mark.usefixtures("minizinc_program")
def test_a_peer_gets_the_portable_globals(pyfz):
    model = """
        include "soft_cumulative.mzn"; array[1..2] of var 0..1: s; var 0..9: area;
        constraint soft_cumulative(s, [2, 2], [2, 2], 3, area); solve minimize area;
    """
    pyfz(
        "compare", write("m.mzn", model), "--solvers", "gecode -G std", "--csv", "out.csv", "-t", 0
    )
    assert [(row["status"], row["objective"]) for row in table()] == [("optimal", "1")]


def test_a_wrong_answer_is_flagged(pyfz, fake_solver):
    fake_solver("echo =====UNSATISFIABLE=====")
    model = write("m.mzn", MODEL)
    done = pyfz(
        "compare", model, "-D", "n=5", "--solvers", "fake,pyfz", "--csv", "out.csv", "-t", 0
    )
    complaint = "fake says there is no solution, but pyfz found one"
    assert done.returncode == 1
    assert f"contradiction on m.mzn: {complaint}" in done.stdout
    assert [row["note"] for row in table()] == [complaint] * 2


@pytest.mark.parametrize(
    ("maximises", "bound", "objective", "wrong"),
    [
        (False, 5, 4, True),
        (False, 5, 5, False),
        (False, 5, 6, False),
        (True, 5, 6, True),
        (True, 5, 4, False),
        (False, 10**9 + 1, 10**9, True),
        (False, 5.0000001, 5, False),
    ],
)
def test_a_solution_beyond_a_bound_is_a_contradiction(maximises, bound, objective, wrong):
    claim = Trial("i", "a", "unknown", bound=bound, maximises=maximises)
    assert bool(claim.contradicts(Trial("i", "b", "feasible", objective))) == wrong


def test_an_error_is_a_row(pyfz, fake_solver):
    fake_solver("echo it broke >&2; exit 3")
    done = pyfz("compare", write("m.mzn", MODEL), "-D", "n=5", "--solvers", "fake", "-t", 0)
    assert done.returncode == 1
    assert "fake failed on m.mzn: it broke" in done.stdout


def test_finished_rows_outlive_an_interruption(start, fake_solver):
    fake_solver("touch waiting; exec sleep 600")
    model = write("m.mzn", MODEL)
    process = start(
        "compare", model, "-D", "n=5", "--solvers", "pyfz,fake", "--csv", "out.csv", "-t", 0
    )
    while not Path("waiting").exists():
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    output, errors = process.communicate(timeout=300)
    assert (process.returncode, errors) == (130, "pyfz: interrupted\n")
    assert "optimal" in output
    assert [(row["solver"], row["objective"]) for row in table()] == [("pyfz", "5")]


@pytest.mark.usefixtures("minizinc_program")
@pytest.mark.parametrize(
    ("model", "objective"),
    [
        ("enum E = {A, B, C}; var E: e; solve maximize e;", "3"),
        ("var 1..3: 'my var'; var 1..3: lambda; solve maximize 'my var' + lambda;", "6"),
        (
            """include "globals.mzn"; array[1..3] of var 0..9: s; var 0..1: d;
            array[0..2] of var 0..2: next; array[0..2] of var 0..2: back;
            constraint cumulative(s, [2, 3, d], [2, 2, 9], 3) /\\ disjunctive(s, [1, 1, d]);
            constraint circuit(next) /\\ inverse(next, back) /\\ table([s[3], d], [|1, 0|0, 1|]);
            solve minimize sum(s) + 10 * back[0];""",
            "13",
        ),
    ],
)
def test_gecode_and_pyfz_agree_on_ordinary_models(pyfz, model, objective):
    pyfz("compare", write("m.mzn", model), "--solvers", "pyfz,gecode", "--csv", "out.csv", "-t", 0)
    assert [(row["status"], row["objective"]) for row in table()] == [("optimal", objective)] * 2


@pytest.mark.usefixtures("minizinc_program")
def test_a_version_1_table_is_resumed_and_summed_up(pyfz):
    rows = [
        "instance,solver,status,objective,bound,time,nodes,note",
        "a.dzn,pyfz,optimal,5,5,77.00,1,",
    ]
    rows += [
        "a.dzn,old,feasible,4,9,1.50,,",
        "b.dzn,old,optimal,2,2,1.50,,",
        "b.dzn,pyfz,error,,,0.00,,oh",
    ]
    write("out.csv", "\r\n".join(rows))
    files = write("m.mzn", MODEL), write("a.dzn", "n = 5;"), write("b.dzn", "n = 3;")
    done = pyfz(
        "compare",
        *files,
        "--solvers",
        "pyfz",
        "--csv",
        "out.csv",
        "--resume",
        "--summary-plot",
        "s.svg",
    )
    assert Path("out.csv").read_text(encoding="utf-8").splitlines()[:4] == rows[:4]
    assert list(table()[3].values())[:4] == ["b.dzn", "pyfz", "optimal", "2"]
    assert [line.split() for line in done.stdout.splitlines()[-3:-1]] == [
        ["pyfz", "2", "2", "2", "2"],
        ["old", "2", "2", "1", "1", "0", "1"],
    ]
    assert "proved" in Path("s.svg").read_text(encoding="utf-8")


@pytest.mark.usefixtures("minizinc_program")
def test_a_table_that_cannot_be_resumed_is_kept(pyfz):
    write("out.csv", "my,own\n1,2\n")
    done = pyfz("compare", write("m.mzn", MODEL), "-D", "n=5", "--csv", "out.csv", "--resume")
    assert done.returncode == 1 and "out.csv: line 1" in done.stderr
    assert Path("out.csv").read_text() == "my,own\n1,2\n"
