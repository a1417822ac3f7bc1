"""Time-tabling for each mode of an activity."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.throttle import Throttle


@final
class Need:
    """What a mode makes of one of the activity's tasks."""

    def __init__(self, resource: Resource, task: Task, duration: i64, use: i64) -> None:
        self.resource = resource
        self.task = task
        self.duration = duration
        self.use = use

    def earliest(self, start: i64) -> i64:
        """The first start from `start` on where it fits, or LIMIT."""
        task, profile = self.task, self.resource.profile
        if task.window is not None and not task.presence.is_fixed():
            return max(start, task.window.low.value)
        room = self.resource.capacity.max - self.use
        if room < 0:
            return LIMIT
        times, heights = profile.times, profile.heights
        k = first = profile.search(start)
        while times[k] < start + self.duration:
            # Where its own compulsory part may be in the height, that is given the benefit.
            own = times[k] < task.est + task.d and times[k + 1] > task.lst
            if heights[k] - (task.height if own else i64(0)) > room:
                start = times[k + 1]
            k += 1
        self.resource.store.work += 6 + k - first
        return start


@final
class OpenMode:
    """A mode: the values that select it, its needs, and its lag to each of the successors."""

    def __init__(self, settings: dict[IntVar, int], needs: list[Need], lags: list[int]) -> None:
        self.variables = vec[IntVar](list(settings))
        self.values = vec[i64](list(settings.values()))
        self.needs = vec[Need](needs)
        self.lags = vec[i64]([max(-LIMIT, min(lag, LIMIT)) for lag in lags])
        self.start: i64 = 0  # its earliest, or LIMIT if it is out

    def is_open(self) -> bool:
        for k in range(len(self.values)):
            if not self.variables[k].contains(self.values[k]):
                return False
        return True

    def allows(self, variable: IntVar, value: i64) -> bool:
        for k in range(len(self.values)):
            if self.variables[k] is variable:
                return self.values[k] == value
        return True

    def place(self, start: IntVar) -> None:
        time, settled = start.min, i64(0)
        k: i64 = 0
        while settled < len(self.needs) and time <= start.max:
            later = self.needs[k].earliest(time)
            settled = settled + 1 if later == time else i64(1)
            time, k = later, (k + 1) % len(self.needs)
        self.start = time if time <= start.max else i64(LIMIT)


@final
class Alternative:
    """An activity, of whose modes exactly one is taken."""

    def __init__(self, start: IntVar, modes: list[OpenMode], successors: list[IntVar]) -> None:
        self.start = start
        self.modes = vec[OpenMode](modes)
        self.successors = vec[IntVar](successors)

    def is_decided(self) -> bool:
        count: i64 = 0
        for mode in self.modes:
            mode.start = 0 if mode.is_open() else -1
            count += mode.start + 1
        return count == 1

    def filter(self) -> bool:
        """It follows `is_decided`."""
        earliest: i64 = LIMIT
        for mode in self.modes:
            if mode.start < 0:
                mode.start = LIMIT
            else:
                mode.place(self.start)
                earliest = min(earliest, mode.start)
        if earliest == LIMIT or not self.start.set_min(earliest):
            return False
        for k in range(len(self.successors)):
            earliest, lag, successor = i64(LIMIT), i64(LIMIT), self.successors[k]
            for mode in self.modes:
                if mode.start < LIMIT:
                    earliest = min(earliest, mode.start + mode.lags[k])
                    lag = min(lag, mode.lags[k])
            if not (
                successor.follow(self.start, self.start.min + lag) and successor.set_min(earliest)
            ):
                return False
        for mode in self.modes:
            if mode.start == LIMIT and mode.is_open() and not self._drop(mode):
                return False
        return True

    def _drop(self, dead: OpenMode) -> bool:
        """Remove each of its values that no mode that is left can do with."""
        for k in range(len(dead.values)):
            variable, value, wanted = dead.variables[k], dead.values[k], False
            for mode in self.modes:
                wanted = wanted or (mode.start < LIMIT and mode.allows(variable, value))
            if not wanted and not variable.remove(value):
                return False
        return True


@final
class Alternatives(Propagator):
    """An activity starts no earlier than its best mode can, and so ends no earlier either.

    The resources see only the least duration and use of all the modes. Say a task takes 2 days with
    4 people or 6 days with 1, and only 3 people are free until day 10. It looks like 2 days with
    1 person, which could end on day 2. This rule finds that it ends on day 6 at best, and drops the
    quick mode if the task must start by day 9. It runs while it pays.

    Cost: for each open mode, the segments of the profiles that it passes.
    """

    def __init__(self, activities: list[Alternative], throttle: Throttle) -> None:
        modes = [mode for each in activities for mode in each.modes]
        resources = list(dict.fromkeys([need.resource for each in modes for need in each.needs]))
        variables = [x for each in resources for x in each.variables()]
        variables += [each.start for each in activities]
        super().__init__("alternatives", list(dict.fromkeys(variables)), BOUNDS, LOGLINEAR)
        self.activities = vec[Alternative](activities)
        self.resources = vec[Resource](resources)
        self.open = throttle.store.reversible(len(activities))  # those not decided come first
        self.throttle = throttle
        self.cost = 8

    def propagate(self) -> bool:
        store = self.store
        if self.open.value == 0:
            return self.retire()
        if self.throttle.credit() <= 0 and not store.thorough:
            return True
        work, changes = store.work, store.queue.changes
        holds = self._filter()
        self.throttle.settle(store.work - work, not holds, store.queue.changes > changes)
        return holds

    def _filter(self) -> bool:
        activities, count = self.activities, self.open.value
        for resource in self.resources:
            resource.refresh()
        for k in range(count - 1, -1, -1):
            activity = activities[k]
            self.store.spend(6 * len(activity.modes))
            if activity.is_decided():
                count -= 1
                activities[k], activities[count] = activities[count], activity
            elif not activity.filter():
                return False
        self.open.set(count)
        return True
