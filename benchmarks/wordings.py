"""One problem in several wordings: each should be solved as well as the plain one.

python -m benchmarks.wordings --seeds 3 --jobs 2
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from statistics import mean
from typing import NamedTuple

from benchmarks import instances
from benchmarks.checks import CHECKS, require
from benchmarks.solving import Outcome, solve

WORDINGS = {
    "jobshop": "plain pairs booleans big-m at-least ends side priced seconds",
    "rcpsp": "plain pairs max modes optional side priced seconds",
}
INSTANCES = {
    "ft10": "jobshop/ft10.dzn",
    "pack001": "rcpsp/pack/pack001.dzn",
    "abz7": "jobshop/abz7.dzn",
    "la29": "jobshop/la29.dzn",
    "j60_9_1": "rcpsp/j60/j60_9_1.dzn",
    "j120_16_1": "rcpsp/j120/j120_16_1.dzn",
}


class Job(NamedTuple):
    instance: str
    wording: str
    seed: int


def run(job: Job, options: argparse.Namespace) -> tuple[int, Outcome]:
    """The makespan, from a schedule that is checked against the data."""
    data = options.data / INSTANCES[job.instance]
    family = INSTANCES[job.instance].partition("/")[0]
    model = instances.MODELS / f"{family}_wordings.mzn"
    files = [model, data, "-D", f'wording="{job.wording}"']
    outcome = solve(f"{options.solver} -f -r {job.seed}", files, options.seconds)
    unit = 3600 if job.wording == "seconds" else 1
    starts = [start // unit for start in json.loads(outcome.solution)["s"]]
    makespan = CHECKS[family](instances.read_data(data), starts)
    require(makespan * unit <= json.loads(outcome.solution)["makespan"], "makespan")
    return makespan, outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", nargs="*", default=list(INSTANCES))
    parser.add_argument("--wordings", nargs="+", help="only these")
    parser.add_argument("--solver", default="pyfz")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    instances.add_data_option(parser)
    options = parser.parse_args()
    print("| Instance | Wording | Makespan | Over plain | Proved | Seconds | Reading / loading |")
    print("|---|---|---|---|---|---|---|")
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = {
            (name, wording): [
                pool.submit(run, Job(name, wording, seed), options) for seed in range(options.seeds)
            ]
            for name in options.instances
            for wording in WORDINGS[INSTANCES[name].partition("/")[0]].split()
            if wording in (options.wordings or [wording])
        }
        plain: dict[str, float] = {}
        for (name, wording), futures in rows.items():
            makespans, outcomes = zip(*(future.result() for future in futures), strict=True)
            over = mean(makespans) / plain.setdefault(name, mean(makespans)) - 1
            proved = sum(each.proved for each in outcomes)
            seconds = mean(each.number("initTime") + each.number("solveTime") for each in outcomes)
            share = mean(
                each.number("structureTime") / each.number("initTime") for each in outcomes
            )
            cells = f"{mean(makespans):.1f} | {over:.2%} | {proved} | {seconds:.2f} | {share:.2f}"
            print(f"| {name} | {wording} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
