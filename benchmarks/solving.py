"""One run of one solver on any model, with a limit on the time for solving."""

import os
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from benchmarks.runs import statistics
from pyfz.tools.installation import PORTABLE_GLOBALS

MINIZINC = os.environ.get("MINIZINC", "minizinc")
ADAPTER = Path(__file__).parent / "cpsat_adapter"

FREE_CORES: SimpleQueue[int] = SimpleQueue()
for _core in sorted(os.sched_getaffinity(0)):
    FREE_CORES.put(_core)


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

    def bound(self) -> float:
        """A proof is a bound too. It is not a number if the solver gives none."""
        value = self.objective()
        return value if self.proved and value is not None else self.number("objectiveBound")


def minizinc(*arguments: str | Path, seconds: float | None = None) -> str:
    """Its output. A solver that is deaf to its limit counts as having found nothing."""
    environment = dict(os.environ)
    # The adapter runs with this Python, which has `ortools`.
    for name, folder in (("MZN_SOLVER_PATH", ADAPTER), ("PATH", Path(sys.executable).parent)):
        environment[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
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


@contextmanager
def limits(solver: str, seconds: float, all_cores: bool) -> Iterator[list[str]]:
    """The flags that give a solver its time. CP-SAT's workers also get one core to share."""
    if not solver.startswith("cpsat"):
        yield ["--solver-time-limit", str(round(1000 * seconds))]
        return
    core = FREE_CORES.get()
    try:
        yield ["--seconds", str(seconds), *([] if all_cores else ["--core", str(core)])]
    finally:
        FREE_CORES.put(core)


def solve(
    solver: str,
    model: Sequence[str | Path],
    seconds: float,
    mode: str = "json",
    all_cores: bool = False,
) -> Outcome:
    """`solver` is its name and flags, and `model` its files and flags. Flattening is free."""
    printing = ["-s", "--output-mode", mode, "--output-objective"]
    with limits(solver, seconds, all_cores) as flags:
        began = time.perf_counter()
        words = "--solver", *shlex.split(solver), *flags, *printing, *model
        output = minizinc(*words, seconds=seconds)
    elapsed = time.perf_counter() - began
    lines = [line for line in output.splitlines() if not line.startswith("%")]
    solutions = "\n".join(lines).split("----------")[:-1]
    proved = "==========" in lines or "=====UNSATISFIABLE=====" in lines
    return Outcome(solutions[-1] if solutions else "", proved, elapsed, statistics(output))


def race(solver: str, model: Sequence[str | Path], seconds: float, mode: str = "json") -> Outcome:
    """As `solve`. A peer gets the portable globals. If it fails, it has no answer."""
    if solver.startswith("pyfz"):
        return solve(solver, model, seconds, mode)
    try:
        return solve(solver, [*model, "-I", PORTABLE_GLOBALS], seconds, mode)
    except Failed as fault:
        print(fault, file=sys.stderr)
        return Outcome("", False, 0, {})
