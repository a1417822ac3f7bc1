"""Large resources: a first solution for 10,000 tasks, and the cost of a call on a machine."""

import argparse
import ast
import math
import random
import re
import time

from benchmarks.checks import load
from benchmarks.generated import execute, one_resource, print_table, random_tasks
from pyfz.core.store import Store
from pyfz.propagators.disjunctive.post import post_disjunctive
from pyfz.propagators.scheduling.resource import make_tasks

CAPACITY = 10
MACHINE_RULES = ("overload", "detectable", "not-first-last", "edge-finding", "precedence")


def first_solution(executable: str, predicate: str, tasks: int, seconds: int) -> list[object]:
    durations, uses = random_tasks(tasks, 0)
    constraint = f"{predicate}(s, {durations}, {uses}, {CAPACITY})"
    model = one_resource(durations, constraint, "smallest", "satisfy")
    outcome = execute([executable, "-t", str(1000 * seconds)], model)
    starts = re.search(r"\[.*\]", outcome.output)
    if starts:
        load(ast.literal_eval(starts.group()), durations, uses, CAPACITY)
    seconds_taken = outcome.seconds if starts else f"none in {outcome.seconds:.0f}"
    return [executable, tasks, seconds_taken, round(outcome.megabytes)]


def call_cost(rule: str, tasks: int) -> float:
    """Microseconds to propagate after one bound moves, among tasks with overlapping windows."""
    draw, store = random.Random(0), Store()
    starts = [store.new_var(x, x + 200) for x in draw.choices(range(20 * tasks), k=tasks)]
    durations = [store.constant(draw.randint(1, 10)) for _ in starts]
    machine = make_tasks(store, starts, durations, [store.constant(1)] * tasks)
    post_disjunctive(store, machine, False, [rule], {})
    store.propagate()
    rounds, began = 200_000 // tasks, time.perf_counter()
    for start in draw.choices(starts, k=rounds):
        store.push()
        start.set_min(start.min + 1)
        store.propagate()
        store.pop()
    return 1e6 * (time.perf_counter() - began) / rounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=30, help="for each first solution")
    options = parser.parse_args()
    solvers = ("fzn-pyfz", "fzn_cumulative"), ("fzn-gecode", "cumulatives")
    rows = [first_solution(*solver, options.tasks, options.seconds) for solver in solvers]
    print_table(("Solver", "Tasks", "Seconds to a first solution", "Peak MB"), rows)
    allowed = 10 * math.log(1000) / math.log(100)
    costs = [(rule, call_cost(rule, 100), call_cost(rule, 1000)) for rule in MACHINE_RULES]
    header = "Rule", "100 tasks, us", "1,000 tasks, us", f"Ratio (n log n allows {allowed:.0f})"
    print_table(header, [(rule, small, large, large / small) for rule, small, large in costs])


if __name__ == "__main__":
    main()
