"""The meaning of `soft_cumulative`, and random cases to hold it to."""

from itertools import pairwise, product
from math import prod

from pyfz.testing import Var, variables_of

MEASURES = ["max", "sum", "squares"]
MODES = list(product(MEASURES, ["max", "sum"]))
FOLD = {"max": max, "sum": sum, "squares": lambda overloads: sum(x * x for x in overloads)}


def load(tasks, time):
    return sum(r for s, d, r in tasks if s <= time < s + d)


def costs_of(tasks, boundary, limit, measure):
    return [
        FOLD[measure](max(0, load(tasks, time) - most) for time in range(*period))
        for period, most in zip(pairwise(boundary), limit, strict=True)
    ]


def present_tasks(s, d, r, present):
    return [task for *task, there in zip(s, d, r, present, strict=True) if there]


def holds(s, d, r, present, capacity, boundary, limit, cost, total, measure, aggregate):
    if total != FOLD[aggregate](cost):
        return False
    tasks = present_tasks(s, d, r, present)
    return all(
        boundary[0] <= start <= boundary[-1] - length and load(tasks, start) <= capacity
        for start, length, _ in tasks
    ) and cost == costs_of(tasks, boundary, limit, measure)


def area_holds(s, d, r, present, limit, area):
    return [area] == costs_of(present_tasks(s, d, r, present), [-3, 12], [limit], "sum")


def priced_holds(s, d, r, present, boundary, limit, price, total, measure):
    tasks = present_tasks(s, d, r, present)
    inside = all(boundary[0] <= start <= boundary[-1] - length for start, length, _ in tasks)
    return inside and total == sum(
        map(int.__mul__, price, costs_of(tasks, boundary, limit, measure))
    )


def rigid_tasks(draw):
    n = draw.randint(2, 4)
    starts = draw.variables(n, -1, 4, size=6 - n)
    return [starts, draw.integers(n, 0, 3), draw.integers(n, 0, 3), [True] * n]


def flexible_tasks(draw):
    n = draw.randint(0, 3)
    return [
        draw.variables(n, -2, 4, size=3, fixed=0.3),
        draw.variables(n, 0, 4, size=2, fixed=0.6),
        draw.variables(n, 0, 3, size=2, fixed=0.6),
        [draw.random() < 0.6 or draw.boolean() for _ in range(n)],
    ]


def periods(draw, measure, aggregate):
    """The arguments after the tasks. Now and then a cost is forced up, or is the total itself."""
    boundary = [-1, *sorted(draw.sample(range(5), draw.randint(0, 2))), 6]
    limit = draw.integers(len(boundary) - 1, 0, 3)
    cost = [
        draw.variable(0, 4, size=3, fixed=0.1) if draw.random() < 0.3 else Var(range(3))
        for _ in limit
    ]
    total = cost[0] if draw.random() < 0.15 else Var(range(draw.randint(-1, 1), draw.randint(2, 4)))
    if measure == "squares" and draw.random() < 0.5:  # so that an overload of 2 can be paid for
        cost[-1], total = Var([0, 1, 2, 4, 5]), Var([0, 1, 2, 4, 5, 6])
    return [draw.randint(3, 5), boundary, limit, cost, total, measure, aggregate]


def priced_form(tasks, measure):
    def arguments(draw):
        _, boundary, limit, *_ = periods(draw, measure, "sum")
        price = [draw.choice([0, 1, 2, 2, 3, 7]) for _ in limit]
        return [
            *tasks(draw),
            boundary,
            limit,
            price,
            Var(range(draw.randint(-1, 2), draw.randint(4, 14))),
            measure,
        ]

    return arguments


def long_form(tasks, mode, size=1000):
    """Draws cases with at most `size` assignments."""

    def arguments(draw):
        while True:
            drawn = tasks(draw) + periods(draw, *mode)
            if prod(len(each.values) for each in variables_of(drawn)) <= size:
                return drawn

    return arguments
