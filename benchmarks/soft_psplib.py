"""De Clercq's experiment 7.1.3: PSPLIB projects at their best makespan, with a fifth less capacity.

The sample is every `--every`th of the 48 classes' first instances; `--all` takes all 480. With five
minutes each, the thesis proved 359 of 480 in j30 (70 without overload) and 253 in j60 (140).
"""

import argparse
import tempfile
from pathlib import Path
from statistics import mean

from benchmarks import checks, instances
from benchmarks.instances import Data, Instance
from benchmarks.runs import Run, run
from benchmarks.suites import contradictions

MODEL = "soft_peak"


def highest_overload(data: Data, s: list[int]) -> int:
    checks.require(checks.rcpsp(data, s) <= data["horizon"], "a task ends after the horizon")
    overloads: list[int] = [
        max(0, height - (capacity - capacity // 5))
        for uses, capacity in zip(data["rr"], data["rc"], strict=True)
        for height in checks.load(s, data["d"], uses, capacity).values()
    ]
    return max(overloads)


def with_horizon(source: Path, horizon: int, folder: Path) -> Instance:
    instance = Instance(folder, source.parent.name, MODEL, source.name)
    instance.data_file.write_text(f"{source.read_text()}\nhorizon = {horizon};\n")
    return instance


def row(runs: list[Run]) -> str:
    proved = [each for each in runs if each.status == "proved"]
    cells = (
        runs[0].suite,
        runs[0].solver,
        f"{len(proved)} of {len(runs)}",
        sum(each.objective == 0 for each in proved),
        sum(each.status == "found" for each in runs),
        sum(each.status == "none" for each in runs),
        f"{mean(each.seconds for each in proved):.2f}" if proved else "-",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", action="append", help="a name with its flags (default: pyfz)")
    parser.add_argument("--seconds", type=float, default=3, help="per run, flattening included")
    parser.add_argument("--every", type=int, default=1, help="the step between classes")
    instances.add_data_option(parser)
    options = parser.parse_args()
    known = instances.best_known()
    checks.CHECKS[MODEL] = highest_overload
    print("| Set | Solver | Proved | Of those, at 0 | Found only | No answer | Seconds a proof |")
    print("|---|---|---|---|---|---|---|")
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        for size in ("j30", "j60"):
            chosen = [
                with_horizon(path, known[f"rcpsp/{size}/{path.name}"][1], Path(folder))
                for path in [
                    options.data / "rcpsp" / size / f"{size}_{k}_1.dzn"
                    for k in range(1, 49, options.every)
                ]
            ]
            for solver in options.solver or ["pyfz"]:
                own = [run(instance, solver, options.seconds) for instance in chosen]
                print(row(own), flush=True)
                runs += own
    # The schedule behind each best known makespan is a solution here.
    faults = contradictions(runs, {}) + [str(each) for each in runs if each.status == "infeasible"]
    if faults:
        raise SystemExit("Contradicted:\n" + "\n".join(faults))


if __name__ == "__main__":
    main()
