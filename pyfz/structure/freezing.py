"""Gathering what the readers found into `ScheduleData`."""

from math import gcd
from typing import Final

from pyfz.core.variable import IntVar
from pyfz.propagators.soft.plateaus import PEAK
from pyfz.structure.binding import ActivityVars, ModeVars
from pyfz.structure.facts import Hard, Soft
from pyfz.structure.leftovers import side_constraints
from pyfz.structure.objective import Prices
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import (
    NEVER,
    Activity,
    Cost,
    Meter,
    Mode,
    Piece,
    Resource,
    ScheduleData,
    Tariff,
)

EVER: Final = 1 << 70
"""Later than any date."""


def freeze(structure: Structure) -> ScheduleData:
    """The store must be at its root."""
    facts, objective, activities = structure.facts, structure.objective, structure.activities
    releases = [min([int(x.start.min), *[mode.window[0] for mode in x.modes]]) for x in activities]
    origin, sides = min(releases, default=0), side_constraints(structure)
    watched = {x for fact in sides for x in fact.variables} | objective.unread.keys()
    costs = [_shifted(cost, origin) for cost in objective.costs]
    resources = [_hard(x, objective.capacity_prices[k]) for k, x in enumerate(facts.hard)]
    resources += [_soft(x, objective.prices[k], origin) for k, x in enumerate(facts.soft)]
    return ScheduleData(
        origin,
        _natural_step(structure, costs, origin),
        tuple([_activity(structure, each, origin, watched) for each in activities]),
        tuple(structure.precedences),
        tuple(structure.disjunctions),
        tuple(resources),
        tuple([each.limit for each in structure.nonrenewables]),
        tuple(costs),
        objective.constant,
        len(sides) + len(objective.unread),
    )


def _activity(
    structure: Structure, own: ActivityVars, origin: int, watched: set[IntVar]
) -> Activity:
    amounts, modes = [each.amounts.get(own) for each in structure.nonrenewables], []
    for k, mode in enumerate(own.modes):
        release, deadline = mode.window
        consumption = tuple([each[k] if each else 0 for each in amounts])
        modes.append(Mode(k, release - origin, deadline - origin, mode.uses, mode.fee, consumption))
    starts = [(low - origin, high - origin) for low, high in own.start.ranges()]
    loosest = Mode(-1, starts[0][0], starts[-1][1], ModeVars(own, {}).uses, own.least_fee, ())
    entangled = any(x in watched for mode in own.modes for x in mode.bounds)
    return Activity(starts, tuple(modes), loosest, own.exact, entangled)


def _shifted(cost: Cost, origin: int) -> Cost:
    pieces: list[Piece] = []
    for piece in cost.pieces:
        shift = int(piece.sign) * origin
        offsets = tuple([offset + shift for offset in piece.offsets])
        pieces.append(Piece(piece.activity, piece.sign, offsets, piece.sure + shift))
    return Cost(cost.weight, cost.growth, cost.floor, tuple(pieces))


def _hard(fact: Hard, price: int) -> Resource:
    least, most = int(fact.capacity.min), int(fact.capacity.max)
    return Resource(
        least, most, price, False, _ceiling(fact, least if price else most, most, price)
    )


def _soft(fact: Soft, prices: Prices, origin: int) -> Resource:
    soft, most = fact.soft, int(fact.soft.resource.capacity.max)
    dates, limits = (
        tuple([int(x) - origin for x in soft.boundaries]),
        tuple([int(x) for x in soft.limits]),
    )
    if soft.measure == PEAK and prices.largest and not (any(prices.linear) or any(prices.squared)):
        whole = Tariff(dates, limits, PEAK, (soft.total.min, soft.total.max), prices.largest)
        return Resource(most, most, 0, True, (Meter((whole,)), *_ceiling(fact, most, most, 0)))
    tariffs: list[Tariff] = []
    for j, cost in enumerate(soft.costs):
        period, bounds = (dates[j], dates[j + 1]), (int(cost.min), int(cost.max))
        linear, squared = prices.linear[j], prices.squared[j]
        tariffs.append(Tariff(period, (limits[j],), soft.measure, bounds, linear, squared))
    periods = [Meter(tuple(tariffs), prices.largest)] if tariffs else []
    return Resource(most, most, 0, True, (*periods, *_ceiling(fact, most, most, 0)))


def _ceiling(fact: Hard | Soft, low: int, high: int, price: int) -> tuple[Meter, ...]:
    """The meter for a capacity, unless that costs nothing and cannot bind."""
    if price or sum([int(task.use.max) for task in fact.tasks]) > high:
        return (Meter((Tariff((-EVER, EVER), (0,), PEAK, (low, high), price),)),)
    return ()


def _natural_step(structure: Structure, costs: list[Cost], origin: int) -> int:
    """The common factor of the durations, lags, periods, due dates and earliest starts."""
    facts, activities = structure.facts, structure.activities
    numbers = [int(use.length) for each in activities for mode in each.modes for use in mode.uses]
    for each in structure.precedences + [x for pair in structure.disjunctions for x in pair]:
        numbers += [x + each.arriving[0] for x in each.leaving]
        numbers += [each.leaving[0] + x for x in each.arriving]
    numbers += [int(date) - origin for x in facts.soft for date in list(x.soft.boundaries)[1:-1]]
    numbers += [x for cost in costs if cost.floor == 0 for y in cost.pieces for x in y.offsets]
    numbers += [facts.declared(x.start)[0][0] - origin for x in activities if x.tasks]
    return max(1, gcd(*[number for number in numbers if number > NEVER // 2]))
