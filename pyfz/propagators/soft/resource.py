"""A soft resource: its tasks, its periods, and what their costs may still be."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, square_root
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.soft.plateaus import PEAK, SQUARES, Plateaus


@final
class SoftResource:
    """Period `j` is `[boundaries[j], boundaries[j + 1])`, and load above `limits[j]` has a cost.

    That is the overload's peak, its area or the sum of its squares, as `measure` says. `total` is
    the sum of the costs, each times its price, or with no `prices` the largest cost. "Money" is in
    the units of the total. `resource` has the tasks and the hard capacity.
    """

    def __init__(
        self,
        resource: Resource,
        boundaries: list[int],
        limits: list[int],
        costs: list[IntVar],
        total: IntVar,
        measure: i64,
        prices: list[int] | None,
    ) -> None:
        self.resource = resource
        self.boundaries = vec[i64](boundaries)
        self.limits = vec[i64](limits)
        self.costs = vec[IntVar](costs)
        self.total = total
        self.measure = measure
        self.peak_measure = measure == PEAK
        self.squared = measure == SQUARES
        self.summed = prices is not None
        self.prices = vec[i64](prices or [1] * len(costs))
        self.lowest_price: i64 = min(prices or [1])
        self.highest_price: i64 = max(prices or [1])
        self.highest_limit: i64 = max(limits)
        self.begin: i64 = boundaries[0]
        self.end: i64 = boundaries[-1]
        self.plateaus = Plateaus(resource.profile, self.boundaries, self.limits, measure)
        self.version: i64 = -1  # of the resource, when the plateaus were built
        self.lows = filled(len(costs))  # a copy of the costs' bounds, kept by `read_costs`
        self.highs = filled(len(costs))
        self.peaks = filled(len(costs))  # the largest excess that each period admits
        self.paid: i64 = 0  # the money that the lows take
        self.budget: i64 = 0  # the money that is left for the costs to rise above their lows
        self.revision: i64 = 0  # changes whenever that copy does

    def most(self, cost: IntVar) -> int:
        """No schedule makes this cost, or the `total`, larger. It is not for peaks."""
        energy = sum([int(x.duration.max) * int(x.use.max) for x in self.resource.given])
        capacity = int(self.resource.capacity.max)
        area = sum(
            [
                (capacity - int(self.limits[j])) * int(self.boundaries[j + 1] - self.boundaries[j])
                for j in range(len(self.costs))
                if cost is self.total or cost is self.costs[j]
            ]
        )
        price = int(self.highest_price) if cost is self.total else 1
        return min(energy, area) * price * (capacity if self.squared else 1)

    def overload(self, excess: i64) -> i64:
        """What one date adds to a cost that is no peak, if its load is so far above the limit."""
        return max(0, excess) * (excess if self.squared else i64(1))

    def read_profile(self) -> None:
        """Bring the plateaus up to date with the resource's profile."""
        if self.version != self.resource.version:
            self.version = self.resource.version
            self.plateaus.build()
            self.resource.store.spend(2 * self.plateaus.size)

    def read_costs(self) -> bool:
        """Copy the costs' bounds, as far as the total admits them. False if it does not."""
        costs, lows, highs, most = self.costs, self.lows, self.highs, self.total.max
        capacity, prices = self.resource.capacity.max, self.prices
        paid: i64 = 0
        for j in range(len(costs)):
            paid += prices[j] * costs[j].min
        if self.summed and paid > most:
            return False
        spread: i64 = 0
        for j in range(len(costs)):
            low, high, price = costs[j].min, costs[j].max, prices[j]
            if not self.summed:
                high = min(high, most)
            elif price * (high - low) > most - paid:
                high = low + (most - paid if price == 1 else (most - paid) // price)
            if high < low:
                return False
            if low != lows[j] or high != highs[j]:
                lows[j], highs[j] = low, high
                peak = square_root(high) if self.squared else high
                self.peaks[j] = min(peak, capacity - self.limits[j])
                self.revision += 1
            spread += price * (high - low)
        budget = min(spread, most - paid) if self.summed else spread
        if budget != self.budget:
            self.revision += 1
        self.paid, self.budget = paid, budget
        self.resource.store.work += 2 * len(costs)
        return True
