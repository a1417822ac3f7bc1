"""One run of one solver on any model, with a limit on the time for solving."""

import os
import re
import shlex
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.runs import statistics

MINIZINC = os.environ.get("MINIZINC", "minizinc")


class Failed(SystemExit):
    """MiniZinc or its solver ended with an error."""


class Outcome(NamedTuple):
    solution: str
    """The last one, in the output mode asked for. Empty if there is none."""
    proved: bool
    seconds: float
    statistics: dict[str, str]

    def number(self, name: str) -> float:
        return float(self.statistics.get(name, "nan"))

    def objective(self) -> int | None:
        found = re.search(r'_objective"? *[=:] *(-?\d+)', self.solution)
        return int(found[1]) if found else None


def minizinc(*arguments: str | Path, seconds: float | None = None, core: int | None = None) -> str:
    """Its output. A solver that is deaf to its limit counts as having found nothing."""
    environment = {**os.environ, "CPSAT_SECONDS": str(seconds)}  # an adapter's own limit
    if core is not None:
        environment["CPSAT_CORE"] = str(core)
    patience = None if seconds is None else 3 * seconds + 60
    pipe, command = subprocess.PIPE, [MINIZINC, *map(str, arguments)]
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, env=environment) as process:
        try:
            output, errors = process.communicate(timeout=patience)
        except subprocess.TimeoutExpired:
            process.terminate()  # unlike a kill, this reaches the solver too
            return ""
    if process.returncode:
        raise Failed(f"{' '.join(command)} failed:\n{errors[-2000:]}")
    return output


def solve(
    solver: str,
    model: Sequence[str | Path],
    seconds: float,
    mode: str = "json",
    core: int | None = None,
) -> Outcome:
    """`solver` is its name and flags, and `model` its files and flags. Flattening is free."""
    limit = ["--solver-time-limit", str(round(1000 * seconds))]
    printing = ["-s", "--output-mode", mode, "--output-objective"]
    began = time.perf_counter()
    output = minizinc(
        "--solver", *shlex.split(solver), *limit, *printing, *model, seconds=seconds, core=core
    )
    elapsed = time.perf_counter() - began
    lines = [line for line in output.splitlines() if not line.startswith("%")]
    solutions = "\n".join(lines).split("----------")[:-1]
    proved = "==========" in lines or "=====UNSATISFIABLE=====" in lines
    return Outcome(solutions[-1] if solutions else "", proved, elapsed, statistics(output))
