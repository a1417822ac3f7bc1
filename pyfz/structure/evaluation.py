# pyfz: interpreted
"""What `ScheduleData` means, slowly and plainly: the oracle for each heuristic and bound."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pyfz.propagators.soft.plateaus import PEAK, SQUARES
from pyfz.structure.schedule import Precedence, ScheduleData, Tariff


class Evaluation(NamedTuple):
    cost: int
    violations: list[str]


def evaluate(
    data: ScheduleData,
    starts: Sequence[int],
    choices: Sequence[int],
    bought: Sequence[int] = (),
    routes: Sequence[list[list[int]]] = (),
) -> Evaluation:
    """Each activity has a start, counted from the origin, and a place in its list of modes.

    Each purchase has an amount, and each sequence has for each machine its activities in order.
    """
    modes = [each.modes[k] for each, k in zip(data.activities, choices, strict=True)]

    def holds(each: Precedence) -> bool:
        lag = each.leaving[choices[each.before]] + each.arriving[choices[each.after]]
        return starts[each.before] + lag <= starts[each.after]

    broken = [f"precedence {k}" for k, x in enumerate(data.precedences) if not holds(x)]
    broken += [
        f"disjunction {k}" for k, x in enumerate(data.disjunctions) if not any(map(holds, x))
    ]
    for k, (activity, mode, start) in enumerate(zip(data.activities, modes, starts, strict=True)):
        is_allowed = not mode.starts or bisect_right(mode.starts, start) % 2 == 1
        is_allowed = is_allowed and any(low <= start <= high for low, high in activity.starts)
        if not (is_allowed and mode.release <= start <= mode.deadline):
            broken.append(f"window {k}")
    for k, most in enumerate(data.nonrenewables):
        if sum(mode.consumption[k] for mode in modes) > most:
            broken.append(f"non-renewable resource {k}")
    cost = data.constant + sum(mode.fee for mode in modes)
    for each in data.costs:
        ends = [x.sign * starts[x.activity] + x.offsets[choices[x.activity]] for x in each.pieces]
        cost += each.at(max(ends))
    for (dates, prices), start in zip((x.prices for x in data.activities), starts, strict=True):
        cost += prices[max(0, bisect_right(dates, start) - 1)] if prices else 0
    for k, (changes, least, most, _) in enumerate(data.reservoirs):
        steps = [(starts[x.activity] + x.offsets[choices[x.activity]], x.amount) for x in changes]
        levels = [sum(amount for date, amount in steps if date <= now) for now, _ in steps]
        if not all(least <= level <= most for level in levels):
            broken.append(f"reservoir {k}")
    for k, (sequence, own) in enumerate(zip(data.sequences, routes, strict=True)):
        place = sequence.activities.index
        arcs = [(a, b) for route in own for a, b in pairwise(route)]
        is_whole = sorted(x for route in own for x in route) == sorted(sequence.activities)
        is_spaced = all(starts[a] + sequence.lags[place(a)][place(b)] <= starts[b] for a, b in arcs)
        if not (is_whole and is_spaced and len(own) <= sequence.machines):
            broken.append(f"sequence {k}")
        cost += sum(sequence.prices[place(a)][place(b)] for a, b in arcs if sequence.prices)
    for k, (_, seats, times, charges) in enumerate(data.setups):
        tasks = sorted(
            (starts[activity], use.length, kind)
            for activity, task, kind in seats
            for use in modes[activity].uses
            if use.task == task
        )
        if any(a + length + times[x][y] > b for (a, length, x), (b, _, y) in pairwise(tasks)):
            broken.append(f"setups {k}")
        cost += sum(charges[x][y] for (_, _, x), (_, _, y) in pairwise(tasks))
    purchases = list(zip(data.purchases, bought, strict=True))
    cost += sum(each.price * amount for each, amount in purchases)
    broken += [f"purchase {k}" for k, (x, n) in enumerate(purchases) if not x.least <= n <= x.most]
    uses = [(start, use) for start, mode in zip(starts, modes, strict=True) for use in mode.uses]
    for k, resource in enumerate(data.resources):
        boxes = [(start, start + x.length, x.amount) for start, x in uses if x.resource == k]
        covers = [(a, b, -n) for each, n in purchases for own, a, b in each.covers if own == k]
        for meter in resource.meters:
            net = boxes + covers if meter is resource.meters[0] else boxes
            overloads = [max(each.low, _overload(each, net)) for each in meter.tariffs]
            cost += meter.largest * max(overloads)
            for tariff, overload in zip(meter.tariffs, overloads, strict=True):
                cost += overload * (tariff.linear + tariff.squared * overload)
                if overload > tariff.high:
                    broken.append(f"resource {k}")
    return Evaluation(cost, broken)


def _overload(tariff: Tariff, boxes: list[tuple[int, int, int]]) -> int:
    """A box is a start, an end and an amount."""
    steps = []  # each a length of time, and by how much the load then exceeds the limit
    for limit, (first, last) in zip(tariff.limits, pairwise(tariff.dates), strict=True):
        edges = {first, last, *(date for box in boxes for date in box[:2] if first < date < last)}
        for date, until in pairwise(sorted(edges)):
            load = sum(amount for start, end, amount in boxes if start <= date < end)
            steps.append((until - date, max(0, load - limit)))
    if tariff.measure == PEAK:
        return max((excess for _, excess in steps), default=0)
    return sum(length * x * (x if tariff.measure == SQUARES else 1) for length, x in steps)
