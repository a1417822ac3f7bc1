"""What each rule of `soft_cumulative` adds to the sweep, under the model's own search.

python -m benchmarks.soft_rules soft soft-j30 --every 1 --seconds 10
"""

import argparse

from benchmarks import instances
from benchmarks.runs import Run, run
from benchmarks.suites import contradictions
from pyfz.propagators.soft.post import SOFT_CUMULATIVE


def summarise(suite: str, table: dict[str, list[Run]]) -> None:
    """Nodes are summed over the instances that every choice closes."""
    by_instance = list(zip(*table.values(), strict=True))
    common = [all(each.closed for each in runs) for runs in by_instance]
    best = [
        min((each.objective for each in runs if each.objective is not None), default=None)
        for runs in by_instance
    ]
    for rules, runs in table.items():
        closed = sum(each.closed for each in runs)
        at_best = sum(each.objective == least for each, least in zip(runs, best, strict=True))
        nodes = sum(each.nodes for each, shared in zip(runs, common, strict=True) if shared)
        rate = sum(each.nodes for each in runs) / max(1e-6, sum(r.solve_seconds for r in runs))
        cells = suite, rules, f"{closed} of {len(runs)}", at_best, f"{nodes:,}", f"{rate:,.0f}"
        print(f"| {' | '.join(map(str, cells))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suites", nargs="*", default=["soft", "soft-j30"])
    parser.add_argument("--solver", default="pyfz", help="with its flags, such as 'pyfz -f'")
    parser.add_argument("--rules", action="append", help="a choice of rules (default: each alone)")
    parser.add_argument("--every", type=int, default=6, metavar="N", help="take each Nth instance")
    parser.add_argument("--seconds", type=float, default=1)
    instances.add_data_option(parser)
    options = parser.parse_args()
    print("| Suite | Rules | Closed | Best answer | Nodes where all close | Nodes/s |")
    print("|---|---|---|---|---|---|")
    for suite in options.suites:
        chosen = instances.suite(options.data, suite)[:: options.every]
        table = {
            rules: [
                run(each, f"{options.solver} --soft-cumulative {rules}", options.seconds)
                for each in chosen
            ]
            for rules in options.rules or [*SOFT_CUMULATIVE.names(), "auto"]
        }
        if faults := contradictions([each for runs in table.values() for each in runs], {}):
            raise SystemExit("\n".join(["contradictions:", *faults]))
        summarise(suite, table)


if __name__ == "__main__":
    main()
