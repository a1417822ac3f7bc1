"""What the load on each resource costs, and how high it may go, in one form for all resources."""

from typing import Final, final

from pyfz.propagators.soft.plateaus import PEAK
from pyfz.structure.facts import Hard, Soft
from pyfz.structure.objective import Prices
from pyfz.structure.reading import Structure

EVER: Final = 1 << 70
"""Later than any date."""


@final
class Tariff:
    """One cost, measured on the load above `limits[k]` within `[dates[k], dates[k + 1])`.

    The cost lies within `low..high`, and adds `linear * cost + squared * cost**2` to the objective.
    A hard capacity is a peak over a limit of 0, at all dates, whose bounds are the capacity's.
    """

    def __init__(self, dates: list[int], limits: list[int], measure: int) -> None:
        self.dates = dates
        self.limits = limits
        self.measure = measure
        self.low = 0
        self.high = 0
        self.linear = 0
        self.squared = 0

    def money(self, cost: int) -> int:
        cost = max(cost, self.low)
        return cost * (self.linear + self.squared * cost)


@final
class Meter:
    """Tariffs on one resource, in order of date and without overlap. A resource may have two."""

    def __init__(self, resource: int, tariffs: list[Tariff]) -> None:
        self.resource = resource
        self.tariffs = tariffs
        self.largest = 0  # the price of the largest of the costs, which is also paid


def read_meters(structure: Structure) -> list[Meter]:
    """Those that cost nothing and cannot bind are left out."""
    facts, objective = structure.facts, structure.objective
    meters = [
        _capacity(k, hard, int(hard.capacity.min), int(hard.capacity.max), price)
        for k, hard in enumerate(facts.hard)
        for price in [objective.capacity_prices[k]]
    ]
    for k, each in enumerate(facts.soft):
        number, capacity = len(facts.hard) + k, int(each.soft.resource.capacity.max)
        meters += [_periods(number, each, objective.prices[k])]
        meters += [_capacity(number, each, capacity, capacity, 0)]
    return [meter for meter in meters if meter.tariffs]


def _capacity(number: int, resource: Hard | Soft, low: int, high: int, price: int) -> Meter:
    tariff = Tariff([-EVER, EVER], [0], PEAK)
    tariff.low, tariff.high, tariff.linear = low if price else high, high, price
    binds = sum([int(task.use.max) for task in resource.tasks]) > high
    return Meter(number, [tariff] if binds or price else [])


def _periods(number: int, resource: Soft, prices: Prices) -> Meter:
    soft, tariffs = resource.soft, []
    dates, limits = [int(x) for x in soft.boundaries], [int(x) for x in soft.limits]
    if soft.measure == PEAK and prices.largest and not (any(prices.linear) or any(prices.squared)):
        whole = Tariff(dates, limits, PEAK)
        whole.low, whole.high, whole.linear = soft.total.min, soft.total.max, prices.largest
        return Meter(number, [whole])
    for j, cost in enumerate(soft.costs):
        tariff = Tariff(dates[j : j + 2], [limits[j]], soft.measure)
        tariff.low, tariff.high = cost.min, cost.max
        tariff.linear, tariff.squared = prices.linear[j], prices.squared[j]
        tariffs.append(tariff)
    meter = Meter(number, tariffs)
    meter.largest = prices.largest
    return meter
