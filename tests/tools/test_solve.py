import json
import os
import random
import re
import signal

import pytest

from pyfz import InputError, solve_file
from pyfz.tools.formats import read_instance
from tests.tools.conftest import EXAMPLES, SAMPLES, write


def makespan_of(instance, starts, numbers):
    """Checks the schedule, one unit of time after another."""
    modes = [task.modes[k - 1] for task, k in zip(instance.tasks, numbers, strict=True)]
    ends = [start + mode.duration for start, mode in zip(starts, modes, strict=True)]
    assert min(starts) >= instance.release
    for task, start, end in zip(instance.tasks, starts, ends, strict=True):
        assert all(end <= starts[k] for k in task.successors)
        assert all(start + lag <= starts[k] for k, lag in task.lags)
    for budget, limit in enumerate(instance.budgets):
        assert sum(mode.spends[budget] for mode in modes) <= limit
    for now in range(max(ends)):
        running = [mode for k, mode in enumerate(modes) if starts[k] <= now < ends[k]]
        for resource, capacity in enumerate(instance.capacities):
            assert sum(mode.uses.get(resource, 0) for mode in running) <= capacity
    return max(ends)


def hard_job_shop():
    source = random.Random(1)
    routes = [source.sample(range(15), 15) for _ in range(15)]
    rows = [" ".join(f"{k} {source.randint(1, 99)}" for k in route) for route in routes]
    return write("hard.txt", "\n".join(["15 15", *rows]))


@pytest.mark.parametrize(
    ("form", "optimum"), [*zip(SAMPLES, [43, 15, 55, 17, 6, 12, 7, 9], strict=True)]
)
def test_each_kind_of_file_is_solved_without_minizinc(pyfz, monkeypatch, form, optimum):
    monkeypatch.setenv("PATH", "")
    answer = json.loads(pyfz("solve", SAMPLES[form], "--json", "-t", 0).stdout)
    assert (answer["status"], answer["makespan"], answer["bound"]) == ("optimal", optimum, optimum)
    modes = answer.get("mode", [1] * len(answer["start"]))
    assert makespan_of(read_instance(str(SAMPLES[form])), answer["start"], modes) == optimum


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "1,2\n3,4\n", "a CSV table"),
        ("a.fzn", '{"constraints": []}', "FlatZinc in JSON"),
        ("a.xlsx", "PK", "a spreadsheet"),
        ("a.dzn", "n = 3;", "is data: give"),
    ],
)
def test_a_file_of_another_kind_is_refused_by_its_name(pyfz, name, text, message):
    for command in ("solve", "describe", "domains"):
        done = pyfz(command, write(name, text))
        assert done.returncode == 1 and message in done.stderr and name in done.stderr
    with pytest.raises(InputError, match=message):
        solve_file(name)


def test_the_schedule_is_printed_with_progress_and_statistics(pyfz):
    done = pyfz("solve", write("shop", "1 2\n1 3 0 4"), "-i", "-s", "-v", "-t", 0)
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert lines[0].startswith("found 7 after")
    assert lines[1:5] == [
        "job step start end",
        "1 1 0 3 machine 1",
        "1 2 3 7 machine 0",
        "makespan 7 (optimal)",
    ]
    assert "%%%mzn-stat: objective=7" in lines
    assert "%%%mzn-stat: strategyDiveImprovements=1" in lines
    assert "best 7  bound 7  by dive\n" in done.stderr
    assert "best 7" in done.stderr


def test_a_task_above_the_capacity_has_no_schedule(pyfz):
    done = pyfz("solve", write("p.txt", "1 1\n1\n3 2 0"), "--format", "patterson")
    assert (done.returncode, done.stdout) == (0, "unsatisfiable: there is no solution\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.sm"], "missing.sm: cannot be read"),
        ([EXAMPLES / "overtime.mzn"], "minizinc --solver pyfz"),
        ([EXAMPLES / "ft06.txt", "--disjunctive", "magic"], "unknown disjunctive rule 'magic'"),
    ],
)
def test_bad_input_gets_a_message(pyfz, words, message):
    done = pyfz("solve", *words)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.once
@pytest.mark.parametrize("flag", ["--relGap", "--stall"])
def test_it_stops_when_content_and_gives_the_gap(pyfz, flag):
    done = pyfz("solve", hard_job_shop(), "-t", 0, flag, 0.5)
    assert re.search(r"the best found; the bound is \d+, a gap of \d+\.\d%\)", done.stdout)


def test_ctrl_c_prints_the_best_schedule(start):
    process = start("solve", hard_job_shop(), "-i", "-t", 0)
    assert process.stdout.readline().startswith("found")
    process.send_signal(signal.SIGINT)
    assert "(the best found" in process.stdout.read()
    assert (process.wait(), process.stderr.read()) == (0, "")


@pytest.mark.parametrize("command", ["solve", "domains"])
def test_a_closed_pipe_ends_quietly(start, command):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(command, EXAMPLES / "house.rcp", stdout=writing)
    os.close(writing)
    assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.once
def test_a_flexible_shop_may_be_named_txt(pyfz):
    name = write("shop.txt", "2 2\n2 2 0 3 1 5 1 1 2\n1 2 0 4 1 3\n")
    done = pyfz("solve", name, "-t", 0)
    assert (done.stdout.splitlines()[-1], done.stderr) == ("makespan 5 (optimal)", "")


@pytest.mark.once
@pytest.mark.parametrize(
    ("command", "as_plain", "as_flexible"),
    [
        ("solve -t 0", "makespan 6", "makespan 5"),
        ("plot -t 0 -o plan.csv", "makespan 6", "makespan 5"),
        ("domains --json", '"makespan": [[6, 6]]', '"makespan": [[5, 5]]'),
        ("describe --json", '"status": "ok"', '"status": "ok"'),
    ],
)
def test_format_settles_a_file_that_reads_both_ways(pyfz, command, as_plain, as_flexible):
    words = *command.split(), write("shop.txt", "1 2\n1 1 2 5\n")
    guessed, told = pyfz(*words), pyfz(*words, "--format", "flexible")
    assert as_plain in guessed.stdout and "--format flexible" in guessed.stderr
    assert as_flexible in told.stdout and told.stderr == ""


@pytest.mark.once
def test_format_is_not_for_models(pyfz):
    done = pyfz("describe", write("m.mzn", "solve satisfy;"), "--format", "jobshop")
    assert done.returncode == 1 and "m.mzn is a model: --format is for" in done.stderr
