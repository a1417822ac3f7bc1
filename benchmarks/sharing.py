"""The time to a proof with one worker and with several, and a simulation of many.

python -m benchmarks.sharing jobshop/la21.dzn rcpsp/j30/j30_13_2.dzn --cluster ADDRESS
"""

import argparse
import heapq
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from benchmarks import instances
from benchmarks.checks import require
from benchmarks.generated import print_table
from benchmarks.solving import minizinc
from pyfz.cluster.hiring import hire
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run, Status
from pyfz.options import Options

SIMULATED = (16, 64)


def prove(text: str, options: Options, seconds: float) -> tuple[Run, float]:
    """The seconds leave out loading, and on a cluster the connection."""
    run = Run(text, options, Clock(seconds))
    first: list[float] = []
    status = run.search(lambda: first.append(run.store.clock.elapsed()), hire=hire)
    require(status is Status.COMPLETE, f"a proof within {seconds} s")
    return run, run.store.clock.elapsed() - (first[0] if options.cluster else run.init_time)


def simulate(parts: list[tuple[int, float]], workers: int) -> float:
    """The seconds for these parts, each of which can begin once its parent is split."""
    children = defaultdict(list)
    for k, (parent, _) in enumerate(parts):
        children[parent].append(k)
    waiting, now, running = children[-1], 0.0, list[tuple[float, int]]()
    while waiting or running:
        while waiting and len(running) < workers:
            part = waiting.pop()
            heapq.heappush(running, (now + parts[part][1], part))
        now, part = heapq.heappop(running)
        waiting += children[part]
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", nargs="+", help="in the data folder")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--cluster", help="a scheduler's address, to time its workers too")
    parser.add_argument("--seconds", type=float, default=300)
    instances.add_data_option(parser)
    options = parser.parse_args()
    crews = [Options(free_search=True, workers=options.workers)]
    crews += [Options(free_search=True, cluster=options.cluster)] * bool(options.cluster)
    table, ratios = [], []
    for name in options.instances:
        with tempfile.TemporaryDirectory() as folder:
            model, flat = instances.MODELS / f"{name.partition('/')[0]}.mzn", Path(folder, "m.fzn")
            minizinc("--solver", "pyfz", "-c", model, options.data / name, "--fzn", flat, "-O-")
            text = flat.read_text()
        alone, base = prove(text, Options(free_search=True), options.seconds)
        runs = [prove(text, crew, options.seconds) for crew in crews]
        require(all(run.objective() == alone.objective() for run, _ in runs), "one optimum")
        parts = runs[0][0].progress.parts
        unshared = runs[0][1] - simulate(parts, options.workers)  # taken to gain nothing
        times = [x for _, x in runs] + [unshared + simulate(parts, x) for x in SIMULATED]
        ratios.append([base / each for each in times])
        table.append([Path(name).stem, base, len(parts), *ratios[-1]])
    table.append(["geometric mean", "", "", *map(geometric_mean, zip(*ratios, strict=True))])
    heads = [f"-p {options.workers}", *["Cluster"] * bool(options.cluster)]
    heads += [f"{x}, simulated" for x in SIMULATED]
    print_table(["Instance", "One worker's seconds", "Parts", *heads], table)


if __name__ == "__main__":
    main()
