"""What the portable globals mean, on plain values. An absent task's start is None."""

from collections import Counter
from itertools import groupby, pairwise

COMBINE = {"max": max, "sum": sum, "squares": lambda overloads: sum(x * x for x in overloads)}


def loads(s, d, r):
    load = Counter()
    for start, duration, use in zip(s, d, r, strict=True):
        if start is not None:
            load.update(dict.fromkeys(range(start, start + duration), use))
    return load


def costs(s, d, r, boundary, limit, measure):
    load = loads(s, d, r)
    return [
        COMBINE[measure](max(0, load[t] - level) for t in range(*period))
        for period, level in zip(pairwise(boundary), limit, strict=True)
    ]


def cumulative(s, d, r, capacity):
    return max(loads(s, d, r).values(), default=0) <= capacity


def soft_cumulative(s, d, r, capacity, boundary, limit, cost, total, measure, aggregate):
    return (
        total == COMBINE[aggregate](cost)
        and all(
            start is None or boundary[0] <= start <= boundary[-1] - duration
            for start, duration in zip(s, d, strict=True)
        )
        and cumulative(s, d, r, capacity)
        and cost == costs(s, d, r, boundary, limit, measure)
    )


def soft_priced(s, d, r, boundary, limit, price, total, measure):
    cost = costs(s, d, r, boundary, limit, measure)
    unpriced = 99, boundary, limit, cost, sum(cost), measure, "sum"
    return total == sum(map(int.__mul__, price, cost)) and soft_cumulative(s, d, r, *unpriced)


def soft_area(s, d, r, limit, area):
    return area == sum(max(0, load - limit) for load in loads(s, d, r).values())


def smooth(jumps, tolerance, cost):
    return sum(abs(a - b) > tolerance for a, b in pairwise(cost)) <= jumps


def focus(cost, spells, longest, threshold):
    runs = [len(list(run)) for high, run in groupby(x > threshold for x in cost) if high]
    return sum(-(-run // longest) for run in runs) <= spells


def at_least_per_block(n, cost, value, size):
    padded = cost + [value] * (-len(cost) % size)
    return all(padded[k : k + size].count(value) >= n for k in range(0, len(padded), size))


def working_end(s, work, dates):
    """None where it is undefined."""
    later = sorted(date for date in dates if date >= s)
    if s not in dates or work > len(later):
        return None
    return later[work - 1] + 1 if work else s


def reservoir_level(time, change, initial, low, high):
    events = [(date, x) for date, x in zip(time, change, strict=True) if date is not None]
    levels = [initial + sum(x for date, x in events if date <= now) for now, _ in events]
    return all(low <= level <= high for level in [initial, *levels])


def disjunctive_setups(s, d, kind, setup, price=None, total=0):
    """The matrices are lists of rows, and the kinds count from 1."""
    tasks = sorted(x for x in zip(s, d, kind, strict=True) if x[0] is not None)
    pairs = list(pairwise(tasks))
    return (
        all(x >= (start is not None) for start, x in zip(s, d, strict=True))
        and all(a + length + setup[x - 1][y - 1] <= b for (a, length, x), (b, _, y) in pairs)
        and total == sum(price[x - 1][y - 1] for (_, _, x), (_, _, y) in pairs if price)
    )
