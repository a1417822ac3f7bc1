"""What one task would cost at one start, over the others' compulsory parts."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.resource import SoftResource

NOWHERE: Final = -1


@final
class Placement:
    """Tries starts for the task last given to `take`. The soft resource must have been read."""

    def __init__(self, soft: SoftResource) -> None:
        self.soft = soft
        self.plateaus = soft.plateaus
        self.store = soft.resource.store
        self.d: i64 = 0
        self.r: i64 = 0
        self.own_begin: i64 = 0  # the part of the task that is in the profile already
        self.own_end: i64 = 0
        self.allowance: i64 = LIMIT  # the most money that it may add, unless peaks cost
        # What `violation` found:
        self.head: i64 = 0  # the first and the last plateau under the task
        self.tail: i64 = 0
        self.first_block: i64 = NOWHERE  # the first and the last that it may not even touch
        self.last_block: i64 = NOWHERE
        self.added: i64 = 0  # the money that it adds, unless peaks cost
        self.rise: i64 = 0  # in money, of the costs above their lower bounds

    def take(self, task: Task) -> None:
        self.d, self.r = task.d, task.r
        self.own_begin = task.lst if task.height else i64(LIMIT)
        self.own_end = task.est + task.d if task.height else i64(-LIMIT)

    def most(self, task: Task) -> i64:
        """No start adds more money, unless peaks cost."""
        soft = self.soft
        steepest = 2 * soft.resource.capacity.max if soft.squared else i64(1)
        return task.d * min(task.r, soft.resource.capacity.max) * steepest * soft.highest_price

    def violation(self, start: i64) -> i64:
        """By how much the task at `start` breaks the bounds of the costs and the total, or 0."""
        soft, plateaus, r, end = self.soft, self.plateaus, self.r, start + self.d
        times, excesses = plateaus.times, plateaus.excesses
        k = self.head = plateaus.find(start, self.head)
        self.first_block = self.last_block = NOWHERE
        self.rise = 0
        over: i64 = 0
        added: i64 = 0
        period: i64 = NOWHERE
        cost: i64 = 0
        while times[k] < end:
            excess = excesses[k] + r
            if excess > 0:
                left, right = times[k], times[k + 1]
                own = max(0, min(right, self.own_end) - max(left, self.own_begin))
                length = min(right, end) - max(left, start) - own
                if length > 0:
                    if plateaus.periods[k] != period:
                        over += self._charge(period, cost)
                        period = plateaus.periods[k]
                        cost = plateaus.costs[period]
                    if excess > soft.peaks[period]:
                        self._block(k)
                    area = length * min(excess, r)
                    if soft.squared:
                        area *= excess + max(0, excesses[k])
                    added += area * soft.prices[period]
                    cost = max(cost, excess) if soft.peak_measure else cost + area
            k += 1
        self.tail, self.added = k - 1, added
        self.store.spend(4 + 2 * (k - self.head))
        over += self._charge(period, cost)
        over += max(0, self.rise - soft.budget) + max(0, added - self.allowance)
        return over if self.last_block == NOWHERE else over + 1

    def earliest(self, task: Task) -> i64:
        """The first start without violation, or something later than all."""
        variable, times, d = task.start, self.plateaus.times, self.d
        start = variable.next_value(self.soft.begin)
        last = min(variable.max, self.soft.end - d)
        self.head = task.first_segment
        while start <= last:
            over = self.violation(start)
            task.first_segment = self.head
            if over == 0:
                return start
            if self.last_block != NOWHERE:
                step = times[self.last_block + 1] - start
            else:
                step = times[self.head + 1] - start
                if not self.soft.peak_measure:
                    step = min(step, times[self.tail + 1] - start - d + 1)
                    step = self._stride(start, 1, step, over)
            start = variable.next_value(start + max(1, min(step, task.lst - start)))
        return LIMIT

    def latest(self, task: Task) -> i64:
        """The last start without violation, or something earlier than all."""
        variable, times, d = task.start, self.plateaus.times, self.d
        start = variable.previous_value(self.soft.end - d)
        first = max(variable.min, self.soft.begin)
        self.head = task.last_segment
        while start >= first:
            over = self.violation(start)
            task.last_segment = self.head
            if over == 0:
                return start
            if self.first_block != NOWHERE:
                step = start + d - times[self.first_block]
            else:
                step = start + d - times[self.tail]
                if not self.soft.peak_measure:
                    step = min(step, start - times[self.head] + 1)
                    step = self._stride(start, -1, step, over)
            start = variable.previous_value(start - max(1, min(step, start - task.est)))
        return -LIMIT

    def next_start(self, start: i64) -> i64:
        """The next start that puts an end of the task on a plateau's edge. Follows `violation`."""
        times, edge = self.plateaus.times, self.tail + 1
        if times[edge] == start + self.d:
            edge += 1
        if edge > self.plateaus.size:
            return LIMIT
        return min(times[self.head + 1], times[edge] - self.d)

    def _stride(self, start: i64, direction: i64, count: i64, over: i64) -> i64:
        """How many of `count` starts, with both ends on the same plateaus, surely fail.

        An area's violation is convex over them, so it falls no faster than at the first step.
        """
        if count == 1:
            return 1
        gain = over - self.violation(start + direction)
        return count if gain <= 0 else min(count, ceil_div(over, gain))

    def _block(self, plateau: i64) -> None:
        self.last_block = plateau
        if self.first_block == NOWHERE:
            self.first_block = plateau

    def _charge(self, period: i64, cost: i64) -> i64:
        """Note a period's cost, and return how far that is above its upper bound."""
        if period == NOWHERE or cost <= self.soft.lows[period]:
            return 0
        self.rise += (cost - self.soft.lows[period]) * self.soft.prices[period]
        return max(0, cost - self.soft.highs[period])
