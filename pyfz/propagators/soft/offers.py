"""What a period's cost can buy, and how money is best spread over periods of different prices."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import ceil_div
from pyfz.core.variable import IntVar


@final
class Offer:
    """A period, and what its cost can buy in the interval at hand.

    With squares, a unit is one more level of load: it buys `gain`, and the k-th takes
    `price * gain * (2k - 1)` of money.
    """

    def __init__(
        self, cost: IntVar, index: i64, begin: i64, end: i64, limit: i64, price: i64
    ) -> None:
        self.cost = cost
        self.index = index  # in the soft resource's order
        self.begin = begin
        self.end = end
        self.limit = limit
        self.price = price
        self.low: i64 = 0  # the cost's bounds, as `Supply.load` found them
        self.high: i64 = 0
        self.sure_before: i64 = 0  # the energy that earlier periods hold at no further cost,
        self.area_before: i64 = 0  # and at their upper bounds
        self.held: i64 = 0  # the units paid for already that the interval can use
        self.units: i64 = 0  # the further units that it can use
        self.gain: i64 = 0  # the energy that each unit buys


def least_money(offers: vec[Offer], size: i64, energy: i64) -> i64:
    """What the energy takes at least. The offers come best value first, and a unit may be split."""
    money: i64 = 0
    for k in range(size):
        offer = offers[k]
        if energy <= offer.units * offer.gain:
            return money + ceil_div(max(0, energy) * offer.price, offer.gain)
        money += offer.units * offer.price
        energy -= offer.units * offer.gain
    return money


def most_energy(offers: vec[Offer], size: i64, money: i64) -> i64:
    """What the money buys at most: the reverse of `least_money`."""
    energy: i64 = 0
    for k in range(size):
        offer = offers[k]
        if money < offer.units * offer.price:
            return energy + money * offer.gain // offer.price
        money -= offer.units * offer.price
        energy += offer.units * offer.gain
    return energy


def pour(offers: vec[Offer], size: i64, energy: i64, money: i64) -> tuple[i64, i64, i64]:
    """With squares: buy whole levels, the cheapest first, up to the energy or the money.

    Returns the energy bought, the money spent and the price of one more unit of energy. That is 0
    if the offers have no more. Cost: O(p) for each step of a bisection on that price.
    """
    dearest: i64 = 0
    for k in range(size):
        dearest = max(dearest, offers[k].price * (2 * offers[k].units - 1))
    low, high = i64(0), dearest
    while low < high:
        middle = (low + high + 1) >> 1
        bought, spent = _levels_up_to(offers, size, middle)
        if bought <= energy and spent <= money:
            low = middle
        else:
            high = middle - 1
    bought, spent = _levels_up_to(offers, size, low)
    return bought, spent, low + 1 if low < dearest else i64(0)


def _levels_up_to(offers: vec[Offer], size: i64, rate: i64) -> tuple[i64, i64]:
    """The energy and the money of all the levels where a unit of energy takes at most `rate`."""
    energy: i64 = 0
    money: i64 = 0
    for k in range(size):
        offer = offers[k]
        levels = offer.units
        if offer.price:
            levels = min(levels, (rate // offer.price + 1) >> 1)
        energy += offer.gain * levels
        money += offer.gain * levels * levels * offer.price
    return energy, money
