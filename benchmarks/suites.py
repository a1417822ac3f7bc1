"""Run suites with several solvers side by side, check every answer and print a summary.

python -m benchmarks.suites j30 j60 --solver pyfz --solver gecode --seconds 10
"""

import argparse
import csv
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, fields
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks import instances
from benchmarks.runs import Run, run

Bounds = dict[str, tuple[int, int]]


def contradictions(runs: list[Run], known: Bounds) -> list[str]:
    """The proofs and bounds that a checked schedule or a published bound refutes."""
    solved = defaultdict(list, {name: [upper] for name, (_, upper) in known.items()})
    for each in runs:
        if each.objective is not None:
            solved[each.instance].append(each.objective)
    faults = []
    for each in runs:
        values = solved[each.instance]
        claimed = each.objective if each.status == "proved" else each.bound
        lower = known.get(each.instance, (0, 0))[0]
        too_high = claimed is not None and claimed > min(values, default=claimed)
        too_low = each.objective is not None and each.objective < lower
        if too_high or too_low or (each.status == "infeasible" and values):
            faults.append(f"{each.solver} on {each.instance}: {each}")
    return faults


def gap(runs: list[Run], known: Bounds) -> str:
    """The mean distance above the best known makespan."""
    gaps = [
        each.objective / known[each.instance][1] - 1
        for each in runs
        if each.objective is not None and each.instance in known
    ]
    return f"{mean(gaps):.2%}" if len(gaps) == len(runs) else "-"


def speed(runs: list[Run], reference: list[Run]) -> str:
    """Nodes a second over the reference's: a geometric mean where both ran for a second."""
    ratios = [
        (ours.nodes / ours.solve_seconds) / (theirs.nodes / theirs.solve_seconds)
        for ours, theirs in zip(runs, reference, strict=True)
        if min(ours.solve_seconds, theirs.solve_seconds) >= 1 and ours.nodes and theirs.nodes
    ]
    return f"{geometric_mean(ratios):.2f} (on {len(ratios)})" if ratios else "-"


def summarise(runs: list[Run], known: Bounds) -> None:
    groups: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for each in runs:
        groups[each.suite][each.solver].append(each)
    print("| Suite | Solver | Closed | No answer | Gap | Nodes/s over the last solver's |")
    print("|---|---|---|---|---|---|")
    for suite, solvers in groups.items():
        reference = list(solvers.values())[-1]
        for solver, own in solvers.items():
            closed = f"{sum(each.closed for each in own)} of {len(own)}"
            missing = str(sum(each.status == "none" for each in own))
            cells = suite, solver, closed, missing, gap(own, known), speed(own, reference)
            print("|", " | ".join(cells), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suites", nargs="+", help="names in suites.csv, or a folder of rcpsp/")
    parser.add_argument("--solver", action="append", required=True, help="a name with its flags")
    parser.add_argument("--seconds", type=float, default=10, help="per run, flattening included")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--csv", type=Path, help="write each run here (default: standard error)")
    instances.add_data_option(parser)
    options = parser.parse_args()
    plan = [
        (instance, solver, options.seconds)
        for name in options.suites
        for instance in instances.suite(options.data, name)
        for solver in options.solver
    ]
    runs = []
    log = options.csv.open("w", buffering=1) if options.csv else sys.stderr
    writer = csv.writer(log, lineterminator="\n")
    writer.writerow(field.name for field in fields(Run))
    with ThreadPoolExecutor(options.jobs) as pool:
        for each in pool.map(lambda job: run(*job), plan):
            runs.append(each)
            writer.writerow(round(x, 2) if isinstance(x, float) else x for x in astuple(each))
    known = instances.best_known()
    summarise(runs, known)
    if faults := contradictions(runs, known):
        raise SystemExit("Contradicted:\n" + "\n".join(faults))


if __name__ == "__main__":
    main()
