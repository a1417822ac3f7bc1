"""A soft resource: its tasks, its periods, and what their costs may still be."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.soft.plateaus import Plateaus


@final
class SoftResource:
    """Period `j` is `[boundaries[j], boundaries[j + 1])`, and load above `limits[j]` has a cost.

    That is the peak overload if `peak_measure`, and else its area. `total` is the sum of the costs
    if `summed`, and else the largest. `resource` has the tasks and the hard capacity.
    """

    def __init__(
        self,
        resource: Resource,
        boundaries: list[int],
        limits: list[int],
        costs: list[IntVar],
        total: IntVar,
        peak_measure: bool,
        summed: bool,
    ) -> None:
        self.resource = resource
        self.boundaries = vec[i64](boundaries)
        self.limits = vec[i64](limits)
        self.costs = vec[IntVar](costs)
        self.total = total
        self.peak_measure = peak_measure
        self.summed = summed
        self.prices = filled(len(costs), 1)
        self.lowest_price: i64 = 1
        self.highest_limit: i64 = max(limits)
        self.begin: i64 = boundaries[0]
        self.end: i64 = boundaries[-1]
        self.plateaus = Plateaus(resource.profile, self.boundaries, self.limits, peak_measure)
        self.version: i64 = -1  # of the resource, when the plateaus were built
        self.lows = filled(len(costs))  # a copy of the costs' bounds, kept by `read_costs`
        self.highs = filled(len(costs))
        self.peaks = filled(len(costs))  # the largest excess that each period admits
        self.paid: i64 = 0  # the sum of the lows
        self.budget: i64 = 0  # how far the costs may rise above their lows, together
        self.revision: i64 = 0  # changes whenever that copy does

    def most(self, cost: IntVar) -> int:
        """No schedule makes the area of this period, or of the `total`, larger."""
        energy = sum([int(x.duration.max) * int(x.use.max) for x in self.resource.given])
        room = [
            int(self.resource.capacity.max - self.limits[j])
            * int(self.boundaries[j + 1] - self.boundaries[j])
            for j in range(len(self.costs))
            if cost is self.total or cost is self.costs[j]
        ]
        return min(energy, sum(room))

    def read_profile(self) -> None:
        """Bring the plateaus up to date with the resource's profile."""
        if self.version != self.resource.version:
            self.version = self.resource.version
            self.plateaus.build()
            self.resource.store.spend(2 * self.plateaus.size)

    def read_costs(self) -> bool:
        """Copy the costs' bounds, as far as the total admits them. False if it does not."""
        costs, lows, highs, most = self.costs, self.lows, self.highs, self.total.max
        capacity = self.resource.capacity.max
        paid: i64 = 0
        for cost in costs:
            paid += cost.min
        spread: i64 = 0
        for j in range(len(costs)):
            low = costs[j].min
            high = min(costs[j].max, low + most - paid if self.summed else most)
            if high < low:
                return False
            if low != lows[j] or high != highs[j]:
                lows[j], highs[j] = low, high
                self.peaks[j] = min(high, capacity - self.limits[j])
                self.revision += 1
            spread += high - low
        budget = min(spread, most - paid) if self.summed else spread
        if budget != self.budget:
            self.revision += 1
        self.paid, self.budget = paid, budget
        self.resource.store.work += 2 * len(costs)
        return True
