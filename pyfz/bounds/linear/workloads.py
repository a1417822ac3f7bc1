# pyfz: interpreted
"""The programme of a project with modes: how evenly its work can be spread over its resources."""

import numpy as np

from pyfz.bounds.linear.profiles import thinned
from pyfz.bounds.linear.programme import LARGEST, Block, Form, Programme
from pyfz.core.errors import TooLarge
from pyfz.structure.schedule import NEVER, Cost, Mode, ScheduleData

PASSES = 20  # over the precedences; what they have found by then holds
EDGES = 3  # heads of one resource, and tails for each, that get a row

ByMode = list[list[int]]
"""A number for each mode of each activity."""


def add_workloads(programme: Programme, data: ScheduleData) -> list[Block]:
    """Returns a block for each activity, with a label for each mode. See `is_flexible`.

    The work that a resource does after a head and before a tail fits between the two. So the date
    that the cost is on, such as the makespan, is at least so late (Carlier 1982).
    """
    blocks = [programme.block(len(each.modes)) for each in data.activities]
    modes, cost = [each.modes for each in data.activities], data.costs[0]

    def total(numbers: ByMode, constant: int = 0) -> Form:
        if max(abs(x) for own in numbers for x in own) >= LARGEST:
            raise TooLarge("a mode does not fit a linear programme")
        pairs = [(x, np.array(own)) for x, own in zip(blocks, numbers, strict=True) if any(own)]
        programme.spend(500 * len(pairs) + 200 * len(blocks))
        return Form.sum([(1, Form.of_block(*pair)) for pair in pairs], constant)

    for k, most in enumerate(data.nonrenewables):
        programme.require(total([[mode.consumption[k] for mode in own] for own in modes], -most))
    tails = _tails(data, cost)
    ways = [list(zip(*own, strict=True)) for own in zip(modes, tails, strict=True)]
    least = max(cost.floor, *(min(mode.release + tail for mode, tail in own) for own in ways))
    date = programme.column(least, max(least, _latest(data, cost)))
    for number, resource in enumerate(data.resources):
        uses = [[_work(*way, number) for way in own] for own in ways]
        ends = [use[:2] for own in uses for mode in own for use in mode]
        for head in thinned([x for x, _ in ends])[:EDGES]:
            fitting = [y for x, y in ends if x >= head and NEVER // 2 < y <= least - head]
            for tail in thinned(fitting)[:EDGES]:
                inside = [
                    [sum(e for a, b, e in x if a >= head and b >= tail) for x in y] for y in uses
                ]
                work = total(inside, resource.capacity * (head + tail))
                programme.require(Form.sum([(1, work), (-resource.capacity, date)]))
    fees = total([[mode.fee for mode in own] for own in modes], data.constant)
    programme.objective = Form.sum([(1, fees), (cost.weight, date)])
    return blocks


def _work(mode: Mode, tail: int, resource: int) -> list[tuple[int, int, int]]:
    """The head, the tail and the energy of each of its uses of the resource."""
    uses = [use for use in mode.uses if use.resource == resource]
    return [(mode.release, tail - use.length, use.length * use.amount) for use in uses]


def _latest(data: ScheduleData, cost: Cost) -> int:
    return max(data.activities[x.activity].starts[-1][1] + max(x.offsets) for x in cost.pieces)


def _tails(data: ScheduleData, cost: Cost) -> list[list[int]]:
    """For each mode, how far the cost's date lies after its start, at least."""
    tails = [[NEVER] * len(each.modes) for each in data.activities]
    for piece in cost.pieces:
        tails[piece.activity] = list(map(max, tails[piece.activity], piece.offsets))
    latest_first = sorted(data.precedences, key=lambda x: -data.activities[x.after].starts[0][0])
    for _ in range(PASSES):
        before = list(tails)
        for each in latest_first:
            rest = min(x + y for x, y in zip(each.arriving, tails[each.after], strict=True))
            own = [max(NEVER, lag + rest) for lag in each.leaving]
            tails[each.before] = list(map(max, tails[each.before], own))
        if tails == before:
            break
    return tails
