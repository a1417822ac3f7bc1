"""The view of a resource that the optional rules work on, in either direction of time.

A rule is written once, to raise earliest starts. Run on the backward timeline, where every date
is negated, the same code lowers latest ends.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task

# The dates that tasks are sorted by. Mirroring time turns date `k` into date `LCT - k`, reversed.
EST: Final = 0
LST: Final = 1
ECT: Final = 2
LCT: Final = 3
MIDDLE: Final = 4  # est + lct


@final
class Span:
    """A task's bounds on one timeline. They stay as they are while a rule runs."""

    def __init__(self, task: Task, index: i64, mirrored: bool) -> None:
        self.task = task
        self.index = index  # in the resource's given order, for a rule's own arrays
        self.mirrored = mirrored
        self.est: i64 = 0
        self.lst: i64 = 0
        self.ect: i64 = 0
        self.lct: i64 = 0
        self.d: i64 = 0
        self.r: i64 = 0
        self.energy: i64 = 0  # 0 while the task may be absent: it is pushed, but pushes nothing
        self.rank: i64 = 0  # in the order by est, once that has been asked for

    def place(self, est: i64, lct: i64, d: i64) -> None:
        self.est, self.lst, self.ect, self.lct = est, lct - d, est + d, lct
        self.d, self.r, self.energy = d, self.task.r, d * self.task.height

    def push(self, est: i64) -> bool:
        """If the task is present, it starts at `est` or later."""
        if est <= self.est:
            return True
        if est > self.lst:
            return self.task.presence.set_max(0)
        return self.task.start_by(-est - self.d) if self.mirrored else self.task.start_from(est)

    def pull(self, lct: i64) -> bool:
        """If the task is present, it ends by `lct`."""
        if lct >= self.lct:
            return True
        if lct < self.ect:
            return self.task.presence.set_max(0)
        return self.task.start_from(-lct) if self.mirrored else self.task.start_by(lct - self.d)

    def free_length(self) -> i64:
        """The duration less the compulsory part."""
        return min(self.d, self.lst - self.est)

    def least_overlap(self, begin: i64, end: i64) -> i64:
        """How much of the task lies in `[begin, end)` wherever it starts."""
        return max(0, min(min(self.d, end - begin), min(self.ect - begin, end - self.lst)))


@final
class SortedTasks:
    """The tasks in play, sorted by one date, forwards and backwards."""

    def __init__(self, spans: vec[Span]) -> None:
        size = len(spans)
        self.version: i64 = -1
        self.size: i64 = 0
        self.indices = filled(size)
        self.listed = filled(size)
        self.keys = filled(size)
        self.forward = vec[Span](spans)
        self.backward = vec[Span](spans)

    def update(self, date: i64, ahead: vec[Span], behind: vec[Span], playing: vec[i64]) -> i64:
        indices, listed, keys = self.indices, self.listed, self.keys
        size: i64 = 0
        for k in range(self.size):
            index = indices[k]
            indices[size] = index
            listed[index] = playing[index]
            size += playing[index]
        for index in range(len(ahead)):
            if playing[index]:
                keys[index] = _date(ahead[index], date)
                if not listed[index]:
                    listed[index] = 1
                    indices[size] = index
                    size += 1
        self.size = size
        work = insertion_sort(indices, keys, size)
        forward, backward = self.forward, self.backward
        for k in range(size):
            forward[k] = ahead[indices[k]]
            backward[size - 1 - k] = behind[indices[k]]
        return work + 2 * len(ahead)


def _date(span: Span, date: i64) -> i64:
    if date == EST:
        return span.est
    if date == LCT:
        return span.lct
    if date == MIDDLE:
        return span.est + span.lct
    return span.lst if date == LST else span.ect


