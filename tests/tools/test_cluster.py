"""Searches and comparisons on real Dask clusters, and what can happen to those."""

import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import dask
import distributed
import psutil
import pytest

from tests.flatzinc.test_goals import PAIR
from tests.search.models import market_split, model, project
from tests.tools.clusters import Cluster, certificate, free_address, is_alive, until
from tests.tools.conftest import write

pytestmark = pytest.mark.once

SHOP = "2 2\n0 3 1 4\n1 5 0 6"  # its optimum is 11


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


@pytest.fixture
def gated(minizinc_program, folder, monkeypatch):
    """The solver `gated`. It writes its process id to `ran`, and ends once there is a file `go`."""
    script = f'#!/bin/sh\ncd "{folder}"; trap "" INT TERM; echo $$ > id; mv id ran\n'
    script += "until [ -e go ]; do sleep 0.1; done; echo =====UNKNOWN=====\n"
    Path(write("gated", script)).chmod(0o755)
    write(
        "gated.msc",
        f'{{"id": "a.gated", "name": "gated", "version": "1", "executable": "{folder}/gated"}}',
    )
    monkeypatch.setenv("MZN_SOLVER_PATH", str(folder))
    yield "compare", write("any.mzn", "var 1..3: x;"), "--solvers", "gated", "-t", 0
    (folder / "go").touch()


def small_project():
    """Its FlatZinc, and how the output must end."""
    domains, constraints, best = project(3)
    return model(domains, constraints, "minimize x6"), f", {best}]);\n----------\n==========\n"


def wait_for_line(stream, words):
    assert any(words in line for line in stream)


def endless():
    """Solutions come at once, and the proof takes far longer than any test."""
    holes = [f"int_lin_ne([2, -2, 1], [x{i}, x{j}, x21], 0)" for i in range(20) for j in range(i)]
    most = [f"int_le(x{i}, x20)" for i in range(20)]
    return model([range(30)] * 21 + [range(2)], [*holes, *most, "int_le(x21, 0)"], "minimize x20")


def test_a_search_waits_for_a_worker_outlives_it_and_is_right(cluster, solver, minizinc):
    text, ending = small_project()
    process = solver(text, "-p", "3", "--cluster", cluster.address)
    until(lambda: cluster.wanted() == 3)
    first = cluster.join()
    assert process.communicate()[0].endswith(ending)
    done = minizinc("var 1..3: x; var 1..3: y; constraint x * y = 5;", "--cluster", cluster.address)
    assert done.stdout == "=====UNSATISFIABLE=====\n"

    text = market_split(1, 26)[0]
    optimum = solver(text).communicate()[0].split(", ")[-1]
    process = solver(text, "-i", "--cluster", cluster.address)
    process.stdout.readline()
    first.kill()
    cluster.join()
    assert process.stdout.read().split(", ")[-1] == optimum and optimum.endswith("==========\n")


def test_each_goal_is_searched_there_with_the_earlier_ones_kept(cluster, solver):
    cluster.join()
    process = solver(
        PAIR.format("max_goal(b), max_goal(a)", "satisfy"), "--cluster", cluster.address
    )
    assert process.communicate() == ("a = 2;\nb = 5;\np = true;\n----------\n==========\n", "")


def test_an_interrupt_and_a_lost_scheduler_leave_the_best_solution_and_no_task(
    cluster, solver, start, gated
):
    worker = cluster.join()
    process = solver(endless(), "-i", "--cluster", cluster.address)
    assert process.stdout.readline().startswith("x = ")
    process.send_signal(signal.SIGINT)
    assert process.stdout.read().endswith("----------\n")
    assert process.wait() == 0
    assert all("does not answer; waiting" in line for line in process.stderr)  # on a busy machine
    until(lambda: not cluster.busy() and not cluster.tasks())

    process = solver(endless(), "-i", "--cluster", cluster.address)
    assert process.stdout.readline().startswith("x = ")
    comparison = start(*gated, "--cluster", cluster.address)
    until(Path("ran").exists)
    cluster.scheduler.kill()
    assert process.stdout.read().endswith("----------\n")
    gone = f"the scheduler at {cluster.address} is gone"
    for each, last in ((process, f"warning: {gone}, so nothing"), (comparison, f"error: {gone};")):
        lines = each.stderr.read().splitlines()
        assert last in lines[-1] and all(line.startswith("pyfz: ") for line in lines)
    assert (process.wait(), comparison.wait()) == (0, 1)
    until(lambda: worker.poll() is not None and not is_alive(int(Path("ran").read_text())))


def test_pauses_of_the_scheduler_and_of_a_worker_lose_nothing(cluster, solver, start, gated):
    comparison = start(*gated, "--cluster", cluster.address)
    until(lambda: cluster.wanted() == 1)
    worker = cluster.join()
    until(Path("ran").exists)
    text, ending = small_project()
    search = solver(text, "--cluster", cluster.address)
    until(lambda: cluster.tasks() == 2)
    stopped = solver(text, "--cluster", cluster.address)
    until(lambda: cluster.tasks() == 3)

    cluster.scheduler.send_signal(signal.SIGSTOP)
    Path("ran").unlink()
    Path("go").touch()
    stopped.send_signal(signal.SIGINT)
    assert stopped.communicate()[0] == "=====UNKNOWN=====\n"
    for each in (search, comparison):
        wait_for_line(each.stderr, "does not answer; waiting")
    cluster.scheduler.send_signal(signal.SIGCONT)
    assert search.communicate()[0].endswith(ending)
    assert "unknown" in comparison.communicate()[0] and comparison.returncode == 0
    assert not Path("ran").exists()  # it was not run again

    cluster.freeze_at_next_result()
    search = solver(text, "--cluster", cluster.address)
    until(lambda: psutil.Process(worker.pid).status() == psutil.STATUS_STOPPED)
    time.sleep(6)
    worker.send_signal(signal.SIGCONT)
    assert search.communicate()[0].endswith(ending)


