import os
import random
import signal
import subprocess
import sys
import time

import pytest

from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run, Status
from pyfz.options import Options
from pyfz.search.sharing import coordinator
from pyfz.search.sharing.worker import Worker
from tests.search.models import arithmetic, market_split, model, plan_of, project, solve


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


class UnluckyCrew:
    """Workers in this process, which only prove. One report in four is lost with its worker."""

    def __init__(self, text, seed):
        self.workers = [Worker(plan_of(text), k) for k in range(3)]
        self.draw = random.Random(seed)
        self.orders = []
        for worker in self.workers:
            worker.portfolio.finders, worker.portfolio.round = [], 20

    def members(self):
        return [0, 1, 2]

    def send(self, worker, order):
        self.orders.append((worker, order._replace(work=1 if order.part else 0)))

    def receive(self):
        worker, order = self.orders.pop(self.draw.randrange(len(self.orders)))
        return [(worker, self.workers[worker].perform(order) if self.draw.randrange(4) else None)]


def test_a_shared_proof_is_whole_though_workers_are_lost(monkeypatch):
    monkeypatch.setattr(coordinator, "WARM_UP", 0)
    parts = 0
    for seed in range(2):
        text, optimum = market_split(seed, 19)
        plan = plan_of(text)
        coordinator.Coordinator(plan, UnluckyCrew(text, seed)).run()
        assert plan.progress.value == optimum()
        parts += len(plan.progress.parts)
    assert parts > 10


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
