import os
import signal
import subprocess
import sys
import time

import pytest

from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run, Status
from pyfz.options import Options
from pyfz.search.sharing.worker import Worker
from tests.search.models import arithmetic, model, project, solve


def test_workers_agree_with_enumeration():
    for seed in range(6):
        domains, constraints, best = project(seed)
        status, found, _ = solve(model(domains, constraints, "minimize x6"), workers=3)
        values = [x[-1] for x in found]
        assert (status, values[-1]) == (Status.COMPLETE, best)
        assert values == sorted(set(values), reverse=True)


def test_satisfaction_gives_one_solution_or_all_once():
    for domains, constraints, solutions in map(arithmetic, range(6)):
        text = model(domains, constraints, "satisfy")
        found = solve(text, workers=2)[1]
        assert len(found) == min(1, len(solutions))
        assert set(found) <= solutions
        assert sorted(solve(text, workers=2, all_solutions=True)[1]) == sorted(solutions)


def test_dead_workers_lose_no_solution_and_prove_nothing(capsys, monkeypatch):
    run = Run(model([range(9)], [], "minimize x0"), Options(workers=2), Clock())

    def find_and_die(_worker, _order):
        run.problem.objective.fix(5)
        run.progress.record()
        os.kill(os.getpid(), signal.SIGKILL)

    monkeypatch.setattr(Worker, "perform", find_and_die)
    assert (run.search(lambda: None), run.objective()) == (Status.SATISFIED, 5)
    assert "every worker died" in capsys.readouterr().err


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_no_worker_outlives_the_solver(tmp_path, how):
    """The pipe stays open for as long as any process of the solver lives."""
    holes = [f"int_ne(x{i}, x{j})" for i in range(20) for j in range(i)]
    most = [f"int_le(x{i}, x20)" for i in range(20)]
    path = tmp_path / "pigeons.fzn"
    path.write_text(model([range(30)] * 21, holes + most, "minimize x20"))
    command = [sys.executable, "-m", "pyfz.fzn", "-i", "-p", "2", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as solver:
        assert solver.stdout.readline().startswith("x = ")
        time.sleep(0.05)
        solver.send_signal(how)
        assert "=====" not in solver.communicate(timeout=30)[0]
