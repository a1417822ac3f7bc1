"""The profile of everything that may run."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div
from pyfz.core.queue import QUADRATIC
from pyfz.propagators.scheduling.profile import Profile
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.plateaus import Plateaus
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.throttle import Follower


@final
class Reach:
    """The rectangle of the envelope that a task stays within."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.begin: i64 = 0
        self.end: i64 = 0
        self.height: i64 = 0

    def update(self, profile: Profile) -> i64:
        """Move the rectangle to the task's bounds, and return the work done."""
        task = self.task
        begin, end = task.start.min, task.start.max + task.duration.max
        height = task.use.max if task.may_load() else i64(0)
        if begin == self.begin and end == self.end and height == self.height:
            return 2
        if self.height:
            profile.add(self.begin, self.end, -self.height, 0)
        if height:
            profile.add(begin, end, height, 0)
        self.begin, self.end, self.height = begin, end, height
        return 12 + 2 * profile.size

    def cover(self, first: i64, last: i64) -> bool:
        """The task runs, at a date from `first` on and at one up to `last`."""
        task = self.task
        start, duration = task.start, task.duration
        return (
            task.presence.set_min(1)
            and task.use.set_min(1)
            and start.set_max(last)
            and start.set_min(first + 1 - duration.max)
            and duration.set_min(max(1, first + 1 - start.max))
        )


@final
class Envelope(Follower):
    """No cost exceeds what the envelope costs. A cost's lower bound pulls in the tasks it needs.

    A task is needed if the envelope without it falls short of the lower bound. It must then run
    where it makes up the difference. With squares, only the upper bounds are set.

    Source: De Clercq 2012, 5.1.4 and rule 14, for any number of plateaus.
    Cost: O(n + p) for each task that moved, and O(n) for each plateau of a cost that is forced up.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__("envelope", sweep, QUADRATIC)
        self.soft = soft = sweep.soft
        self.reaches = vec[Reach]([Reach(task) for task in soft.resource.given])
        self.profile = Profile(len(self.reaches))
        self.plateaus = Plateaus(self.profile, soft.boundaries, soft.limits, soft.measure)

    def apply(self) -> bool:
        soft, plateaus = self.soft, self.plateaus
        for reach in self.reaches:
            self.store.spend(reach.update(self.profile))
        plateaus.build()
        self.store.spend(2 * plateaus.size)
        for j in range(len(soft.costs)):
            if not soft.costs[j].set_max(plateaus.costs[j]):
                return False
            forced = soft.lows[j] > soft.plateaus.costs[j] and not soft.squared
            if forced and not self._pull_into(j):
                return False
        return True

    def _pull_into(self, period: i64) -> bool:
        soft, plateaus = self.soft, self.plateaus
        first, stop, low = plateaus.firsts[period], plateaus.firsts[period + 1], soft.lows[period]
        spare = plateaus.costs[period] - low
        self.store.spend(len(self.reaches))
        for reach in self.reaches:
            length = min(reach.end, plateaus.times[stop]) - max(reach.begin, plateaus.times[first])
            if length <= 0 or reach.height * (1 if soft.peak_measure else length) <= spare:
                continue
            self.store.spend(3 * (stop - first))
            if soft.peak_measure:
                if not self._pull_to_peak(reach, first, stop, low):
                    return False
            elif not self._pull_to_area(reach, first, stop, spare):
                return False
        return True

    def _pull_to_peak(self, reach: Reach, first: i64, stop: i64, low: i64) -> bool:
        """The task is needed if it is on every plateau that reaches `low`, and by its own use."""
        times, excesses = self.plateaus.times, self.plateaus.excesses
        earliest: i64 = LIMIT
        latest: i64 = -LIMIT
        others: i64 = -LIMIT
        for k in range(first, stop):
            if excesses[k] >= low:
                if times[k] < reach.begin or times[k + 1] > reach.end:
                    return True
                earliest, latest = min(earliest, times[k]), times[k + 1] - 1
                others = max(others, excesses[k] - reach.height)
        return others >= low or (
            reach.cover(earliest, latest) and reach.task.use.set_min(low - others)
        )

    def _pull_to_area(self, reach: Reach, first: i64, stop: i64, spare: i64) -> bool:
        """The task may stay away from no more than `spare` of the overload that it makes."""
        times = self.plateaus.times
        needed = -spare
        for k in range(first, stop):
            needed += self._share(reach, k) * self._overlap(reach, k)
        if needed <= 0:
            return True
        k, left = first, needed
        while left > self._share(reach, k) * self._overlap(reach, k):
            left -= self._share(reach, k) * self._overlap(reach, k)
            k += 1
        earliest = max(times[k], reach.begin) + ceil_div(left, self._share(reach, k)) - 1
        k, left = stop - 1, needed
        while left > self._share(reach, k) * self._overlap(reach, k):
            left -= self._share(reach, k) * self._overlap(reach, k)
            k -= 1
        latest = min(times[k + 1], reach.end) - ceil_div(left, self._share(reach, k))
        return reach.cover(earliest, latest) and self._pull_to_height(reach, first, stop, needed)

    def _pull_to_height(self, reach: Reach, first: i64, stop: i64, needed: i64) -> bool:
        """The task must touch a plateau on which its whole length would make what is `needed`.

        Without this, the envelope would shrink across a wide window a few dates at a time.
        """
        times, longest = self.plateaus.times, reach.task.duration.max
        earliest: i64 = LIMIT
        latest: i64 = -LIMIT
        for k in range(first, stop):
            if self._overlap(reach, k) and self._share(reach, k) * longest >= needed:
                earliest, latest = min(earliest, times[k]), times[k + 1] - 1
        return earliest <= latest and reach.cover(earliest, latest)

    def _share(self, reach: Reach, k: i64) -> i64:
        """How much of plateau `k`'s overload would go with the task."""
        return max(0, min(reach.height, self.plateaus.excesses[k]))

    def _overlap(self, reach: Reach, k: i64) -> i64:
        times = self.plateaus.times
        return max(0, min(reach.end, times[k + 1]) - max(reach.begin, times[k]))
