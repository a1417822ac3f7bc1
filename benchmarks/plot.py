"""Draw how many instances each solver closes in a given time, from `benchmarks.suites --csv`."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

COLUMNS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="the limit of the runs")
    options = parser.parse_args()
    suites: dict[str, dict[str, list[dict[str, str]]]] = defaultdict(lambda: defaultdict(list))
    with options.csv.open() as file:
        for row in csv.DictReader(file):
            suites[row["suite"]][row["solver"]].append(row)
    solvers = list(dict.fromkeys(solver for runs in suites.values() for solver in runs))
    rows = -(-len(suites) // COLUMNS)
    figure = Figure(figsize=(3 * COLUMNS, 2.6 * rows + 0.4), layout="constrained")
    lines = {}
    for place, (suite, runs) in enumerate(suites.items(), start=1):
        axes = figure.add_subplot(rows, COLUMNS, place)
        for solver, own in runs.items():
            closed = [row for row in own if row["status"] in ("proved", "infeasible")]
            times = sorted(min(float(row["seconds"]), options.seconds) for row in closed)
            counts = [*range(len(times) + 1), len(times)]
            colour = f"C{solvers.index(solver)}"
            steps = axes.step([0.05, *times, options.seconds], counts, where="post", color=colour)
            lines[solver] = steps[0]
            axes.set(ylim=(0, 1.04 * len(own)), title=f"{suite} ({len(own)})")
        axes.set(xscale="log", xlim=(0.1, options.seconds), xlabel="seconds", ylabel="closed")
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines))
    figure.savefig(options.picture, dpi=90)


if __name__ == "__main__":
    main()
