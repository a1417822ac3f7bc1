import json
import subprocess
from pathlib import Path

from pyfz.flags import STOP_FLAGS, extra_flags
from pyfz.flatzinc.run import COMPILED
from pyfz.tools.driver import find_driver, minizinc
from tests.tools.conftest import write


def test_register_doctor_and_remove(pyfz, minizinc_program, folder):
    before = pyfz("doctor")
    assert before.returncode == 1
    assert "not registered: run `pyfz register`" in before.stdout

    assert pyfz("register").returncode == 0
    after = pyfz("doctor")
    assert after.returncode == 0
    assert f"the engine is {'compiled' if COMPILED else 'interpreted'}" in after.stdout
    model = write("é 1.mzn", "var 1..3: x; constraint x > 2;")
    command = [minizinc_program, "--solver", "pyfz", "--cumulative", "ttdr", model]
    assert subprocess.check_output(command, text=True).startswith("x = 3;")
    solver = minizinc.Solver.lookup("pyfz", find_driver(), refresh=True)
    assert [flag[0] for flag in solver.extraFlags] == [x[0] for x in STOP_FLAGS + extra_flags()]

    assert pyfz("register", "--remove").stdout.startswith("removed")
    assert list((folder / ".minizinc" / "solvers").iterdir()) == []
    assert pyfz("register", "--remove").stdout == "pyfz was not registered\n"


def test_doctor_finds_a_stale_copy_that_hides_ours(pyfz, minizinc_program, folder, monkeypatch):
    pyfz("register")
    ours = json.loads((folder / ".minizinc" / "solvers" / "pyfz.msc").read_bytes())
    write("old.msc", json.dumps(ours | {"version": "0.0.1"}, ensure_ascii=False))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(folder))
    done = pyfz("doctor")
    assert done.returncode == 1
    assert "old.msc is for another copy or version of pyfz: delete it" in done.stdout


def test_without_minizinc_register_works_and_doctor_says_how_to_get_it(start, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("MINIZINC", raising=False)
    assert start("register").wait() == 0
    doctor = start("doctor")
    output, errors = doctor.communicate()
    assert (doctor.returncode, errors) == (1, "")
    assert "MiniZinc was not found: install" in output
    assert "pyfz is registered" in output


def test_include_dir_holds_the_portable_globals(pyfz):
    assert Path(pyfz("include-dir").stdout.strip(), "soft_cumulative.mzn").is_file()
