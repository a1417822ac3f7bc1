"""Time-tabling, the rule that is always on for hard resources."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.rules import Choice, Family, Throttles, statistic_name
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timeline import Timelines
from pyfz.propagators.throttle import Follower

MOST_PASSES: Final = 64
"""In one call. Tasks that share a start can push each other across the whole horizon."""


@final
class Timetable(Propagator):
    """A task cannot start where it would exceed the capacity over the others' compulsory parts.

    The profile also raises the capacity, and lowers uses and durations. A task of zero duration
    or use takes nothing. Source: De Clercq 2012, 2.2.1. Cost: O(n) plus the segments that the
    moved tasks cross; a bound is looked at only if it moved or the profile rose under it.
    """

    def __init__(self, name: str, resource: Resource) -> None:
        variables = resource.variables()
        super().__init__(name, variables, BOUNDS, SWEEP)
        self.resource = resource
        self.timelines = Timelines(resource)
        self.followers = vec[Follower]()
        self.fixed_capacity = resource.capacity.is_fixed()
        self.family = ""
        self.automatic = False  # its rules were left to `auto`
        self.cost = 8
        self.idempotent = (
            self.fixed_capacity
            and all(task.rigid for task in resource.given)
            and len(set(variables)) == len(variables)
        )

    def propagate(self) -> bool:
        resource = self.resource
        resource.refresh()
        if not self.fixed_capacity:
            resource.grown_from, resource.grown_to = -LIMIT, LIMIT
        version, passes = i64(-1), i64(0)
        while version != resource.version:
            if passes == MOST_PASSES:
                self.store.queue.wake(self.index)
                return True
            version, passes = resource.version, passes + 1
            if not self._sweep():
                return False
        for follower in self.followers:
            follower.request()
        return True

    def _sweep(self) -> bool:
        """Look once at each task in doubt. After a failure, all that were in doubt still are."""
        resource = self.resource
        begin, end = resource.grown_from, resource.grown_to
        peak = resource.profile.highest(begin, end) if begin < end else i64(0)
        if not resource.capacity.set_min(peak):
            return False
        resource.forget_growth()
        tasks, capacity = resource.tasks, resource.capacity.max
        resource.store.spend(resource.open.value)
        for k in range(resource.open.value):
            task = tasks[k]
            early, late = task.fit_est != task.est, task.fit_lst != task.lst
            if task.r + peak > capacity:
                early = early or (task.est < end and task.est + task.d > begin)
                late = late or (task.lst < end and task.lst + task.d > begin)
            if task.rigid:
                holds = not (early or late) or self._place(task, capacity, early, late)
            else:
                holds = self._shape(task, capacity)
            if not holds:
                resource.grown_from = min(resource.grown_from, begin)
                resource.grown_to = max(resource.grown_to, end)
                return False
        return True

    def _place(self, task: Task, capacity: i64, early: bool, late: bool) -> bool:
        """Move a present task's earliest start, its latest or both to where it fits."""
        room = capacity - task.r
        if room < 0:
            return False
        self.resource.store.work += 8
        if early:
            task.fit_est = self._earliest(task, room, task.lst)
        if late:
            task.fit_lst = self._latest(task, room, task.est + task.d)
        if not (task.start.set_min(task.fit_est) and task.start.set_max(task.fit_lst)):
            return False
        if task.est != task.start.min or task.lst != task.start.max:
            self.resource.reload(task)
        return True

    def _earliest(self, task: Task, room: i64, own_part: i64) -> i64:
        """The first start that fits. From `own_part` on, the task is in the profile itself."""
        profile = self.resource.profile
        times, heights = profile.times, profile.heights
        start = task.est
        k = task.first_segment = profile.find(start, task.first_segment)
        while start < own_part and times[k] < min(start + task.d, own_part):
            if heights[k] > room:
                start = min(times[k + 1], own_part)
            k += 1
        return start

    def _latest(self, task: Task, room: i64, own_part: i64) -> i64:
        profile = self.resource.profile
        times, heights = profile.times, profile.heights
        end = task.lst + task.d
        k = task.last_segment = profile.find(end - 1, task.last_segment)
        while end > own_part and times[k + 1] > max(end - task.d, own_part):
            if heights[k] > room:
                end = max(times[k], own_part)
            k -= 1
        return end - task.d

    def _shape(self, task: Task, capacity: i64) -> bool:
        """Filter a task whose duration, use or presence is a variable."""
        if task.presence.max == 0:
            return True
        if task.presence.min == 0 or task.height != task.r:
            return task.d == 0 or self._place_if_present(task, capacity - task.r)
        if task.d > 0:
            ect = task.est + task.d
            peak = self.resource.profile.highest(task.lst, ect) if task.lst < ect else task.r
            if not task.use.set_max(capacity - peak + task.r):
                return False
        if task.r == 0:
            return True
        if not task.duration.set_max(self._longest(task, capacity - task.r)):
            return False
        return task.d == 0 or self._place(task, capacity, True, True)

    def _place_if_present(self, task: Task, room: i64) -> bool:
        earliest = self._earliest(task, room, LIMIT) if room >= 0 else i64(LIMIT)
        if earliest > task.lst:
            return task.presence.set_max(0)
        if task.window is None:
            return True
        return task.start_from(earliest) and task.start_by(self._latest(task, room, -LIMIT))

    def _longest(self, task: Task, room: i64) -> i64:
        """The longest stretch with `room` to spare that begins at one of the task's starts."""
        if room < 0:
            return 0
        profile = self.resource.profile
        times, heights = profile.times, profile.heights
        longest: i64 = 0
        start, most = task.est, task.duration.max
        past_own_part = max(task.lst, task.est + task.d)
        k = profile.find(start, task.first_segment)
        while times[k] < start + most:
            if heights[k] > room:
                if times[k] < task.lst:
                    longest = max(longest, times[k] - start)
                    start = min(times[k + 1], task.lst)
                if times[k + 1] > past_own_part:
                    return max(longest, max(times[k], past_own_part) - start)
            k += 1
        return most


def post_resource(
    store: Store,
    tasks: list[Task],
    capacity: IntVar,
    family: Family,
    choice: Choice,
    throttles: Throttles,
) -> Timetable:
    """Post a hard resource: its time-table, and the chosen rules to follow it."""
    name = statistic_name(family.name, family.always)
    timetable = Timetable(name, Resource(store, tasks, capacity))
    timetable.family, timetable.automatic = family.name, choice is None
    store.post(timetable)
    timetable.followers = vec[Follower](family.post(store, timetable, choice, throttles))
    return timetable
