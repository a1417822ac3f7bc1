"""The sweep, the rule that is always on for soft resources."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.variable import BOUNDS
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timeline import Timelines
from pyfz.propagators.scheduling.timetable import MOST_PASSES
from pyfz.propagators.soft.placement import Placement
from pyfz.propagators.soft.resource import SoftResource
from pyfz.propagators.throttle import Follower


@final
class Sweep(Propagator):
    """Compulsory parts raise the costs, and fix them once the tasks are fixed.

    A task cannot start where, over the others' compulsory parts, it would pass the capacity or
    push a cost or the total past its upper bound. That also lowers durations and uses.

    Source: De Clercq 2012, rules 4 to 6 and 11, with the whole task priced at once.
    Cost: O(n + p) a pass, plus the plateaus under each start that is tried.
    """

    def __init__(self, name: str, soft: SoftResource) -> None:
        given = soft.resource.given
        variables = [variable for task in given for variable in task.variables()]
        prices = list(dict.fromkeys([*soft.costs, soft.total]))
        super().__init__(name, variables + prices, BOUNDS, SWEEP)
        self.soft = soft
        self.placement = Placement(soft)
        self.timelines = Timelines(soft.resource, trim=False)
        self.followers = vec[Follower]()
        self.revision: i64 = -1  # of the costs, at the last pass
        self.cost = 8
        unfixed = [variable for variable in self.variables if not variable.is_fixed()]
        self.idempotent = all(task.rigid for task in given) and len(set(unfixed)) == len(unfixed)

    def propagate(self) -> bool:
        soft, resource = self.soft, self.soft.resource
        for _ in range(i64(MOST_PASSES)):
            resource.refresh()
            if not (self._raise_costs() and soft.read_costs()):
                return False
            if resource.open.value == 0:
                return self._fix_costs()
            if not self._sweep():
                return False
            if resource.grown_from >= resource.grown_to:
                for follower in self.followers:
                    follower.request()
                return True
        self.store.queue.wake(self.index)
        return True

    def _raise_costs(self) -> bool:
        soft, resource = self.soft, self.soft.resource
        soft.read_profile()
        for j in range(len(soft.costs)):
            if not soft.costs[j].set_min(soft.plateaus.costs[j]):
                return False
        begin, end = resource.grown_from, resource.grown_to
        return begin >= end or resource.profile.highest(begin, end) <= resource.capacity.max

    def _fix_costs(self) -> bool:
        soft = self.soft
        for j in range(len(soft.costs)):
            if not soft.costs[j].set_max(soft.plateaus.costs[j]):
                return False
        return True

    def _sweep(self) -> bool:
        """Look once at each task in doubt. After a failure, all that were in doubt still are."""
        soft, resource = self.soft, self.soft.resource
        begin, end = resource.grown_from, resource.grown_to
        if soft.peak_measure and self.revision != soft.revision:
            self.revision, begin, end = soft.revision, -LIMIT, LIMIT
        resource.forget_growth()
        tasks, highest = resource.tasks, soft.plateaus.highest
        resource.store.spend(resource.open.value)
        for k in range(resource.open.value):
            task = tasks[k]
            if task.checked and not (_meets(task, begin, end) and task.r + highest > 0):
                continue
            if not (self._place(task) if task.rigid else self._shape(task)):
                resource.grown_from = min(resource.grown_from, begin)
                resource.grown_to = max(resource.grown_to, end)
                return False
        return True

    def _place(self, task: Task) -> bool:
        """Move both bounds of a present task to where it can be paid for.

        A task that adds to an area is never `checked`: the budget is too quick to change.
        """
        placement, start = self.placement, task.start
        task.checked = False
        placement.take(task)
        if not start.set_min(placement.earliest(task)):
            return False
        added = placement.added
        if not start.set_max(placement.latest(task)):
            return False
        if task.est != start.min or task.lst != start.max:
            self.soft.resource.reload(task)
        task.checked = task.rigid and (self.soft.peak_measure or added + placement.added == 0)
        return True

    def _shape(self, task: Task) -> bool:
        """Filter a task whose duration, use or presence is a variable."""
        if task.presence.max == 0:
            return True
        if task.height != task.r or task.presence.min == 0:
            return task.d == 0 or task.r == 0 or self._fits(task, task.d) or task.presence.fix(0)
        if task.d > 0 and not task.use.is_fixed() and not task.use.set_max(self._tallest(task)):
            return False
        if task.r == 0:
            return True
        if not task.duration.set_max(self._longest(task)):
            return False
        return task.d == 0 or self._place(task)

    def _fits(self, task: Task, duration: i64) -> bool:
        placement = self.placement
        placement.take(task)
        placement.d = duration
        return placement.earliest(task) <= task.lst

    def _longest(self, task: Task) -> i64:
        """By bisection: a task that fits still does when it is shorter."""
        low, high = task.d, task.duration.max
        middle = high
        while low < high:
            if self._fits(task, middle):
                low = middle
            else:
                high = middle - 1
            middle = (low + high + 1) >> 1
        return low

    def _tallest(self, task: Task) -> i64:
        """The largest use that each plateau under the compulsory part admits."""
        soft, plateaus = self.soft, self.soft.plateaus
        tallest = soft.resource.capacity.max
        begin, end = max(task.lst, soft.begin), min(task.est + task.d, soft.end)
        if begin < end:
            k = plateaus.find(begin, task.last_segment)
            while plateaus.times[k] < end:
                period, excess = plateaus.periods[k], plateaus.excesses[k]
                room = soft.peaks[period] - excess
                if not soft.peak_measure:
                    length = min(end, plateaus.times[k + 1]) - max(begin, plateaus.times[k])
                    spare = soft.highs[period] - plateaus.costs[period]
                    room = min(room, max(0, -excess) + spare // length)
                tallest = min(tallest, task.r + room)
                k += 1
        return tallest


def _meets(task: Task, begin: i64, end: i64) -> bool:
    """Whether the task at its earliest or at its latest overlaps `[begin, end)`."""
    return (task.est < end and task.est + task.d > begin) or (
        task.lst < end and task.lst + task.d > begin
    )
