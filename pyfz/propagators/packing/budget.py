"""The aggregated row against a budget: what it costs to choose bins that hold everything."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import QUADRATIC
from pyfz.core.variable import DOMAIN, MAX, MIN, IntVar
from pyfz.propagators.general.linear import Term
from pyfz.propagators.packing.sums import gcd

NEVER: Final = LIMIT >> 2  # the cost of what cannot be supplied


@final
class BinKind:
    """A value of a bin's kind, with the size and the cost that it gives the bin."""

    def __init__(self, value: i64, size: i64, cost: i64) -> None:
        self.value = value
        self.size = size
        self.cost = cost
        self.supply: i64 = 0  # beyond the least of the bin's options; -1 if it is ruled out


@final
class BinOffer:
    """A bin whose `load` and `waste` make up the size of one of its options."""

    def __init__(
        self, kind: IntVar, options: list[BinKind], load: IntVar, waste: IntVar, factor: i64
    ) -> None:
        self.kind = kind
        self.options = vec[BinKind](options)
        self.load = load
        self.waste = waste
        self.factor = factor


@final
class BinSupply(Propagator):
    """The bins must hold `demand`, while their costs and the `others` stay within `budget`.

    A bin supplies the largest load that its size and waste allow. Dynamic programming from both
    ends finds the least cost with each option. Supplies are rounded up to at most `steps` steps,
    so a call is O(options * steps) whatever the weights.
    """

    def __init__(
        self, offers: list[BinOffer], demand: i64, others: list[Term], budget: i64, steps: i64
    ) -> None:
        variables = [x for offer in offers for x in (offer.kind, offer.load, offer.waste)]
        variables += [term.variable for term in others]
        super().__init__("packingAggregate", variables, priority=QUADRATIC)
        self.offers = vec[BinOffer](offers)
        self.demand = demand
        self.others = vec[Term](others)
        self.budget = budget
        self.steps = steps
        self.later = filled((len(offers) + 1) * (steps + 1))  # least costs, by first bin and need
        self.earlier = filled(steps + 1)

    def watches(self) -> list[tuple[IntVar, int]]:
        events = [(term.variable, MIN if term.coefficient > 0 else MAX) for term in self.others]
        for offer in self.offers:
            events += [(offer.kind, DOMAIN), (offer.load, MAX), (offer.waste, MIN)]
        return events

    def propagate(self) -> bool:
        need, budget = self.demand, self.budget
        settled = True
        for offer in self.offers:
            settled = settled and offer.kind.is_fixed()
        if settled:
            return self.retire()
        unit: i64 = 0
        for offer in self.offers:
            least = _rate(offer)
            if least == NEVER:
                return False
            need -= least
            for option in offer.options:
                unit = gcd(max(0, option.supply), unit)
        for term in self.others:
            budget -= term.least()
        need = max(0, need)
        unit = max(1, unit) * max(1, ceil_div(ceil_div(need, max(1, unit)), self.steps))
        need = ceil_div(need, unit)
        for offer in self.offers:
            self.store.spend(2 * len(offer.options) * (need + 8))
            for option in offer.options:
                if option.supply > 0:
                    option.supply = ceil_div(option.supply, unit)
        slack = budget - self._cheapest(need)
        if slack < 0 or not self._filter(need, budget):
            return False
        for term in self.others:
            if term.spread() > slack and not term.cap(slack, 1):
                return False
        return True

    def _cheapest(self, need: i64) -> i64:
        later, width = self.later, need + 1
        _start(later, len(self.offers) * width, need)
        for b in range(len(self.offers) - 1, -1, -1):
            _extend(self.offers[b], later, (b + 1) * width, b * width, need)
        return later[need]

    def _filter(self, need: i64, budget: i64) -> bool:
        earlier, later = self.earlier, self.later
        _start(earlier, 0, need)
        for b in range(len(self.offers)):
            offer, row = self.offers[b], (b + 1) * (need + 1)
            for option in offer.options:
                affordable = False
                if option.supply >= 0:
                    for part in range(need + 1):
                        rest = max(0, need - option.supply - part)
                        if earlier[part] + option.cost + later[row + rest] <= budget:
                            affordable = True
                            break
                if not (affordable or offer.kind.remove(option.value)):
                    return False
            _extend(offer, earlier, 0, 0, need)
        return True


def _rate(offer: BinOffer) -> i64:
    """Set each option's supply, and return the least, which they are counted from."""
    least: i64 = NEVER
    load = offer.load
    for option in offer.options:
        room = option.size - offer.waste.min
        option.supply = -1
        if room >= load.min and offer.kind.contains(option.value):
            option.supply = offer.factor * load.previous_value(room)
            least = min(least, option.supply)
    for option in offer.options:
        if option.supply >= 0:
            option.supply -= least
    return least


def _start(costs: vec[i64], row: i64, need: i64) -> None:
    for part in range(need + 1):
        costs[row + part] = NEVER if part else 0


def _extend(offer: BinOffer, costs: vec[i64], source: i64, target: i64, need: i64) -> None:
    """The least cost of supplying each amount with one more bin. The rows may be the same."""
    for part in range(need, -1, -1):
        best: i64 = NEVER
        for option in offer.options:
            if option.supply >= 0:
                best = min(best, option.cost + costs[source + max(0, part - option.supply)])
        costs[target + part] = best
