"""Cost and bound on the five planning models, against the best known and the linear programme.

python -m benchmarks.planning --solver "pyfz -f" --solver "chuffed -f" --jobs 2
python -m benchmarks.planning --tasks 3000
python -m benchmarks.planning --unit 1440
"""

import argparse
import json
import re
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.checks import load, require
from benchmarks.generated import print_table
from benchmarks.instances import MODELS, Data, rows_of
from benchmarks.planning_data import GENERATORS, as_dzn, generate
from benchmarks.solving import Outcome, race


def true_cost(model: str, data: Data, answer: Data) -> int:
    """From the starts alone, in days, by code that shares nothing with pyfz."""
    start, tasks = answer["start"], range(data["tasks"])
    days, crew, cost = data["days"], data["crew"], 0
    if model == "modes":
        days = [data["days"][t][answer["mode"][t] - 1] for t in tasks]
        crew = [crew[t][answer["mode"][t] - 1] * (not answer["outsourced"][t]) for t in tasks]
        cost = sum(data["fee"][t] for t in tasks if answer["outsourced"][t])
    deadline = data.get("deadline") or 7 * data["weeks"]
    require(all(start[t] + days[t] <= deadline for t in tasks), "the deadline")
    require(
        all(start[a - 1] + days[a - 1] <= start[b - 1] for a, b in data.get("link", [])), "links"
    )

    def use(trade: int = 0) -> Counter[int]:
        own = [crew[t] * (not trade or data["trade"][t] == trade) for t in tasks]
        return load(start, days, own, sum(own))

    if model == "levelling":
        return sum(x * x for x in use().values())
    if model == "tradeoff":
        require(all(start[t] >= data["release"][t] for t in tasks), "the release dates")
        cost = sum(data["weight"][t] * max(0, start[t] + days[t] - data["due"][t]) for t in tasks)
    if model in ("tradeoff", "modes"):
        return int(cost + data["rate"] * sum(max(0, x - data["staff"]) for x in use().values()))
    for k, staff in enumerate(data["staff"]):
        for day, people in use(k + 1).items():
            week, dear = day // 7, 1 + (day % 7 > 4)
            if model == "hiring":
                require(people <= staff + answer["hired"][k][week], "the staff")
            else:
                limit = staff // dear // (1 + data["holiday"][week])
                cost += data["rate"][k][week] * dear * max(0, people - limit)
        if model == "hiring":
            cost += sum(map(int.__mul__, data["wage"][k], answer["hired"][k]))
    return cost


def in_smaller_units(model: str, data: Data, unit: int) -> tuple[str, Data, int]:
    """The model and data with `unit` dates to a day, and the factor by which costs then grow."""
    text, scaled = (MODELS / "planning" / f"{model}.mzn").read_text(), dict(data)
    text = re.sub(r"\b([57]) \* (?=w|\(week)", lambda found: f"{int(found[1]) * unit} * ", text)
    for name in data.keys() & {"days", "release", "due", "deadline", "fee"}:
        scaled[name] = json.loads(re.sub(r"\d+", lambda x: str(int(x[0]) * unit), str(data[name])))
    factor = 1 if model == "hiring" else unit
    if model == "levelling" and unit > 1:  # a period is still a day, and its area is squared
        text = text.replace("Day = 1..deadline", "Day = 1..7 * weeks")
        text = text.replace("[d | d in 0..deadline]", f"[{unit} * d | d in 0..7 * weeks]")
        text, factor = text.replace("0..sum(crew)", f"0..{unit} * sum(crew)"), unit * unit
    return text, scaled, factor


def run(row: dict[str, str], solver: str, options: argparse.Namespace) -> tuple[Outcome, int]:
    data = generate(row["model"], int(row["tasks"]), int(row["seed"]))
    text, scaled, factor = in_smaller_units(row["model"], data, options.unit)
    with tempfile.NamedTemporaryFile("w", suffix=".mzn") as file:
        Path(file.name).write_text(text + as_dzn(scaled))
        outcome = race(solver, [file.name], options.seconds)
    if outcome.solution and options.unit == 1:
        answer = json.loads(outcome.solution)
        require(true_cost(row["model"], data, answer) == outcome.objective(), f"the cost of {row}")
    return outcome, factor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", default=list(GENERATORS))
    parser.add_argument("--solver", action="append", help='with its flags (default: "pyfz -f")')
    parser.add_argument("--tasks", nargs="+", default=["30", "100", "300"])
    parser.add_argument("--seed", default="1", help="of the data; only 1 has known figures")
    parser.add_argument("--unit", type=int, default=1, help="dates to a day: 1440 for minutes")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    known = {(x["model"], x["tasks"], x["seed"]): x for x in rows_of("planning.csv")}
    keys = [(model, tasks, options.seed) for model in options.models for tasks in options.tasks]
    rows = [known.get(x) or dict(zip(("model", "tasks", "seed"), x, strict=True)) for x in keys]
    for solver in options.solver or ["pyfz -f"]:
        table, costs, bounds = [], [], []
        with ThreadPoolExecutor(options.jobs) as pool:
            futures = [pool.submit(run, row, solver, options) for row in rows]
        for row, (outcome, factor) in zip(rows, (x.result() for x in futures), strict=True):
            value, bound = outcome.objective(), outcome.bound() / factor
            cost = "none" if value is None else f"{value / factor:.0f}{'*' * outcome.proved}"
            if "best" in row:
                require(not bound > int(row["best"]), f"the bound of {row}")
                costs += [] if value is None else [value / factor / int(row["best"])]
                bounds += [bound / int(row["lp_bound"])] * (row["model"] != "hiring")
            figures = cost, row.get("best"), f"{bound:.0f}", row.get("lp_bound")
            times = (
                outcome.number("initTime") + outcome.number("solveTime"),
                outcome.number("peakMem"),
            )
            table.append([row["model"], row["tasks"], *figures, *times])
        print_table([solver, "Tasks", "Cost", "Best", "Bound", "LP", "Seconds", "MB"], table)
        if costs and bounds:
            print(f"Cost over the best: {geometric_mean(costs):.4f}, at worst {max(costs):.4f}.")
            print(f"Bound over the LP's, without hiring: {mean(bounds):.3f}.\n")


if __name__ == "__main__":
    main()
