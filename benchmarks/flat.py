"""Flattening a model for a solver, and then timing the solver alone on the FlatZinc."""

import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.runs import statistics

MINIZINC = os.environ.get("MINIZINC", "minizinc")


@dataclass(frozen=True)
class Outcome:
    solution: str
    """The last one, as JSON unless flattened for another output mode. Empty if there is none."""
    proved: bool
    seconds: float
    statistics: dict[str, str]

    def number(self, name: str) -> float:
        return float(self.statistics.get(name, "nan"))


def minizinc(*arguments: str | Path, seconds: float | None = None) -> str:
    """Its output. A solver that is deaf to its limit counts as having found nothing."""
    environment = {**os.environ, "CPSAT_SECONDS": str(seconds)}
    patience = None if seconds is None else 3 * seconds + 60
    try:
        done = subprocess.run(
            [MINIZINC, *arguments],
            capture_output=True,
            text=True,
            env=environment,
            timeout=patience,
        )
    except subprocess.TimeoutExpired:
        return ""
    if done.returncode:
        raise SystemExit(f"minizinc {' '.join(map(str, arguments))} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def flatten(solver: str, model: Sequence[str | Path], folder: Path, mode: str = "json") -> Path:
    """`model` is its files and flags. The FlatZinc goes into a new folder within `folder`."""
    flat = Path(tempfile.mkdtemp(dir=folder), "model.fzn")
    files = ["--fzn", str(flat), "--ozn", str(flat.with_suffix(".ozn"))]
    minizinc("--solver", solver, "-c", "--output-mode", mode, "--output-objective", *files, *model)
    return flat


def solve(solver: str, flat: Path, seconds: float, *flags: str) -> Outcome:
    began = time.perf_counter()
    output = minizinc(
        *("--solver", solver, "-s", "--solver-time-limit", str(round(1000 * seconds)), *flags),
        *(flat, "--ozn-file", flat.with_suffix(".ozn")),
        seconds=seconds,
    )
    elapsed = time.perf_counter() - began
    lines = [line for line in output.splitlines() if not line.startswith("%")]
    solutions = "\n".join(lines).split("----------")[:-1]
    proved = "==========" in lines or "=====UNSATISFIABLE=====" in lines
    return Outcome(solutions[-1] if solutions else "", proved, elapsed, statistics(output))
