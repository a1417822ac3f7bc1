"""Models that others wrote: the first solver against the rest, by family.

python -m benchmarks.field CHECKOUTS --solver "pyfz -f" --solver "chuffed -f" --solver cpsat
python -m benchmarks.field CHECKOUTS --solver "pyfz -f -p 2" --solver "cpsat -p 8" --seconds 40 \\
    --all-cores --unproved-in FIRST.csv

CHECKOUTS holds mzn-challenge and minizinc-benchmarks. Each of pyfz's solutions goes back to its
model under a checking solver.
"""

import argparse
import csv
import re
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import inf, isnan
from pathlib import Path
from typing import NamedTuple

from benchmarks.checks import require
from benchmarks.generated import print_table
from benchmarks.instances import rows_of
from benchmarks.solving import Failed, Outcome, solve

Row = dict[str, str]


class Result(NamedTuple):
    objective: float
    unproved: bool
    bound: float

    def rank(self) -> tuple[float, bool]:
        """Less is better: the objective first, and then a proof."""
        return self.objective, self.unproved


def results_in(path: Path) -> dict[tuple[str, ...], Result]:
    """By family, instance and solver."""
    with path.open() as file:
        rows = list(csv.reader(file))
    return {tuple(x[:3]): Result(float(x[3]), x[4] != "proved", float(x[-1])) for x in rows}


def files_of(row: Row, checkouts: Path) -> list[Path]:
    model = checkouts / row["repo"] / row["model"]
    return [model, model.parent / row["instance"]]


def hidden_variables(model: Path) -> str:
    """Items that print the arrays of variables made in a `let`, which MiniZinc would leave out."""
    pattern = r"(?m)^array[^;=]*of var[^;=]*:\s*(\w+)\s*=[^;]*let\s*\{\s*var"
    names = re.findall(pattern, model.read_text(errors="replace"))
    return "".join(f"any: shown_{name} :: output = array1d({name});\n" for name in names)


def check(
    outcome: Outcome, files: Sequence[str | Path], checkers: list[str], as_data: bool = False
) -> None:
    """With the solution as constraints, the first checker that runs must reach its objective.

    Given `as_data`, it is put in before flattening, so that a large decomposition is never built.
    """
    assignments = re.findall(r"(?m)^[a-zA-Z]\w* = [^;]*;", outcome.solution)
    with tempfile.NamedTemporaryFile("w", suffix=".dzn" if as_data else ".mzn") as file:
        word = "" if as_data else "constraint "
        Path(file.name).write_text("".join(f"{word}{each}\n" for each in assignments))
        for checker in checkers:
            with suppress(Failed):
                answer = solve(checker, [*files, file.name], 20, "dzn")
                require(answer.objective() == outcome.objective(), f"{files[1]} under {checker}")
                return
    raise Failed(f"no checker runs on {files[1]}")


def summarise(rows: list[Row], results: dict[str, list[Result]]) -> None:
    ours, *others = results
    table = []
    for family in [*dict.fromkeys(row["family"] for row in rows), "all"]:
        places = [k for k, row in enumerate(rows) if family in (row["family"], "all")]
        cells: list[object] = [f"{family} ({len(places)})"]
        for solver, found in results.items():
            best = sum(found[k].objective <= int(rows[k]["best"]) for k in places)
            cells.append(f"{best}, {sum(not found[k].unproved for k in places)}")
            pairs = [(results[ours][k].rank(), found[k].rank()) for k in places]
            score = f"{sum(a < b for a, b in pairs)} : {sum(a > b for a, b in pairs)}"
            cells += [score] * (solver != ours)
        table.append(cells)
    heads = [x for solver in others for x in (solver, "Wins : losses")]
    print("Each solver's cell gives the instances at the best known value, and those proved.\n")
    print_table(["Family", ours, *heads], table)
    for solver, found in results.items():
        print(f"{solver} has no solution on {sum(each.objective == inf for each in found)}.")


def compare_bounds(rows: list[Row], results: dict[str, list[Result]]) -> None:
    """A peer that has bounds only with its proofs is left out."""
    ours, *others = results
    for solver in [x for x in others if any(y.unproved and not isnan(y.bound) for y in results[x])]:
        pairs = list(zip(rows, results[ours], results[solver], strict=True))
        table = [
            [row["family"], Path(row["instance"]).stem]
            + [f"{x.objective:.0f}, {x.bound:.0f}" for x in (a, b)]
            for row, a, b in pairs
            if a.unproved or b.unproved
        ]
        print_table(["Family", "Instance", f"{ours}: plan, bound", solver], table)
        known = [(a.bound, b.bound) for _, a, b in pairs if not isnan(b.bound)]
        near = sum(own >= other - abs(other) / 10 for own, other in known)
        print(f"{solver} gives {len(known)} bounds. Ours is within 10%, or better, on {near}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkouts", type=Path)
    parser.add_argument("--solver", action="append", required=True, help="a name with its flags")
    parser.add_argument("--checkers", nargs="+", default=["chuffed -f", "cpsat"])
    parser.add_argument("--families", nargs="+", help="only these")
    parser.add_argument("--seconds", type=float, default=10, help="after flattening")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--all-cores", action="store_true", help="do not give a peer just one")
    parser.add_argument("--unproved-in", type=Path, help="only what pyfz left open in this CSV")
    parser.add_argument("--csv", type=Path, required=True, help="its rows are not run again")
    options = parser.parse_args()
    rows = [x for x in rows_of("field.csv") if x["family"] in (options.families or [x["family"]])]
    if options.unproved_in:
        earlier = results_in(options.unproved_in).items()
        left = {key[:2] for key, x in earlier if key[2].startswith("pyfz") and x.unproved}
        rows = [x for x in rows if (x["family"], x["instance"]) in left]
    options.csv.touch()
    done = results_in(options.csv)
    scratch = tempfile.TemporaryDirectory()
    folder = Path(scratch.name)
    for row in rows:
        text = hidden_variables(files_of(row, options.checkouts)[0])
        (folder / f"{row['family']}-shown.mzn").write_text(text)

    def run(row: Row, solver: str) -> Result:
        if (key := (row["family"], row["instance"], solver)) in done:
            return done[key]
        files = [*files_of(row, options.checkouts), folder / f"{row['family']}-shown.mzn"]
        outcome = solve(solver, files, options.seconds, "dzn", options.all_cores)
        value = inf if outcome.objective() is None else float(outcome.objective() or 0)
        bound = outcome.bound()
        if solver.startswith("pyfz"):
            require(not bound > int(row["best"]), f"the bound on {key}")
            if outcome.solution:
                check(outcome, files, options.checkers)
        figures = outcome.number("solveTime"), outcome.number("peakMem"), bound
        with options.csv.open("a") as file:
            csv.writer(file).writerow([*key, value, "proved" * outcome.proved, *figures])
        return Result(value, not outcome.proved, bound)

    with scratch, ThreadPoolExecutor(options.jobs) as pool:
        futures = [[pool.submit(run, row, solver) for solver in options.solver] for row in rows]
    results = {x: [own[k].result() for own in futures] for k, x in enumerate(options.solver)}
    summarise(rows, results)
    compare_bounds(rows, results)


if __name__ == "__main__":
    main()
