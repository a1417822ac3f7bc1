"""Derrien and Petit's experiments: reduced intervals against Baptiste's, and four rules compared.

The baseline must be compiled with the engine to be timed fairly, so a copy of both is built first.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from benchmarks.generated import Outcome, execute, one_resource, print_table, random_tasks

CAPACITY = 10
LAUNCH = "import pyfz.propagators.baptiste, pyfz.fzn; pyfz.fzn.main()"


def build(folder: Path) -> None:
    root = Path(__file__).parent.parent
    for name in ("pyfz", "mzn", "globals", "scripts"):
        shutil.copytree(root / name, folder / name)
    shutil.copy(root / "setup.py", folder)
    shutil.copy(root / "benchmarks" / "baptiste.py", folder / "pyfz" / "propagators")
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(command, cwd=folder, check=True)


def solve(folder: Path, tasks: int, seed: int, rules: str, *flags: str) -> Outcome:
    durations, uses = random_tasks(tasks, seed)
    constraint = f"fzn_cumulative(s, {durations}, {uses}, {CAPACITY})"
    model = one_resource(durations, constraint, "first_fail", "minimize m")
    return execute([sys.executable, "-c", LAUNCH, "--cumulative", rules, *flags], model, folder)


def speed_ups(
    folder: Path, rule: str, baseline: str, instances: int, seconds: float
) -> list[float]:
    """The baseline's solving time over ours, on the instances that we close within the limit."""
    ratios = []
    for seed in range(instances):
        ours = solve(folder, 20, seed, rule, "-t", str(int(1000 * seconds)))
        if not ours.closed:
            continue
        theirs = solve(folder, 20, seed, baseline)
        if ours.figure("nodes") != theirs.figure("nodes"):
            raise SystemExit(f"{rule} and {baseline} search different trees on instance {seed}")
        ratios.append(theirs.figure("solveTime") / ours.figure("solveTime"))
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--build", type=Path, default=Path("build/baptiste"), help="reused if there"
    )
    parser.add_argument("--instances", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=0.5, help="for each run")
    options = parser.parse_args()
    folder, count, seconds = options.build, options.instances, options.seconds
    if not folder.exists():
        build(folder)
    rows = []
    for rule, baseline in (("energetic-check", "baptiste-check"), ("energetic", "baptiste")):
        ratios = speed_ups(folder, rule, baseline, min(count, 30), seconds)
        rows.append((rule, len(ratios), geometric_mean(ratios)))
    print_table(("Rule", "Instances, same nodes", "Baptiste's time over ours"), rows)
    limit = "-t", str(int(1000 * seconds))
    proved = [
        (rules, sum(solve(folder, 20, seed, rules, *limit).closed for seed in range(count)))
        for rules in ("timetable", "ttef", "energetic-check", "energetic")
    ]
    print_table(("Rules", f"Proved of {count} in {seconds} s"), proved)


if __name__ == "__main__":
    main()
