"""Capacity reasoning: curricula, racks, generated variable-sized packings, and a large packing."""

import argparse
import random
import shlex
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks.instances import MODELS, Data, add_data_option, read_data
from benchmarks.runs import statistics

KNAPSACK = """
array[0..24] of var 0..1: x;
constraint 5 <= sum(x) /\\ sum(x) <= 10;
constraint 12 <= sum(i in 0..24)(i * x[i]) /\\ sum(i in 0..24)(i * x[i]) <= 25;
solve :: int_search(x, input_order, indomain_min) satisfy;
"""

BY_HAND = """
constraint sum(k in R)(([0] ++ power)[kind[k]]) >= sum(c in C)(card_power[c] * card_count[c]);
constraint sum(k in R)(([0] ++ connectors)[kind[k]]) >= sum(card_count);
"""

FIRST_FIT = """
include "bin_packing.mzn";
array[int] of int: weight;
array[index_set(weight)] of var 1..length(weight) div 2: bin;
constraint bin_packing(150, bin, weight);
solve :: int_search(bin, input_order, indomain_min) satisfy;
"""


@dataclass(frozen=True)
class Outcome:
    proved: bool
    seconds: float
    figures: dict[str, str]

    @property
    def nodes(self) -> int:
        return max(1, int(self.figures.get("nodes", 0)))

    def __str__(self) -> str:
        ending = f"{self.seconds:.2f} s" if self.proved else "not proved"
        return f"{self.figures.get('objective', '-')}, {self.nodes:,} nodes, {ending}"


def solve(solver: str, model: str, data: Data, seconds: float) -> Outcome:
    """`solver` is a MiniZinc solver's name and its flags."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model.mzn"
        path.write_text(model + "".join(f"{name} = {value};\n" for name, value in data.items()))
        flags = ["-s", "--time-limit", str(round(1000 * seconds)), str(path)]
        began = time.perf_counter()
        done = subprocess.run(
            ["minizinc", "--solver", *shlex.split(solver), *flags], capture_output=True, text=True
        )
    if done.returncode:
        raise SystemExit(f"{solver} failed:\n{done.stderr}")
    lines, figures = done.stdout.splitlines(), statistics(done.stdout)
    if objectives := [line for line in lines if line.isdigit()]:
        figures["objective"] = objectives[-1]
    figures["found"] = str(lines.count("----------"))
    proved = "==========" in lines or "=====UNSATISFIABLE=====" in lines
    return Outcome(proved, time.perf_counter() - began, figures)


def compare(name: str, outcomes: list[Outcome], *more: object) -> None:
    if len({each.figures.get("objective") for each in outcomes if each.proved}) > 1:
        raise SystemExit(f"the optima of {name} differ: {', '.join(map(str, outcomes))}")
    row(name, *outcomes, *more)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def shuffled(data: Data, seed: int) -> Data:
    """The same curriculum or racks, with the courses or cards in another order."""
    names = [name for name in ("credits", "card_power", "card_count") if name in data]
    order = random.Random(seed).sample(range(len(data[names[0]])), len(data[names[0]]))
    moved: Data = {name: [data[name][k] for k in order] for name in names}
    for name in {"before", "after"} & data.keys():
        moved[name] = [order.index(course - 1) + 1 for course in data[name]]
    return data | moved


def generated(seed: int, racks: int) -> Data:
    """Cards that fill about 60% of the largest racks, whose power costs less by the unit."""
    draw = random.Random(seed)
    power = sorted(draw.sample(range(100, 301, 10), 3))
    weights = sorted(draw.sample(range(15, 96, 5), 5))
    counts = [1] * len(weights)
    while sum(map(int.__mul__, weights, counts)) < 0.6 * racks * power[-1]:
        counts[draw.randrange(len(counts))] += 1
    return {
        "n_racks": racks,
        "power": power,
        "connectors": [each // 20 for each in power],
        "price": [each + draw.randint(10, 30) for each in power],
        "card_power": weights,
        "card_count": counts,
    }


def knapsack(options: argparse.Namespace) -> None:
    heading("Knapsack", "Solutions", "Failures")
    for rules in ("loads", "cardinality", "auto"):
        figures = solve(f"{options.solver} -a --packing {rules}", KNAPSACK, {}, 60).figures
        row(rules, figures["found"], figures["failures"])


def library(options: argparse.Namespace) -> None:
    solvers = [options.solver, f"{options.solver} --packing loads", "gecode"]
    heading("Instance", "pyfz", "Rules off", "Gecode", f"Slowest of {options.shuffles} shuffles")
    for name in ("bacp", "rack"):
        model = (MODELS / f"{name}.mzn").read_text()
        for path in sorted((options.data / name).glob("*.dzn")):
            data = read_data(path)
            outcomes = [solve(solver, model, data, options.seconds) for solver in solvers]
            others = [
                solve(options.solver, model, shuffled(data, seed), 5)
                for seed in range(options.shuffles)
            ]
            compare(path.stem, [*outcomes, max(others, key=lambda each: each.seconds)])


def aggregation(options: argparse.Namespace) -> None:
    model = (MODELS / "rack.mzn").read_text()
    heading("Seed", "Rules off", "Aggregated by hand, no waste", "`aggregate`", "Gain in nodes")
    gains = []
    for seed in range(options.instances):
        data = generated(seed, options.racks)
        outcomes = [
            solve(f"{options.solver} --packing {rules}", text, data, options.seconds)
            for rules, text in (("loads", model), ("loads", model + BY_HAND), ("aggregate", model))
        ]
        gains.append(outcomes[0].nodes / outcomes[2].nodes)
        compare(str(seed), outcomes, f"{'' if outcomes[0].proved else 'over '}{gains[-1]:,.0f}")
    print(f"\nGeometric mean of the gains: {geometric_mean(gains):,.0f}")


def large(options: argparse.Namespace) -> None:
    heading("Items", "Solved", "Seconds", "Peak MB")
    for size in (1000, 10_000):
        data = {"weight": random.Random(size).choices(range(20, 101), k=size)}
        outcome = solve(options.solver, FIRST_FIT, data, 60)
        memory = float(outcome.figures["peakMem"])
        row(f"{size:,}", outcome.figures["found"] == "1", f"{outcome.seconds:.1f}", f"{memory:.0f}")


def main() -> None:
    parts = {part.__name__: part for part in (knapsack, library, aggregation, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_option(parser)
    parser.add_argument("--only", choices=parts, help="run one part")
    parser.add_argument("--solver", default="pyfz", help="pyfz's name in MiniZinc")
    parser.add_argument("--seconds", type=float, default=2, help="the limit of each comparison")
    parser.add_argument("--shuffles", type=int, default=5)
    parser.add_argument("--instances", type=int, default=8, help="generated packings")
    parser.add_argument("--racks", type=int, default=6, help="in each generated packing")
    options = parser.parse_args()
    for name in [options.only] if options.only else parts:
        parts[name](options)


if __name__ == "__main__":
    main()
