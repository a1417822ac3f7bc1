"""Generated models, written as FlatZinc so that flattening is no part of what is measured."""

import os
import random
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.runs import statistics


class Outcome(NamedTuple):
    output: str
    seconds: float
    megabytes: float

    @property
    def closed(self) -> bool:
        return "==========" in self.output

    def figure(self, name: str) -> float:
        return float(statistics(self.output)[name])


def execute(command: Sequence[str], flatzinc: str, folder: Path | None = None) -> Outcome:
    """Run a FlatZinc executable with statistics on, and measure its time and peak memory."""
    with tempfile.NamedTemporaryFile("w", suffix=".fzn") as file:
        file.write(flatzinc)
        file.flush()
        began = time.perf_counter()
        arguments = [*command, "-s", file.name]
        with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
            output = process.stdout.read() if process.stdout else ""
            _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return Outcome(output, time.perf_counter() - began, usage.ru_maxrss / 1024)


def random_tasks(count: int, seed: int) -> tuple[list[int], list[int]]:
    """Durations in 1..10 and uses in 1..5, as in Derrien and Petit's experiment."""
    draw = random.Random(seed)
    return [draw.randint(1, 10) for _ in range(count)], [draw.randint(1, 5) for _ in range(count)]


def one_resource(durations: list[int], constraint: str, selection: str, goal: str) -> str:
    """A model of starts `s` and their makespan `m`, under one constraint."""
    count, horizon = len(durations), sum(durations)
    starts = ", ".join(f"s{k}" for k in range(count))
    return "\n".join(
        [
            *(f"var 0..{horizon}: s{k};" for k in range(count)),
            f"var 0..{horizon}: m :: output_var;",
            f"array [1..{count}] of var int: s :: output_array([1..{count}]) = [{starts}];",
            *(f"constraint int_lin_le([1,-1],[s{k},m],{-d});" for k, d in enumerate(durations)),
            f"constraint {constraint};",
            f"solve :: int_search(s, {selection}, indomain_min, complete) {goal};\n",
        ]
    )


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(f"{x:.2f}" if isinstance(x, float) else str(x) for x in row), "|")
    print(flush=True)
