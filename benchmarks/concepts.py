"""Plans on models that no heuristic was written for, beside the best known and the peers.

python -m benchmarks.concepts concepts --jobs 2 --solver "pyfz -f" --solver cpsat
python -m benchmarks.concepts stated --jobs 2
python -m benchmarks.concepts revenue --jobs 2
python -m benchmarks.concepts unseen --solver "pyfz -f" --solver cpsat
python -m benchmarks.concepts large
python -m benchmarks.concepts year

Each of pyfz's solutions is checked, but for the large ones: by a second solver on the same model,
or on `revenue`, whose numbers are too large for Gecode, by `checks.py`.
"""

import argparse
import json
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from math import inf
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks import checks, concepts_data
from benchmarks.field import check
from benchmarks.generated import execute, print_table
from benchmarks.instances import MODELS, add_data_option, read_data, rows_of
from benchmarks.solving import MINIZINC, race
from pyfz.tools.installation import PORTABLE_GLOBALS

UNSEEN = {"paint_line": 80, "theatres": 80, "outages": 80, "ward": 30, "quay": 80, "site": 80}
CONSTANTS = ("tmin", "tmax", "halves")  # of an instance of `revenue`
LARGE = 1500  # tasks
UNITS = {"hours": 1, "minutes": 60}


class Case(NamedTuple):
    name: str
    files: list[str | Path]
    sign: int = 1  # -1 if it maximises
    best: int | None = None
    revenue: dict[str, str] | None = None
    lp_bound: str = ""


def concept(model: str, tasks: int, seed: int, folder: Path) -> list[str | Path]:
    data = folder / f"{model}-{tasks}.dzn"
    data.write_text(concepts_data.generate(model, tasks, seed))
    return [MODELS / "concepts" / f"{model}.mzn", data]


