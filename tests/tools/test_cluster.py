"""Real scheduler and worker processes, all bound to 127.0.0.1."""

import csv
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import distributed
import pytest

from pyfz.tools.installation import PACKAGE
from tests.search.models import market_split, model, project
from tests.tools.conftest import write

pytestmark = pytest.mark.once


def until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


class Cluster:
    def __init__(self, folder):
        self.folder, self.address, self.processes = folder, free_address(), []
        self.scheduler = self._start("scheduler", "--host", self.address)
        self.client = distributed.Client(self.address, timeout=200, set_as_default=False)

    def _start(self, role, *words):
        command = [sys.executable, "-P", "-m", f"distributed.cli.dask_{role}", *words]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}
        self.processes.append(
            subprocess.Popen(
                command,
                cwd=self.folder,
                env=environment,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )
        )
        return self.processes[-1]

    def join(self, *words):
        known = set(self.client.nthreads())
        flags = "--host", "127.0.0.1", "--no-nanny", "--nthreads", "1"
        worker = self._start("worker", self.address, *flags, *words)
        until(lambda: set(self.client.nthreads()) - known)
        return worker

    def busy(self):
        """How many workers have a thread in a task, whether or not it was cancelled."""
        return sum(self.client.run(lambda dask_worker: bool(dask_worker.active_threads)).values())

    def close(self):
        self.client.close(timeout=1)
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture
def cluster(tmp_path):
    made = Cluster(tmp_path)
    yield made
    made.close()


@pytest.fixture
def solver(fzn_executable):
    started = []

    def begin(text, *flags):
        command = [fzn_executable, *flags, write("m.fzn", text)]
        started.append(
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        )
        return started[-1]

    yield begin
    for process in started:
        process.kill()


def endless():
    """Solutions come at once, and the proof takes far longer than any test."""
    holes = [f"int_lin_ne([2, -2, 1], [x{i}, x{j}, x21], 0)" for i in range(20) for j in range(i)]
    most = [f"int_le(x{i}, x20)" for i in range(20)]
    return model([range(30)] * 21 + [range(2)], [*holes, *most, "int_le(x21, 0)"], "minimize x20")


def test_a_search_waits_for_a_worker_outlives_it_and_is_right(cluster, solver, minizinc):
    domains, constraints, best = project(3)
    process = solver(model(domains, constraints, "minimize x6"), "--cluster", cluster.address)
    first = cluster.join()
    assert process.communicate()[0].endswith(f", {best}]);\n----------\n==========\n")
    done = minizinc("var 1..3: x; var 1..3: y; constraint x * y = 5;", "--cluster", cluster.address)
    assert done.stdout == "=====UNSATISFIABLE=====\n"

    text = market_split(1, 26)[0]
    optimum = solver(text).communicate()[0].split(", ")[-1]
    process = solver(text, "-i", "--cluster", cluster.address)
    process.stdout.readline()
    first.kill()
    cluster.join()
    assert process.stdout.read().split(", ")[-1] == optimum and optimum.endswith("==========\n")


def test_an_interrupt_and_a_lost_scheduler_leave_the_best_solution_and_no_task(cluster, solver):
    worker = cluster.join()
    process = solver(endless(), "-i", "--cluster", cluster.address)
    assert process.stdout.readline().startswith("x = ")
    process.send_signal(signal.SIGINT)
    assert process.stdout.read().endswith("----------\n")
    assert (process.wait(), process.stderr.read()) == (0, "")
    until(lambda: not cluster.busy() and not any(cluster.client.processing().values()))

    process = solver(endless(), "-i", "--cluster", cluster.address)
    assert process.stdout.readline().startswith("x = ")
    cluster.scheduler.kill()
    assert process.stdout.read().endswith("----------\n")
    assert "is gone, so nothing is proved" in process.stderr.read()
    until(lambda: worker.poll() is not None)


@pytest.mark.usefixtures("minizinc_program")
def test_a_comparison_sends_its_files_and_repeats_a_lost_run(cluster, start, folder, monkeypatch):
    """The solver `slow` hangs the first time that it runs."""
    script = f'#!/bin/sh\nmkdir "{folder}/ran" && while kill -0 $PPID; do sleep 1; done\n'
    script += "echo =====UNKNOWN=====\n"
    Path(write("slow", script)).chmod(0o755)
    write(
        "slow.msc",
        f'{{"id": "a.slow", "name": "slow", "version": "1", "executable": "{folder}/slow"}}',
    )
    monkeypatch.setenv("MZN_SOLVER_PATH", str(folder))
    Path("parts").mkdir()
    Path("parts/rule.mzn").write_text("constraint x != 3;", encoding="utf-16")
    files = [write("m.mzn", 'include "parts/rule.mzn"; int: n; var 1..n: x; solve maximize x;')]
    files += [write("a.dzn", "n = 3;"), write("b.dzn", "n = 7;")]
    first = cluster.join()
    flags = "--solvers", "slow,pyfz", "--csv", "out.csv", "--cluster", cluster.address, "-t", 0
    process = start("compare", *files, *flags)
    until(Path("ran").exists)
    for path in [*files, "parts/rule.mzn"]:
        os.remove(path)
    os.killpg(first.pid, signal.SIGKILL)
    until(lambda: not cluster.client.nthreads())
    cluster.join()
    assert process.wait() == 0, process.communicate()
    with open("out.csv", encoding="utf-8") as file:
        rows = [(x["status"], x["objective"], x["where"]) for x in csv.DictReader(file)]
    [where] = cluster.client.nthreads()
    unknown = "unknown", "", where
    assert rows == [unknown, ("optimal", "2", where), unknown, ("optimal", "7", where)]


def test_a_worker_with_another_version_is_named(cluster, solver):
    cluster.join("--preload", "import pyfz; pyfz.__version__ = '0.0.7'")
    process = solver(endless(), "--cluster", cluster.address)
    assert "has pyfz 0.0.7, but this is pyfz" in process.communicate()[1]
    assert process.returncode == 1


def test_an_unreachable_address_is_named(solver):
    process = solver(endless(), "--cluster", address := free_address())
    assert f"cannot reach a scheduler at {address}" in process.communicate()[1]
    assert process.returncode == 1


def test_the_missing_extra_is_named(pyfz, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = pyfz("solve", write("shop", "2 2\n0 3 1 4\n1 5 0 6"), "--cluster", free_address())
    assert done.returncode == 1 and "[cluster]" in done.stderr
