"""The benchmark models written natively for CP-SAT, on one worker, printing as MiniZinc does.

Usage: python -m benchmarks.cpsat MODEL DATA SECONDS. It needs the `ortools` package.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.instances import Data, read_data

Built = tuple[list[Any], Any]  # the starts and the objective


def tasks(model: Any, durations: list[int], horizon: int) -> tuple[list[Any], list[Any]]:
    starts = [model.new_int_var(0, horizon - d, "") for d in durations]
    pairs = zip(starts, durations, strict=True)
    return starts, [model.new_fixed_size_interval_var(s, d, "") for s, d in pairs]


def project(model: Any, data: Data, horizon: int) -> tuple[list[Any], list[Any]]:
    starts, intervals = tasks(model, data["d"], horizon)
    for i, successors in enumerate(data["suc"]):
        for j in successors:
            model.add(starts[i] + data["d"][i] <= starts[j - 1])
    for uses, capacity in zip(data["rr"], data["rc"], strict=True):
        model.add_cumulative(intervals, uses, capacity)
    return starts, intervals


def makespan(model: Any, starts: list[Any], durations: list[int]) -> Built:
    end = model.new_int_var(0, sum(durations), "")
    for start, duration in zip(starts, durations, strict=True):
        model.add(start + duration <= end)
    return starts, end


def overloads(
    model: Any,
    intervals: list[Any],
    uses: list[int],
    durations: list[int],
    capacity: int,
    periods: list[tuple[int, int, int, int]],
) -> Any:
    """The summed peaks of periods (begin, end, limit, most), by a filler task in each."""
    costs, fillers, heights, supply = [], [], [], 0
    for begin, end, limit, most in periods:
        height = model.new_int_var(max(0, capacity - limit - most), capacity - limit, "")
        fillers.append(model.new_fixed_size_interval_var(begin, end - begin, ""))
        heights.append(height)
        costs.append(capacity - limit - height)
        supply += (end - begin) * (capacity - height)
    model.add_cumulative(intervals + fillers, uses + heights, capacity)
    model.add(supply >= sum(d * r for d, r in zip(durations, uses, strict=True)))
    return sum(costs)


def rcpsp(model: Any, data: Data) -> Built:
    return makespan(model, project(model, data, sum(data["d"]))[0], data["d"])


def jobshop(model: Any, data: Data) -> Built:
    d, machines = data["job_task_duration"], data["job_task_machine"]
    starts, intervals = tasks(model, d, sum(d))
    for k in range(len(d)):
        if k % data["n_machines"]:
            model.add(starts[k - 1] + d[k - 1] <= starts[k])
    for machine in set(machines):
        model.add_no_overlap(x for x, m in zip(intervals, machines, strict=True) if m == machine)
    return makespan(model, starts, d)


def soft(model: Any, data: Data) -> Built:
    starts, intervals = tasks(model, data["d"], data["boundary"][-1])
    rows = zip(pairwise(data["boundary"]), data["limit"], data["max_cost"], strict=True)
    periods = [(begin, end, limit, most) for (begin, end), limit, most in rows]
    return starts, overloads(model, intervals, data["r"], data["d"], data["capacity"], periods)


def soft_rcpsp(model: Any, data: Data) -> Built:
    starts, intervals = project(model, data, data["horizon"])
    total = 0
    for uses, most in zip(data["rr"], data["rc"], strict=True):
        periods = [(t, t + 1, most - most // 5, most // 5) for t in range(data["horizon"])]
        total += overloads(model, intervals, uses, data["d"], most, periods)
    return starts, total


def main(name: str, path: str, seconds: str) -> None:
    model: Any = cp_model.CpModel()
    build = {each.__name__: each for each in (rcpsp, jobshop, soft, soft_rcpsp)}[name]
    starts, objective = build(model, read_data(Path(path)))
    model.minimize(objective)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(seconds)
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = [solver.value(start) for start in starts]
        print(json.dumps({"s": values, "objective": solver.value(objective)}))
    if status == cp_model.OPTIMAL:
        print("==========")
    if status == cp_model.INFEASIBLE:
        print("=====UNSATISFIABLE=====")


if __name__ == "__main__":
    main(*sys.argv[1:])