def cases(options: argparse.Namespace, folder: Path) -> list[Case]:
    if options.set == "unseen":
        sizes = [(model, size) for model, most in UNSEEN.items() for size in (most // 2, most)]
        return [
            Case(f"{x} {n}", [MODELS / "unseen" / f"{x}.mzn", "-D", f"n={n};seed={options.seed}"])
            for x, n in sizes
        ]
    if options.set == "revenue":
        return [
            Case(
                row["instance"],
                [
                    MODELS / "revenue.mzn",
                    options.data / "rcpsp" / "j120" / f"{row['instance']}.dzn",
                    *("-D", ";".join(f"{key}={row[key]}" for key in CONSTANTS)),
                ],
                revenue=row,
            )
            for row in rows_of("revenue.csv")
        ]
    found = [
        Case(
            f"{row['model']} {row['tasks']}",
            concept(row["model"], int(row["tasks"]), options.seed, folder),
            1 if row["sense"] == "min" else -1,
            int(row["best"]) if options.seed == 1 else None,
            lp_bound=row["lp_bound"] * (options.seed == 1),
        )
        for row in rows_of("concepts.csv")
    ]
    return found if options.set == "concepts" else [x for each in found for x in both_ways(each)]


def both_ways(case: Case) -> list[Case]:
    """The case and its wording with a global, if it has one."""
    model, *data = case.files
    stated = MODELS / "stated" / Path(model).name
    other = case._replace(name=f"{case.name}, stated", files=[stated, *data])
    return [case, other] if stated.exists() else []


def attempt(case: Case, solver: str, options: argparse.Namespace) -> tuple[float, float]:
    """The objective, which is infinitely bad if there is no solution, and the bound."""
    is_own, portable = solver.startswith("pyfz"), [*case.files, "-I", str(PORTABLE_GLOBALS)]
    mode = "json" if case.revenue else "dzn"
    outcome = race(solver, case.files, options.seconds, mode)
    value = outcome.objective()
    if case.revenue and outcome.solution:
        data = read_data(Path(case.files[1])) | {key: int(case.revenue[key]) for key in CONSTANTS}
        loss = checks.revenue(data, json.loads(outcome.solution)["s"])
        checks.require(loss == value, f"the objective of {case.name}")
    elif is_own and outcome.solution and options.checkers:
        check(outcome, portable, options.checkers, as_data=options.set == "stated")
    bound = outcome.bound()
    if is_own and case.best is not None:
        checks.require(not case.sign * bound > case.sign * case.best, f"the bound of {case.name}")
    return case.sign * inf if value is None else value, bound


def excess(case: Case, value: float, best: float) -> float:
    """As a share of the best, or of 1,000 if that is 0. A profit is held against its record."""
    if row := case.revenue:
        span = int(row["tmax"]) - int(row["tmin"])
        return 1 - (int(row["halves"]) / 2 - value / (2 * span * span)) / float(row["record"])
    return case.sign * (value - best) / (abs(best) or 1000)


def compare(options: argparse.Namespace, folder: Path) -> None:
    """Where no best is known, it is the best of the run."""
    solvers = options.solver or ["pyfz -f"]
    chosen = [x for x in cases(options, folder) if x.name.startswith(tuple(options.only or [""]))]
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = [[pool.submit(attempt, x, each, options) for each in solvers] for x in chosen]
    table, excesses = [], []
    for case, futures in zip(chosen, runs, strict=True):
        values, bounds = zip(*(each.result() for each in futures), strict=True)
        is_sound = not any(case.sign * x > case.sign * y for x in bounds for y in values)
        checks.require(is_sound, f"the bounds {bounds} of {case.name} beside {values}")
        best = case.sign * min(case.sign * x for x in values) if case.best is None else case.best
        excesses.append([excess(case, value, best) for value in values])
        figures = zip(values, excesses[-1], bounds, strict=True)
        cells = [f"{x:.0f} ({y:+.2%}), bound {z:.0f}" for x, y, z in figures]
        table.append([case.name, f"{best:.0f}", case.lp_bound, *cells])
    print_table(["Instance", "Best", "LP", *solvers], table)
    for solver, own in zip(solvers, zip(*excesses, strict=True), strict=True):
        found = [x for x in own if x < inf]
        mean = geometric_mean([1 + x for x in found] or [inf]) - 1
        reached = sum(x < 1e-5 for x in found)
        print(f"{solver}: {mean:+.2%} on geometric mean, and at worst {max(own):+.2%}.", end=" ")
        print(f"Of {len(own)}, it has a solution on {len(found)} and reaches {reached}.")


def large_cases(options: argparse.Namespace, folder: Path) -> dict[str, list[str | Path]]:
    if options.set == "year":
        model = MODELS / "stated" / "year.mzn"
        return {name: [model, "-D", f"n=1000;unit={unit}"] for name, unit in UNITS.items()}
    models = dict.fromkeys(row["model"] for row in rows_of("concepts.csv"))
    return {model: concept(model, LARGE, options.seed, folder) for model in models}


def first_solutions(options: argparse.Namespace, folder: Path) -> None:
    """Of each model that MiniZinc compiles within a minute."""
    table: list[list[object]] = []
    flat = folder / "flat.fzn"
    for model, files in large_cases(options, folder).items():
        began = time.perf_counter()
        command = [MINIZINC, "--solver", "pyfz", "-c", "--no-output-ozn", "--fzn", flat, *files]
        try:
            subprocess.run(command, check=True, timeout=60, capture_output=True)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            table.append([model, "fails", "", "", ""])
            continue
        compiling = time.perf_counter() - began
        first = execute(["fzn-pyfz", "-f", "-n", "1", "-t", "60000"], flat.read_text())
        loading, solving = first.figure("initTime"), first.figure("solveTime")
        found = solving if first.figure("solutions") else inf
        table.append([model, compiling, loading, found, round(first.megabytes)])
    print_table(["Model", "Compiling", "Loading", "Then a first solution", "MB"], table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("set", choices=["concepts", "stated", "revenue", "unseen", "large", "year"])
    parser.add_argument("--only", nargs="+", help="the instances whose names begin so")
    parser.add_argument("--solver", action="append", help='with its flags (default: "pyfz -f")')
    parser.add_argument("--checkers", nargs="*", default=["gecode -G std", "chuffed -f", "cpsat"])
    parser.add_argument("--seed", type=int, default=1, help="of the data; only 1 has known figures")
    parser.add_argument("--seconds", type=float, default=10, help="after flattening")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    add_data_option(parser)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (first_solutions if options.set in ("large", "year") else compare)(options, Path(folder))


if __name__ == "__main__":
    main()