@final
class Timeline:
    """One direction. Only the first `size` items of each order are in play."""

    def __init__(self, both: "Timelines", mirrored: bool) -> None:
        self.both = both
        self.mirrored = mirrored
        self.size: i64 = 0
        self.capacity: i64 = 0

    def by_est(self) -> vec[Span]:
        """Also sets each span's `rank`."""
        spans = self._sorted(EST)
        for k in range(self.size):
            spans[k].rank = k
        return spans

    def by_lst(self) -> vec[Span]:
        return self._sorted(LST)

    def by_ect(self) -> vec[Span]:
        return self._sorted(ECT)

    def by_lct(self) -> vec[Span]:
        return self._sorted(LCT)

    def by_middle(self) -> vec[Span]:
        """Sorted by `est + lct`."""
        return self._sorted(MIDDLE)

    def spans(self) -> list[Span]:
        """The tasks in play as a plain list, for code that need not be fast."""
        return list(self.by_est()[: self.size])

    def lowest_load(self, begin: i64, end: i64) -> i64:
        """The least height of the compulsory parts over `[begin, end)`."""
        profile = self.both.resource.profile
        return profile.lowest(-end, -begin) if self.mirrored else profile.lowest(begin, end)

    def load_until(self, time: i64) -> i64:
        """The compulsory energy before `time`, up to a constant. See `Profile.accumulate`."""
        profile = self.both.resource.profile
        return -profile.area_before(-time) if self.mirrored else profile.area_before(time)

    def _sorted(self, date: i64) -> vec[Span]:
        if self.mirrored:
            return self.both.order(date if date == MIDDLE else LCT - date).backward
        return self.both.order(date).forward


@final
class Timelines:
    """Both timelines of a resource, loaded and sorted only when a rule asks.

    Tasks with no energy are left out. With `trim`, fixed tasks are cut to the window that the
    open ones can reach, which loses nothing on a hard resource that passes time-tabling.
    """

    forward: Timeline
    backward: Timeline

    def __init__(self, resource: Resource, trim: bool = True) -> None:
        self.resource = resource
        self.trim = trim
        self.version: i64 = -1
        self.ahead = vec[Span]()
        self.behind = vec[Span]()
        self.playing = vec[i64]()
        self.orders = vec[SortedTasks]()

    def load(self) -> None:
        """Copy the tasks' bounds from the resource, which must be fresh."""
        resource = self.resource
        if self.version < 0:
            self._allocate()
        self.forward.capacity = self.backward.capacity = resource.capacity.max
        if self.version == resource.version:
            return
        self.version = resource.version
        begin, end = self._reach()
        size: i64 = 0
        ahead, behind, playing = self.ahead, self.behind, self.playing
        for index in range(len(ahead)):
            task = ahead[index].task
            est, lct, d = task.est, task.lst + task.d, task.d
            if est < begin or lct > end:
                est, lct = max(est, begin), min(lct, end)
                d = min(d, lct - est)
            playing[index] = 0
            if d > 0 and task.r > 0 and (task.height > 0 or not task.is_fixed()):
                ahead[index].place(est, lct, d)
                behind[index].place(-lct, -est, d)
                playing[index] = 1
                size += 1
        self.forward.size = self.backward.size = size
        resource.store.spend(3 * len(ahead))

    def order(self, date: i64) -> SortedTasks:
        order = self.orders[date]
        if order.version != self.version:
            order.version = self.version
            self.resource.store.spend(order.update(date, self.ahead, self.behind, self.playing))
        return order

    def _reach(self) -> tuple[i64, i64]:
        """The open tasks' window, widened to touch the nearest load on either side."""
        tasks, profile = self.resource.tasks, self.resource.profile
        if not self.trim:
            return i64(-LIMIT), i64(LIMIT)
        if self.resource.open.value == 0:
            return i64(0), i64(0)
        begin: i64 = LIMIT
        end: i64 = -LIMIT
        for k in range(self.resource.open.value):
            task = tasks[k]
            begin, end = min(begin, task.est), max(end, task.lst + task.d)
        first = profile.search(begin - 1)
        last = profile.find(end, profile.size)
        if profile.heights[first] == 0:
            begin = profile.times[first]
        if profile.heights[last] == 0:
            end = profile.times[last + 1]
        return begin - 1, end + 1

    def _allocate(self) -> None:
        tasks = self.resource.given
        self.ahead = vec[Span]([Span(task, k, False) for k, task in enumerate(tasks)])
        self.behind = vec[Span]([Span(task, k, True) for k, task in enumerate(tasks)])
        self.playing = filled(len(tasks))
        self.orders = vec[SortedTasks]([SortedTasks(self.ahead) for _ in range(MIDDLE + 1)])
        self.forward = Timeline(self, False)
        self.backward = Timeline(self, True)
