"""One run of one solver on one instance, through MiniZinc, with its schedule checked."""

import json
import re
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass

from benchmarks.checks import CHECKS, WrongAnswer, require
from benchmarks.instances import MODELS, Instance, read_data
from pyfz.tools.installation import PORTABLE_GLOBALS


@dataclass(frozen=True)
class Run:
    suite: str
    instance: str
    solver: str
    status: str  # proved, infeasible, found or none
    objective: int | None
    bound: int | None
    seconds: float
    solve_seconds: float
    nodes: int

    @property
    def closed(self) -> bool:
        return self.status in ("proved", "infeasible")


def statistics(output: str) -> dict[str, str]:
    return dict(re.findall(r"%%%mzn-stat: (\w+)=(.*)", output))


def command(instance: Instance, solver: str, seconds: float) -> list[str]:
    """`solver` is a MiniZinc solver's name and its flags, such as `chuffed -f`, or `cp-sat`."""
    name, *flags = shlex.split(solver)
    data = str(instance.data_file)
    if name == "cp-sat":
        return [sys.executable, "-m", "benchmarks.cpsat", instance.model, data, str(seconds)]
    if "pyfz" not in name:  # their own encoding has only the forms that the suites use
        flags += ["-I", str(PORTABLE_GLOBALS if instance.model == "soft_peak" else MODELS / "peer")]
    limit = ["--time-limit", str(round(1000 * seconds))]
    return ["minizinc", "--solver", name, *flags, "-s", *limit, str(instance.model_file), data]


def run(instance: Instance, solver: str, seconds: float) -> Run:
    began = time.perf_counter()
    done = subprocess.run(command(instance, solver, seconds), capture_output=True, text=True)
    elapsed = time.perf_counter() - began
    if done.returncode:
        raise SystemExit(f"{solver} failed on {instance.name}:\n{done.stderr}")
    lines = done.stdout.splitlines()
    answers = [json.loads(line) for line in lines if line.startswith("{")]
    status, objective = "infeasible" if "=====UNSATISFIABLE=====" in lines else "none", None
    if answers:
        status = "proved" if "==========" in lines else "found"
        try:
            objective = CHECKS[instance.model](read_data(instance.data_file), answers[-1]["s"])
            # Short of the optimum, a model may leave its objective above the schedule's own.
            claimed = answers[-1]["objective"]
            require(objective == claimed or (status == "found" and objective < claimed), "cost")
        except WrongAnswer as fault:
            raise SystemExit(f"{solver} is wrong on {instance.name}: {fault}") from None
    figures = statistics(done.stdout)
    bound = int(figures["objectiveBound"]) if "objectiveBound" in figures else None
    solving, nodes = float(figures.get("solveTime", elapsed)), int(figures.get("nodes", 0))
    return Run(
        instance.suite, instance.name, solver, status, objective, bound, elapsed, solving, nodes
    )