def test_an_adaptive_cluster_starts_a_worker(pyfz):
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
    ) as adaptive:
        adaptive.adapt(minimum=0, maximum=1, interval="100ms")
        done = pyfz(
            "solve", write("shop", SHOP), "-t", 200_000, "--cluster", adaptive.scheduler_address
        )
    assert "11 (optimal)" in done.stdout


def test_workers_that_keep_running_out_of_memory_are_an_error(cluster, solver):
    cluster.start_worker("--memory-limit", "30MB")
    until(lambda: cluster.client.get_events("worker-restart-memory"))
    process = solver(endless(), "--cluster", cluster.address)
    errors = process.communicate()[1]
    assert "for using too much memory" in errors and "keep running out of memory" in errors
    assert process.returncode == 1 and "no workers" not in errors


def test_tls_works_and_each_wrong_setting_is_named(tmp_path, pyfz, start):
    ours, other = certificate("ours"), certificate("other")

    def solve(address, authority, own, key):
        files = {"ca-file": authority, "client.cert": own, "client.key": key}
        with dask.config.set({f"distributed.comm.tls.{k}": path for k, path in files.items()}):
            return pyfz("solve", "shop", "-t", 0, "--cluster", address)

    write("shop", SHOP)
    with closing(Cluster(tmp_path, ours)) as cluster:
        address = cluster.address
        bare = start("solve", "shop", "--cluster", address)
        cluster.join()
        assert "11 (optimal)" in solve(address, ours[0], *ours).stdout
        for setting, words in (
            ((address, "lost.pem", *ours), "lost.pem, of DASK_DISTRIBUTED__COMM__TLS__CA_FILE"),
            ((address, ours[0], ours[0], other[1]), "are not certificates with their key"),
            ((address, other[0], *ours), "its TLS certificate fails the check"),
            ((address, ours[0], *other), "does not accept this client's certificate"),
            ((address.replace("tls", "tcp"), None, None, None), "give a tls:// address"),
        ):
            done = solve(*setting)
            assert done.returncode == 1 and words in done.stderr
        [line] = bare.communicate()[1].splitlines()
        assert bare.returncode == 1 and "TLS needs certificates: set DASK_" in line


@pytest.mark.usefixtures("gated")
def test_a_comparison_sends_its_files_and_repeats_a_lost_run(cluster, start):
    Path("parts").mkdir()
    Path("parts/rule.mzn").write_text("constraint x != 3;", encoding="utf-16")
    files = [write("m.mzn", 'include "parts/rule.mzn"; int: n; var 1..n: x; solve maximize x;')]
    files += [write("a.dzn", "n = 3;"), write("b.dzn", "n = 7;")]
    first = cluster.join()
    flags = "--solvers", "gated,pyfz", "--csv", "out.csv", "--cluster", cluster.address, "-t", 0
    process = start("compare", *files, *flags)
    until(Path("ran").exists)
    for path in [*files, "parts/rule.mzn"]:
        os.remove(path)
    os.killpg(first.pid, signal.SIGKILL)
    until(lambda: not cluster.client.nthreads() and not is_alive(int(Path("ran").read_text())))
    Path("go").touch()
    cluster.join()
    assert process.wait() == 0, process.communicate()
    with open("out.csv", encoding="utf-8") as file:
        rows = [(x["status"], x["objective"], x["where"]) for x in csv.DictReader(file)]
    [where] = cluster.client.nthreads()
    unknown = "unknown", "", where
    assert rows == [unknown, ("optimal", "2", where), unknown, ("optimal", "7", where)]


def test_a_killed_comparison_leaves_neither_minizinc_nor_its_solver(start, gated):
    process = start(*gated)
    until(Path("ran").exists)
    started = [each.pid for each in psutil.Process(process.pid).children(recursive=True)]
    assert int(Path("ran").read_text()) in started
    process.kill()
    until(lambda: not any(map(is_alive, started)))


def test_a_worker_with_another_version_is_named(cluster, solver):
    cluster.join("--preload", "import pyfz; pyfz.__version__ = '0.0.7'")
    process = solver(endless(), "--cluster", cluster.address)
    assert "has pyfz 0.0.7, but this is pyfz" in process.communicate()[1]
    assert process.returncode == 1


def test_an_unreachable_address_is_named(solver):
    process = solver(endless(), "--cluster", address := free_address())
    assert f"cannot reach a scheduler at {address}" in process.communicate()[1]
    assert process.returncode == 1


def test_a_port_that_is_too_large_is_refused(pyfz):
    host, _, port = free_address().rpartition(":")
    done = pyfz("solve", write("shop", SHOP), "--cluster", f"{host}:{int(port) + 2**16}")
    assert done.returncode == 1 and "a port is at most 65535" in done.stderr


def test_the_missing_extra_is_named(pyfz, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = pyfz("solve", write("shop", SHOP), "--cluster", free_address())
    assert done.returncode == 1 and "[cluster]" in done.stderr
