"""What the `lp` rule removes from job shops whose makespan is fixed at the optimum or just below.

Each cell is the number of start values left at the root, 0 if the makespan is refuted, and the
CPU seconds that it took. `<=` marks a filter that ran out of time before its fixpoint.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module

from benchmarks.instances import Data, add_data_option, best_known, read_data
from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.core.propagator import Propagator
from pyfz.core.queue import CUBIC
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.flatzinc.loading import post_model
from pyfz.flatzinc.model import read_model
from pyfz.flatzinc.problem import Problem
from pyfz.options import Options
from pyfz.propagators.lp.filter import LpFilter

INSTANCES = ["ft06", "la01", "la02", "la03", "la04", "la05", "ft10", "la19"]
POLYNOMIAL = "overload,detectable,not-first-last,edge-finding,precedence"
EXACT_TASKS = 12


class Budget(Clock):
    """A limit in CPU time, which other work on the machine does not eat into."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.end = time.process_time() + seconds

    def poll(self) -> None:
        if time.process_time() > self.end:
            raise Interrupted


class ExactMachine(Propagator):
    """Keeps the starts that are in a schedule of one machine, by a recurrence on sets of tasks."""

    def __init__(self, starts: list[IntVar], durations: list[int]) -> None:
        super().__init__("exact", starts, DOMAIN, CUBIC)
        self.durations = durations
        self.idempotent = True

    def propagate(self) -> bool:
        tasks = list(enumerate(zip(self.variables, self.durations, strict=True)))
        everything, never = (1 << len(tasks)) - 1, 10**9
        ends = [-never] + [never] * everything  # the earliest end of each set
        begins = [never] + [-never] * everything  # its latest start
        for done in range(everything):
            for k, (start, d) in tasks:
                if (more := done | 1 << k) != done:
                    if (first := start.next_value(ends[done])) <= start.max:
                        ends[more] = min(ends[more], first + d)
                    if (last := start.previous_value(begins[done] - d)) >= start.min:
                        begins[more] = max(begins[more], last)
        for k, (start, d) in tasks:
            others = everything ^ 1 << k
            befores = (before for before in range(everything) if not before >> k & 1)
            reach = start.min
            for low, high in sorted({(ends[x], begins[others ^ x] - d) for x in befores}):
                if low <= high:
                    if not start.remove_range(reach, low - 1):
                        return False
                    reach = max(reach, high + 1)
            if not start.set_max(reach - 1):
                return False
        return True


def job_shop(data: Data, makespan: int) -> str:
    width, durations = data["n_machines"], data["job_task_duration"]
    lines = [f"var 0..{makespan - d}: s{k} :: output_var;" for k, d in enumerate(durations)]
    for k, d in enumerate(durations):
        if (k + 1) % width:
            lines.append(f"constraint int_lin_le([1, -1], [s{k}, s{k + 1}], {-d});")
    for machine in range(width):
        tasks = [k for k, used in enumerate(data["job_task_machine"]) if used == machine]
        starts = ", ".join(f"s{k}" for k in tasks)
        lines.append(f"constraint fzn_disjunctive([{starts}], {[durations[k] for k in tasks]});")
    return "\n".join([*lines, "solve satisfy;"])


def exactly(problem: Problem) -> bool:
    """Replace each LP by exact filtering."""
    for each in list(problem.store.propagators):
        if isinstance(each, LpFilter):
            starts, durations = zip(*((x.start, x.duration.min) for x in each.tasks), strict=True)
            problem.store.post(ExactMachine(list(starts), list(durations)))
    return problem.store.propagate()


def cell(
    text: str, seconds: float, run: Callable[[Problem], bool], cuts: bool = False
) -> tuple[str, str]:
    """The values left between the bounds, and those left with the holes."""
    options = Options(rules={"disjunctive": f"{POLYNOMIAL},lp"}, lp_cuts=cuts)
    problem, _ = post_model(read_model(text, Clock()), Clock(), options)
    problem.store.clock, began, mark = Budget(seconds), time.process_time(), ""
    try:
        holds = run(problem)
    except Interrupted:
        holds, mark = True, "<= "
    spent = time.process_time() - began
    starts = [start for (start,) in problem.outputs] if holds else []
    spans, values = sum(x.max - x.min + 1 for x in starts), sum(x.size() for x in starts)
    return f"{mark}{spans}", f"{mark}{values} ({spent:.2f} s)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_option(parser)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--seconds", type=float, default=40, help="of CPU for each cell")
    parser.add_argument("--cuts", action="store_true", help="strengthen the LP with its cuts")
    parser.add_argument("--below", type=int, default=0, help="take this off the optimal makespan")
    arguments = parser.parse_args()
    import_module("pyfz.propagators.lp.relaxation")  # so that no cell pays for loading HiGHS
    columns = ["Instance", "Makespan", "Polynomial", "LP bounds", "LP", "Exact"]
    print(f"| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
    for name in arguments.instances:
        data = read_data(arguments.data / "jobshop" / f"{name}.dzn")
        optimum = best_known()[f"jobshop/{name}.dzn"][1]
        makespan = optimum - arguments.below
        left = partial(cell, job_shop(data, makespan), arguments.seconds)
        cells = [
            left(lambda problem: problem.store.propagate())[1],
            *left(Problem.propagate, cuts=arguments.cuts),
            left(exactly)[1] if data["n_jobs"] <= EXACT_TASKS else "too large",
        ]
        print(f"| {name} | {makespan} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
