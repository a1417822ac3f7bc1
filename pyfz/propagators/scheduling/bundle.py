"""Tasks that move as one."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.scheduling.profile import Profile
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.resource import SoftResource


@final
class Bundle(Propagator):
    """Tasks at fixed offsets from one start load the resource as one shape, wherever that is.

    Three tasks that share a start and use 1 each cannot fit a capacity of 2. Time-tabling sees that
    only once the start is nearly fixed, so search would try every date of the horizon. This rule
    holds the shape's peak to the capacity, charges a soft resource for its overload, and moves the
    start to where the whole shape fits over the others' compulsory parts.

    Cost: O(k^2) for k tasks, and O(k) for each segment of the profile that the shape passes.
    """

    def __init__(
        self,
        resource: Resource,
        soft: SoftResource | None,
        start: IntVar,
        tasks: list[Task],
        offsets: list[int],
    ) -> None:
        super().__init__("bundle", [start, *resource.variables()], BOUNDS, LOGLINEAR)
        self.resource = resource
        self.soft = soft
        self.start = start
        self.tasks = vec[Task](tasks)
        self.offsets = vec[i64](offsets)
        self.shape = Profile(len(tasks))
        self.cost = 8 + 10 * len(tasks)

    def propagate(self) -> bool:
        resource, shape, start = self.resource, self.shape, self.start
        if start.is_fixed():
            return self.retire()
        resource.refresh()
        shape.clear()
        longest: i64 = 0
        for k in range(len(self.tasks)):
            task = self.tasks[k]
            if task.d and task.height:
                shape.add(self.offsets[k], self.offsets[k] + task.d, task.height, 0)
                longest = max(longest, task.d)
        if longest == 0:
            return True
        peak = shape.highest(shape.times[1], shape.times[shape.size - 1])
        if not resource.capacity.set_min(peak) or not self._charge(peak):
            return False
        if start.max - start.min < longest:  # its own tasks are in the profile
            return True
        return start.set_min(self._slide(start.min, 1)) and start.set_max(
            self._slide(start.max, -1)
        )

    def _charge(self, peak: i64) -> bool:
        soft, shape = self.soft, self.shape
        if soft is None:
            return True
        limit = soft.highest_limit
        overload = max(0, peak - limit)
        if soft.summed and not soft.peak_measure:
            overload = 0
            for k in range(1, shape.size - 1):
                length = shape.times[k + 1] - shape.times[k]
                overload += soft.overload(shape.heights[k] - limit) * length
        return soft.total.set_min(overload * soft.lowest_price)

    def _slide(self, time: i64, direction: i64) -> i64:
        """The nearest start that fits, in one direction. It stops once it has left the domain."""
        shape, profile, capacity = self.shape, self.resource.profile, self.resource.capacity.max
        k, settled = i64(1), i64(0)
        while settled < shape.size - 2 and self.start.min <= time <= self.start.max:
            begin, end = shape.times[k], shape.times[k + 1]
            first, last = profile.search(time + begin), profile.search(time + end - 1)
            self.store.spend(10 + last - first)
            settled += 1
            for j in range(first, last + 1):
                if shape.heights[k] and profile.heights[j] + shape.heights[k] > capacity:
                    past = profile.times[j + 1] - begin if direction > 0 else profile.times[j] - end
                    time, settled = max(time, past) if direction > 0 else min(time, past), 0
            k = k + 1 if k + 2 < shape.size else i64(1)
        return time
