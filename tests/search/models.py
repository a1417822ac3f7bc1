"""Small random models as FlatZinc, with their solutions found by enumeration."""

import itertools
import random

import numpy as np

from pyfz.core.clock import Clock
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.run import Run
from pyfz.options import Options


def solve(text, **options):
    """The status, each solution of `x` in turn, and the finished run."""
    run, found = Run(text, Options(**options), Clock()), []
    status = run.search(lambda: found.append(tuple(run.values()["x"])))
    return status, found, run


def plan_of(text):
    run = Run(text, Options(free_search=True), Clock())
    return run.consistent and Planner(run.problem, run.progress, print).plan


def names(count):
    return [f"x{k}" for k in range(count)]


def listing(items):
    return f"[{', '.join(map(str, items))}]"


def model(domains, constraints, solve_item):
    count = len(domains)
    lines = [f"var {{{listing(d)[1:-1]}}}: x{k};" for k, d in enumerate(domains)]
    lines.append(
        f"array [1..{count}] of var int: x :: output_array([1..{count}]) = {listing(names(count))};"
    )
    return "\n".join([*lines, *(f"constraint {c};" for c in constraints), f"solve {solve_item};"])


def arithmetic(seed):
    """Domains with holes, constraints that propagate poorly, and all their solutions."""
    draw = random.Random(seed)
    domains = [sorted(draw.sample(range(-3, 5), 4)) for _ in range(5)]
    rows = [([draw.randint(-2, 2) for _ in domains], draw.randint(-2, 2)) for _ in range(5)]
    kinds = ["eq", "le", "ne", "ne", "ne"]
    holds = {"eq": int.__eq__, "le": int.__le__, "ne": int.__ne__}
    pairs = list(zip(kinds, rows, strict=True))
    solutions = {
        values
        for values in itertools.product(*domains)
        if all(holds[kind](sum(map(int.__mul__, a, values)), c) for kind, (a, c) in pairs)
    }
    return domains, [f"int_lin_{kind}({a}, x, {c})" for kind, (a, c) in pairs], solutions


def project(seed, count=6):
    """A project whose last variable is the makespan, and its optimum over all task orders."""
    draw = random.Random(seed)
    d = [draw.randint(1, 5) for _ in range(count)]
    resources = [([draw.randint(0, c) for _ in d], c) for c in (draw.randint(2, 5), 4, 1)]
    arcs = [pair for pair in itertools.combinations(range(count), 2) if draw.random() < 0.15]
    constraints = [
        f"int_lin_le([1, -1], [x{i}, x{j}], {-d[i]})"
        for i, j in arcs + [(i, count) for i in range(count)]
    ] + [f"fzn_cumulative({listing(names(count))}, {d}, {r}, {c})" for r, c in resources]

    def makespan(order):
        ends = {}
        for j in order:
            start = max((ends[i] for i, k in arcs if k == j), default=0)
            while any(
                r[j] + sum(r[i] for i, end in ends.items() if end - d[i] <= t < end) > c
                for t in range(start, start + d[j])
                for r, c in resources
            ):
                start = min(end for end in ends.values() if end > start)
            ends[j] = start + d[j]
        return max(ends.values())

    orders = itertools.permutations(range(count))
    best = min(makespan(o) for o in orders if all(o.index(i) < o.index(j) for i, j in arcs))
    return [range(sum(d) + 1)] * (count + 1), constraints, best


def market_split(seed, count):
    """Three sums of Booleans, to be brought near their targets: much search for few variables.

    Returns the FlatZinc, and a function that finds the optimum by enumeration.
    """
    draw = random.Random(seed)
    rows = [[draw.randrange(100) for _ in range(count)] for _ in range(3)]
    constraints = [
        f"int_lin_le({[*(sign * x for x in a), -1]}, x, {sign * (sum(a) // 2)})"
        for a in rows
        for sign in (1, -1)
    ]
    text = model([range(2)] * count + [range(200)], constraints, f"minimize x{count}")

    def optimum():
        misses = -(np.sum(rows, axis=1, keepdims=True) // 2)
        for column in np.transpose(rows):
            misses = np.hstack([misses, misses + column[:, None]])
        return abs(misses).max(axis=0).min()

    return text, optimum
