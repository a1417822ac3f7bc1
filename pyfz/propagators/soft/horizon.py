"""The energy of all the tasks together."""

from typing import final

from mypy_extensions import i64

from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.throttle import Follower


@final
class Horizon(Follower):
    """Enough area must be bought for all tasks, which bounds the total and each cost.

    This is soft energetic reasoning on two intervals: the horizon, and the part of it that the
    open tasks can reach. Cost: O(n + p).
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__("horizon", sweep, LOGLINEAR)
        self.soft = sweep.soft
        self.supply = Supply(sweep.soft, False)

    def apply(self) -> bool:
        soft, resource = self.soft, self.soft.resource
        begin, end = soft.end, soft.begin
        loose: i64 = 0  # the energy that is not in the profile yet
        for k in range(resource.open.value):
            task = resource.tasks[k]
            energy = task.height * min(task.d, task.lst - task.est)
            if energy:
                loose += energy
                begin, end = min(begin, task.est), max(end, task.lst + task.d)
        self.store.spend(resource.open.value)
        if loose == 0:
            return True
        self.supply.load()
        if not self._hold(begin, end, loose):
            return False
        whole = begin == soft.begin and end == soft.end
        return whole or len(soft.costs) == 1 or self._hold(soft.begin, soft.end, loose)

    def _hold(self, begin: i64, end: i64, energy: i64) -> bool:
        soft, supply, plateaus = self.soft, self.supply, self.soft.plateaus
        times, excesses = plateaus.times, plateaus.excesses
        outside: i64 = 0  # the money that is spent beyond the interval
        for k in range(plateaus.size):
            inside = max(0, min(end, times[k + 1]) - max(begin, times[k]))
            period, rest = plateaus.periods[k], times[k + 1] - times[k] - inside
            energy += inside * (excesses[k] + soft.limits[period])
            outside += soft.overload(excesses[k]) * rest * soft.prices[period]
        self.store.spend(2 * plateaus.size)
        supply.open(begin, end)
        spent = i64(0) if soft.peak_measure else outside
        if soft.summed and not soft.total.set_min(spent + supply.price(energy)):
            return False
        return supply.require(energy, soft.paid + soft.budget - spent) >= 0
