"""`fzn-pyfz` as MiniZinc sees it: flags, output, limits and signals."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from pyfz import verbose
from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.fzn import Stopper

COUNT = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) "
ENDLESS = """var 0..1000000000000: x; var 0..1000000000000: y;
    constraint int_lin_le([2, -3], [x, y], -1); constraint int_lin_le([-2, 3], [x, y], -1);
    solve satisfy;"""


def pigeons(count=30):
    """The first solution is at once optimal, and the proof takes for ever."""
    names = [f"p{k}" for k in range(count)]
    lines = [f"var 1..{count}: {name};" for name in names] + ["var 1..99: top :: output_var;"]
    lines += [f"constraint int_le({name}, top);" for name in names]
    lines += [f"constraint int_ne({a}, {b});" for a in names for b in names if a < b]
    search = f"int_search([{', '.join(names)}], input_order, indomain_min, complete)"
    return "\n".join([*lines, f"solve :: {search} minimize top;"])


def listed(*values, end=""):
    return "".join(f"x = {value};\n----------\n" for value in values) + end


@pytest.mark.parametrize(
    ("goal", "flags", "expected"),
    [
        ("satisfy", "", listed(1)),
        ("satisfy", "-a -p 1 -r 18446744073709551611", listed(1, 2, 3, end="==========\n")),
        ("satisfy", "-a -n 2", listed(1, 2)),
        ("satisfy", "-n 0", listed(1, 2, 3, end="==========\n")),
        ("maximize x", "-f -t 600000", listed(3, end="==========\n")),
        ("maximize x", "-i", listed(1, 2, 3, end="==========\n")),
    ],
)
def test_flags(fzn, goal, flags, expected):
    done = fzn(f"{COUNT} {goal};", *flags.split())
    assert (done.returncode, done.stdout, done.stderr) == (0, expected, "")


def test_arrays_and_booleans(fzn):
    lines = fzn(Path(__file__).with_name("corners.fzn")).stdout.splitlines()
    assert "grid = array2d(0..1, 2..3, [3, 3, 2, 3]);" in lines
    assert "flags = array1d(1..2, [true, false]);" in lines
    assert "none = array1d(1..0, []);" in lines


def test_statistics_are_minizinc_literals(fzn):
    output = fzn(f"{COUNT} maximize x;", "-s").stdout
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=(.*)", output))
    assert output.endswith("%%%mzn-stat-end\n")
    assert statistics["objective"] == statistics["objectiveBound"] == "3"
    assert {"nodes", "failures", "solveTime", "initTime", "compiled"} <= set(statistics)
    assert all(re.fullmatch(r'-?[0-9.]+|true|false|".*"', x) for x in statistics.values())


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("\nvar x;", "", ".fzn: line 2: syntax error"),
        (COUNT, "-n many", "expected a whole number"),
        (COUNT, "--cumulative magic", "unknown cumulative rule 'magic'"),
        (COUNT, "--plugin missing.py --plugin json", "missing.py is not a file"),
        (COUNT, "--lp-cuts 13", "expected on or off"),
        (COUNT, "--lp-depth -1", "expected a whole number"),
    ],
)
def test_errors(fzn, text, flags, message):
    done = fzn(text, *flags.split())
    assert done.returncode and not done.stdout
    assert message in done.stderr and "Traceback" not in done.stderr


def test_time_limit_in_a_long_propagation(fzn):
    done = fzn(ENDLESS, "-t", 500)
    assert (done.returncode, done.stdout) == (0, "=====UNKNOWN=====\n")


@pytest.fixture
def start(fzn_executable):
    processes = []

    def launch(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen([fzn_executable, *arguments], **pipes))
        return processes[-1]

    yield launch
    for process in processes:
        with process:
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_prints_the_best_solution(start, as_file, number):
    process = start("-v", as_file(pigeons(), ".fzn"))
    assert any(re.search(r"solution +nodes \d+ .*best 30  bound", x) for x in process.stderr)
    process.send_signal(number)
    assert (process.wait(60), process.stdout.read()) == (0, "top = 30;\n----------\n")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_while_reading(start, tmp_path, number):
    os.mkfifo(tmp_path / "slow.fzn")
    process = start(tmp_path / "slow.fzn")
    with (tmp_path / "slow.fzn").open("w"):
        process.send_signal(number)
    assert process.communicate(timeout=60) == ("=====UNKNOWN=====\n", "")


def test_a_signal_in_a_long_propagation(start, as_file):
    process = start("-v", as_file(ENDLESS, ".fzn"))
    assert "loading" in process.stderr.readline()
    process.terminate()
    assert (process.wait(60), process.stdout.read()) == (0, "=====UNKNOWN=====\n")


def test_a_closed_pipe(start, as_file):
    process = start("-a", as_file("var 1..999999999: x :: output_var; solve satisfy;", ".fzn"))
    process.stdout.readline()
    process.stdout.close()
    assert (process.wait(60), process.stderr.read()) == (0, "")


def test_the_log_speaks_once_after_a_silence(capsys):
    log = verbose.Log()
    log.enabled = True
    log.began -= verbose.SECONDS_BETWEEN_LINES
    log.poll()
    log.poll()
    assert capsys.readouterr().err.count("loading") == 1


def test_start_up_imports_nothing_slow(as_file):
    command = [sys.executable, "-X", "importtime", "-c"]
    solving = ["from pyfz.fzn import main; main()", "-s", as_file(f"{COUNT} satisfy;", ".fzn")]
    bare, used = (
        set(re.findall(r"\| +(\S+)\n", subprocess.run(x, capture_output=True, text=True).stderr))
        for x in ([*command, "pass"], command + solving)
    )
    slow = "dataclasses pathlib numpy lark highspy rich matplotlib minizinc importlib.metadata"
    assert "argparse" in used
    assert not (used - bare) & set(slow.split())


def test_a_time_limit_that_flattening_used_up(fzn):
    done = fzn("var 1..3: x :: output_var;\nsolve satisfy;\n", "-t", -76)
    assert (done.returncode, done.stdout, done.stderr) == (0, "=====UNKNOWN=====\n", "")


def test_an_alarm_just_after_the_poll_does_not_stop_the_run_twice():
    stopper = Stopper.__new__(Stopper)  # without its handlers, which would replace pytest's
    stopper.clock, stopper.loading = Clock(), True
    try:
        raise Interrupted
    except Interrupted:
        stopper._stop()
    assert (stopper.loading, stopper.clock.deadline) == (False, 0)
