"""A solver's default soft_cumulative against each decomposition, on the same model.

"auto" is pyfz's native constraint. On another solver it is a decomposition chosen by size, with
redundant constraints.
"""

import argparse
import shlex
from statistics import mean

from benchmarks import instances
from benchmarks.runs import Run, run
from benchmarks.suites import contradictions
from pyfz.tools.installation import PORTABLE_GLOBALS

DECOMPOSITIONS = ("auto", "time", "task", "linear")


def with_decomposition(solver: str, name: str) -> str:
    setting = f'soft_cumulative_decomposition = "{name}"'
    return f"{solver} {shlex.join(['-I', str(PORTABLE_GLOBALS), '-D', setting])}"


def is_beaten(ours: Run, everyone: list[Run]) -> bool:
    return ours.objective is None or any(
        x.instance == ours.instance and x.objective is not None and x.objective < ours.objective
        for x in everyone
    )


def row(label: tuple[str, str], runs: list[Run], everyone: list[Run]) -> str:
    cells = (
        *label,
        f"{sum(each.closed for each in runs)} of {len(runs)}",
        sum(each.objective is not None for each in runs),
        sum(not is_beaten(each, everyone) for each in runs),
        f"{mean(each.seconds for each in runs):.2f}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", action="append", help="a name with its flags (default: pyfz)")
    parser.add_argument("--suite", default="soft", help="soft, soft-j30 or soft-large")
    parser.add_argument("--every", type=int, default=4, help="the step between instances")
    parser.add_argument("--seconds", type=float, default=2, help="per run, flattening included")
    instances.add_data_option(parser)
    options = parser.parse_args()
    chosen = instances.suite(options.data, options.suite)[:: options.every]
    results = {
        (solver, name): [run(x, with_decomposition(solver, name), options.seconds) for x in chosen]
        for solver in options.solver or ["pyfz"]
        for name in DECOMPOSITIONS
    }
    everyone = [each for runs in results.values() for each in runs]
    print(
        "| Solver | Decomposition | Closed | With a solution | With the best one | Mean seconds |"
    )
    print("|---|---|---|---|---|---|")
    for label, runs in results.items():
        print(row(label, runs, everyone))
    if faults := contradictions(everyone, {}):
        raise SystemExit("Contradicted:\n" + "\n".join(faults))


if __name__ == "__main__":
    main()
