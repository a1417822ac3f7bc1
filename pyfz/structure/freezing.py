"""Gathering what the readers found into `ScheduleData`."""

from math import gcd

from pyfz.core.variable import IntVar
from pyfz.propagators.soft.plateaus import PEAK
from pyfz.propagators.soft.resource import SoftResource
from pyfz.structure.binding import ActivityVars, ModeVars
from pyfz.structure.facts import Hard, Soft
from pyfz.structure.leftovers import side_constraints
from pyfz.structure.objective import Prices
from pyfz.structure.phases import find_phases
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import (
    NEVER,
    Activity,
    Cost,
    Dates,
    Meter,
    Mode,
    Piece,
    Resource,
    ScheduleData,
    Tariff,
    ceiling,
    packed,
    unpacked,
)


def freeze(structure: Structure) -> ScheduleData:
    """The store must be at its root."""
    facts, objective, activities = structure.facts, structure.objective, structure.activities
    releases = [min([int(x.start.min), *[mode.window[0] for mode in x.modes]]) for x in activities]
    origin, sides = min(releases, default=0), side_constraints(structure)
    watched = {x for fact in sides for x in fact.variables} | objective.unread.keys()
    costs = [_shifted(cost, origin) for cost in objective.costs]
    resources: list[Resource] = []
    for hard, price in zip(facts.hard, objective.capacity_prices, strict=True):
        resources.append(_resource(hard, hard.capacity, price, []))
    for fact, prices in zip(facts.soft, objective.prices, strict=True):
        periods = _periods(fact.soft, prices, origin)
        resources.append(_resource(fact, fact.soft.resource.capacity, 0, [periods]))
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
        len(sides) + len(objective.unread) + len(objective.rough),
        find_phases(structure.precedences, len(activities)),
    )


def _activity(
    structure: Structure, own: ActivityVars, origin: int, watched: set[IntVar]
) -> Activity:
    amounts, modes = [each.amounts.get(own) for each in structure.nonrenewables], []
    for k, mode in enumerate(own.modes):
        modes.append(_mode(k, mode, origin, mode.fee, tuple([x[k] if x else 0 for x in amounts])))
    starts = _counted_from(origin, tuple(own.start.ranges()))
    loosest = _mode(-1, ModeVars(own, {}), origin, own.least_fee, ())
    entangled = any(x in watched for mode in own.modes for x in mode.bounds)
    return Activity(starts, tuple(modes), own.exact, loosest, entangled, own.team())


def _mode(number: int, mode: ModeVars, origin: int, fee: int, consumption: tuple[int, ...]) -> Mode:
    (release, deadline), duration = mode.window, max([x.length for x in mode.uses], default=0)
    release, deadline, starts = (
        release - origin,
        deadline - origin,
        packed(_counted_from(origin, unpacked(mode.starts))) if mode.starts else (),
    )
    return Mode(number, release, deadline, duration, mode.uses, fee, consumption, starts)


def _counted_from(origin: int, dates: Dates) -> Dates:
    return tuple([(low - origin, high - origin) for low, high in dates]) if origin else dates


def _shifted(cost: Cost, origin: int) -> Cost:
    pieces: list[Piece] = []
    for activity, sign, offsets, sure in cost.pieces:
        shift = sign * origin
        pieces.append(Piece(activity, sign, tuple([x + shift for x in offsets]), sure + shift))
    return cost._replace(pieces=tuple(pieces))


def _resource(fact: Hard | Soft, capacity: IntVar, price: int, meters: list[Meter]) -> Resource:
    least, most = int(capacity.min), int(capacity.max)
    if price or sum([int(task.use.max) for task in fact.tasks]) > most:
        meters = [*meters, Meter((ceiling(least if price else most, most, price),))]
    return Resource(least, most, price, tuple([each for each in meters if each.tariffs]))


def _periods(soft: SoftResource, prices: Prices, origin: int) -> Meter:
    dates = tuple([int(x) - origin for x in soft.boundaries])
    limits, total = tuple([int(x) for x in soft.limits]), soft.total
    if soft.measure == PEAK and prices.largest and not (any(prices.linear) or any(prices.squared)):
        return Meter((Tariff(dates, limits, PEAK, total.min, total.max, prices.largest),))
    tariffs: list[Tariff] = []
    for j, x in enumerate(soft.costs):
        period, linear, squared = dates[j : j + 2], prices.linear[j], prices.squared[j]
        tariffs.append(Tariff(period, (limits[j],), soft.measure, x.min, x.max, linear, squared))
    return Meter(tuple(tariffs), prices.largest)


def _natural_step(structure: Structure, costs: list[Cost], origin: int) -> int:
    """The common factor of the durations, lags, periods, due dates and earliest starts."""
    facts, activities = structure.facts, structure.activities
    numbers = [use.length for each in activities for mode in each.modes for use in mode.uses]
    for each in structure.precedences + [x for pair in structure.disjunctions for x in pair]:
        numbers += [x + each.arriving[0] for x in each.leaving]
        numbers += [each.leaving[0] + x for x in each.arriving]
    numbers += [int(date) - origin for x in facts.soft for date in list(x.soft.boundaries)[1:-1]]
    numbers += [x for cost in costs if cost.floor == 0 for y in cost.pieces for x in y.offsets]
    numbers += [facts.declared(x.start)[0][0] - origin for x in activities if x.tasks]
    return max(1, gcd(*[number for number in numbers if number > NEVER // 2]))
