"""Capacity that is bought: what it earns at the multipliers, and how it holds them down."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.bounds.lagrangian.multipliers import Multipliers
from pyfz.structure.schedule import Purchase

PASSES: Final = 8


@final
class Cover:
    """A purchase raises the limit of a meter's cell for `length` of its dates."""

    def __init__(self, multipliers: Multipliers, cell: int, length: int) -> None:
        self.multipliers = multipliers
        self.cell: i64 = cell
        self.length = length
        self.share = length / multipliers.step


@final
class Buyer:
    """At given multipliers it buys the most if that pays, and else the least."""

    def __init__(self, purchase: Purchase, meters: list[list[Multipliers]]) -> None:
        """The `meters` are by resource."""
        self.purchase = purchase
        self.amount = float(purchase.least)  # at which the multipliers were last in balance
        covers: list[Cover] = []
        for resource, first, stop in purchase.covers:
            own = meters[resource][0]
            last = min((stop - 1) // own.step, len(own.prices) - 1)
            for cell in range(max(0, first // own.step), last + 1):
                length = min(stop, (cell + 1) * own.step) - max(first, cell * own.step)
                covers += [Cover(own, cell, length)] * (own.ceilings[cell] > 0)
        self.covers = vec[Cover](covers)

    def earnings(self, step: int, scale: int) -> int:
        """Less what it pays, in `1 / scale` of money."""
        rate = sum([int(x.multipliers.prices[x.cell]) * x.length for x in self.covers])
        rate -= self.purchase.price * scale * step
        return -(-rate * (self.purchase.most if rate > 0 else self.purchase.least) // step)

    def lower_multipliers(self, by: float) -> None:
        for each in self.covers:
            each.multipliers.values[each.cell] -= by * each.share

    def balance(self, step_size: float, may_fall: bool) -> None:
        """One Newton step, to the amount at which the multipliers that it covers meet its price."""
        surplus, slope = -float(self.purchase.price), 0.0
        for each in self.covers:
            value = each.multipliers.values[each.cell]
            surplus += max(0.0, value) * each.share
            slope += each.share * each.share if value > 0.0 or may_fall else 0.0
        least = float(self.purchase.least) if may_fall else self.amount
        wanted = self.amount + surplus / (step_size * slope) if slope else least
        wanted = max(least, min(wanted, float(self.purchase.most)))
        self.lower_multipliers(step_size * (wanted - self.amount))
        self.amount = wanted


def buy(buyers: list[Buyer], step_size: float) -> None:
    """The proximal step of the purchases, by coordinate ascent from the last amounts."""
    for each in buyers:
        each.lower_multipliers(step_size * each.amount)
    for turn in range(PASSES):
        for each in buyers:
            each.balance(step_size, turn < PASSES - 3)
