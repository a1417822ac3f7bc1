# pyfz: interpreted
"""What `ScheduleData` means, slowly and plainly: the oracle for each heuristic and bound."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pyfz.propagators.soft.plateaus import PEAK, SQUARES
from pyfz.structure.schedule import Precedence, ScheduleData, Tariff


class Evaluation(NamedTuple):
    cost: int
    violations: list[str]


def evaluate(data: ScheduleData, starts: Sequence[int], choices: Sequence[int]) -> Evaluation:
    """Each activity has a start, counted from the origin, and a place in its list of modes."""
    modes = [each.modes[k] for each, k in zip(data.activities, choices, strict=True)]

    def holds(each: Precedence) -> bool:
        lag = each.leaving[choices[each.before]] + each.arriving[choices[each.after]]
        return starts[each.before] + lag <= starts[each.after]

    broken = [f"precedence {k}" for k, x in enumerate(data.precedences) if not holds(x)]
    broken += [
        f"disjunction {k}" for k, x in enumerate(data.disjunctions) if not any(map(holds, x))
    ]
    for k, (activity, mode, start) in enumerate(zip(data.activities, modes, starts, strict=True)):
        is_allowed = any(low <= start <= high for low, high in activity.starts)
        if not (is_allowed and mode.release <= start <= mode.deadline):
            broken.append(f"window {k}")
    for k, most in enumerate(data.nonrenewables):
        if sum(mode.consumption[k] for mode in modes) > most:
            broken.append(f"non-renewable resource {k}")
    cost = data.constant + sum(mode.fee for mode in modes)
    for each in data.costs:
        dates = [x.sign * starts[x.activity] + x.offsets[choices[x.activity]] for x in each.pieces]
        cost += each.at(max(dates))
    uses = [(start, use) for start, mode in zip(starts, modes, strict=True) for use in mode.uses]
    for k, resource in enumerate(data.resources):
        boxes = [(start, start + x.length, x.amount) for start, x in uses if x.resource == k]
        for meter in resource.meters:
            overloads = [max(each.low, _overload(each, boxes)) for each in meter.tariffs]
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
