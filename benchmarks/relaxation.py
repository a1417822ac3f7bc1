"""The time-indexed bound of `tradeoff` and `overtime`: by pyfz's multipliers, and by HiGHS.

python -m benchmarks.relaxation
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

from benchmarks.generated import print_table
from benchmarks.instances import MODELS, Data, rows_of
from benchmarks.planning_data import as_dzn, generate
from benchmarks.solving import minizinc
from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.options import Options


def by_multipliers(model: str, data: Data, best: int) -> tuple[int, float]:
    with TemporaryDirectory() as folder:
        path, flat = Path(folder, "data.dzn"), Path(folder, "model.fzn")
        path.write_text(as_dzn(data))
        files = MODELS / "planning" / f"{model}.mzn", path
        minizinc("--solver", "pyfz", "-c", *files, "--fzn", flat, "-O-")
        structure = Run(flat.read_text(), Options(), Clock()).problem.structure
    assert structure is not None
    began, relaxation, bound = time.perf_counter(), Lagrangian(structure), 0
    while not relaxation.is_settled():
        bound = relaxation.improve(best)
    return bound, time.perf_counter() - began


def by_highs(data: Data, seconds: float) -> tuple[str, float]:
    """Its variables say whether a task has started by a date. Only the solving is timed."""
    lp, days, tasks = highspy.Highs(), data["days"], range(data["tasks"])
    lp.silent()
    lp.setOptionValue("time_limit", seconds)
    lp.setOptionValue("threads", 1)
    horizon, links = data.get("deadline") or 7 * data["weeks"], data.get("link", [])
    first, last = data.get("release", [0] * len(days)), [horizon - each for each in days]
    for a, b in links:
        first[b - 1] = max(first[b - 1], first[a - 1] + days[a - 1])
    for a, b in reversed(links):
        last[a - 1] = min(last[a - 1], last[b - 1] - days[a - 1])
    begun = [{x: lp.addVariable(0, 1) for x in range(first[t], last[t])} for t in tasks]
    always = lp.addVariable(1, 1)

    def by(task: int, date: int) -> "highspy.highs_linear_expression":
        return 1 * begun[task][date] if date in begun[task] else (date >= last[task]) * always

    costs, loads = [], defaultdict(list)
    for t in tasks:
        for date in range(first[t], last[t] + days[t]):
            running = by(t, date) - by(t, date - days[t])
            loads[data["trade"][t] - 1 if links else 0, date].append(data["crew"][t] * running)
            if date in begun[t]:
                lp.addConstr(by(t, date) <= by(t, date + 1))
        for date in range(data["due"][t] - days[t], last[t]) if "due" in data else []:
            costs.append(data["weight"][t] * (always - by(t, date)))
    for a, b in links:
        for date in begun[b - 1]:
            lp.addConstr(by(b - 1, date) <= by(a - 1, date - days[a - 1]))
    for (k, date), uses in loads.items():
        week, dear, over = date // 7, 1 + (date % 7 > 4), lp.addVariable(0)
        limit = data["staff"][k] // dear // (1 + data["holiday"][week]) if links else data["staff"]
        lp.addConstr(lp.qsum(uses) - over <= limit)
        costs.append((data["rate"][k][week] * dear if links else data["rate"]) * over)
    objective, began = lp.qsum(costs), time.perf_counter()
    lp.minimize(objective)
    solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return f"{lp.getObjectiveValue():.1f}" if solved else "none", time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=60, help="for HiGHS")
    parser.add_argument("--tasks", nargs="+", default=["30", "100", "300"])
    options, table = parser.parse_args(), []
    for row in rows_of("planning.csv"):
        if row["model"] in ("overtime", "tradeoff") and row["tasks"] in options.tasks:
            data = generate(row["model"], int(row["tasks"]), int(row["seed"]))
            figures = (
                *by_multipliers(row["model"], data, int(row["best"])),
                *by_highs(data, options.seconds),
            )
            table.append([row["model"], row["tasks"], *figures])
    print_table(["Model", "Tasks", "Lagrangian", "Seconds", "HiGHS", "Seconds"], table)


if __name__ == "__main__":
    main()
