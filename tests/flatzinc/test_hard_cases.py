"""Small models that could stall, hang or lose their proof. Work is counted in place of time."""

import os
import random
import signal
import subprocess
import time

import pytest

from pyfz import InputError, Options, Status
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from tests.effort import Polls, WorkLimit
from tests.flatzinc.test_executable import ENDLESS, pigeons

WIDE = 10**12
DATES = "".join(f"var 0..{WIDE}: {name};\n" for name in "stu") + "var 1..3: d; var bool: b;\n"


def outcome(text, polls=300):
    run = Run(text, Options(), Polls(polls))
    return run.search(lambda: None), run.objective()


@pytest.mark.parametrize(
    "constraints",
    [
        "int_lin_le([1, 1, -1], [s, d, t], 0); int_lin_le([1, 1, -1], [t, d, s], 0)",
        "int_lin_eq([1, 1, -1], [s, d, t], 0); int_le(t, s)",
        "int_lin_le([1, 2, -1], [s, d, t], 0); int_max(t, u, s)",
        "int_lt(s, t); int_le_reif(t, s, b); int_le_reif(d, 3, b)",
        "fzn_cumulative([s, s, s], [5, 4, 3], [1, 1, 1], 2)",
        "int_lin_eq([1, -1], [s, t], 2); fzn_cumulative([s, t], [5, 5], [2, 2], 3)",
        "int_le(t, s); fzn_lex_less_int([s, 1], [t, 0])",
        "int_lt(t, s); int_lin_le([1, -1], [s, t], 1); fzn_disjunctive([s, t], [4, 4])",
        "int_mod(s, t, t)",
        "fzn_counted_knapsack([3, 4], [0, 0], [s, d], u, s)",
        "fzn_soft_cumulative_area([s], [2], [3], [true], 1, 5)",
    ],
)
def test_a_contradiction_does_not_walk_the_horizon(constraints):
    lines = "".join(f"constraint {each};\n" for each in constraints.split("; "))
    assert outcome(f"{DATES}{lines}solve satisfy;") == (Status.UNSATISFIABLE, None)


@pytest.mark.parametrize(
    "search", ["", ":: int_search([s, t], input_order, indomain_min, complete)"]
)
def test_solutions_that_improve_by_one_take_larger_steps(search):
    text = f"{DATES}constraint int_lin_le([2, 3], [s, t], {WIDE}); solve {search} maximize s;"
    run = Run(text, Options(), Polls(300))
    assert (run.search(lambda: None), run.objective()) == (Status.COMPLETE, WIDE // 2)
    assert run.progress.solutions < 1000 and len(run.store.trail.words) < 10_000


def test_a_conflict_among_defined_variables_is_not_retried_below_every_decision():
    text = f"{DATES}var 1..3: y :: is_defined_var; constraint array_int_element(y, [2, 3, 1], y);"
    assert outcome(f"{text} solve satisfy;") == (Status.UNSATISFIABLE, None)


@pytest.mark.parametrize("seed", range(30))
def test_huge_numbers_end_in_an_answer_a_stop_or_a_message(seed):
    draw = random.Random(seed)

    def big():
        return draw.choice([1, 7, 2 ** draw.randint(20, 58)])

    top = 2 ** draw.choice([30, 50, 55, 60])
    lines = [f"var 0..{top}: {name};" for name in ("s", "t", "u", "end", "over", "goal")]
    lines += [f"constraint int_lin_le([1, -1], [{x}, end], {-big()});" for x in "stu"]
    lines.append(f"constraint int_lin_le([1, -1], [s, t], {draw.choice([-1, 1]) * big()});")
    tasks = f"[s, t, u], {[big(), 3, big()]}, [2, 2, 1]"
    lines.append(f"constraint fzn_cumulative({tasks}, 3);")
    if seed % 2:
        lines.append(f"constraint fzn_soft_cumulative_area({tasks}, [true, true, true], 1, over);")
    lines.append("constraint int_lin_eq([1, 1, -1], [end, over, goal], 0); solve minimize goal;")
    try:
        run = Run("\n".join(lines), Options(), Clock())
    except InputError as fault:
        assert "possible overflow" in str(fault)
        return
    run.store.clock = WorkLimit(run.store, 400_000)
    status = run.search(lambda: None)
    assert run.store.work < 2_000_000
    assert (
        status is Status.UNSATISFIABLE or run.objective() is None or run.bound() <= run.objective()
    )


def test_statistics_are_printed_when_the_limit_falls_in_root_propagation(fzn):
    output = fzn(ENDLESS, "-s", "-t", 1500).stdout
    assert output.startswith("=====UNKNOWN=====\n") and "%%%mzn-stat: nodes=0\n" in output


def test_a_signal_on_a_full_pipe_cuts_no_solution(fzn_executable, as_file):
    items = ", ".join(["x"] * 30_000)
    text = (
        f"var 1..{WIDE}: x; array [1..30000] of var int: a :: output_array([1..30000]) = [{items}];"
    )
    command = [fzn_executable, "-a", as_file(f"{text} solve satisfy;", ".fzn")]
    environment = {**os.environ, "PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, bufsize=0) as solver:
        first = solver.stdout.read(1)
        time.sleep(0.1)
        solver.send_signal(signal.SIGTERM)
        solutions = (first + solver.stdout.readall()).decode().split("----------\n")
    assert solutions.pop() == "" and solutions
    assert all(each.count(",") == 30_000 and each.endswith("]);\n") for each in solutions)


@pytest.mark.parametrize(("flags", "notes"), [([], 1), (["-f"], 0)])
def test_free_search_is_suggested_when_the_model_s_own_is_stopped(
    flags, notes, fzn_executable, as_file
):
    command = [fzn_executable, "-v", *flags, as_file(pigeons(), ".fzn")]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as solver:
        assert any("loaded" in line for line in solver.stderr)
        solver.send_signal(signal.SIGTERM)
        assert solver.stderr.read().count("-f often") == notes
