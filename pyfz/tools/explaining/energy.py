"""The window in which tasks need most work beyond what a resource can do."""

from collections.abc import Iterator
from typing import NamedTuple

from pyfz.core.clock import Clock

MOST_FOR_PARTS = 60
"""With more tasks than this, only those that lie wholly within a window count."""


class Work(NamedTuple):
    """A task runs for `length` within `first..last`, and takes `use`."""

    first: int
    last: int
    length: int
    use: int

    def least_within(self, begin: int, end: int) -> int:
        """What it does there, however it is placed."""
        early, late = self.first + self.length - begin, end - self.last + self.length
        return self.use * max(0, min(self.length, end - begin, early, late))


class Overload(NamedTuple):
    begin: int
    end: int
    needs: list[int]
    """Of each task."""


def find_overload(tasks: list[Work], capacity: int, extra: int, clock: Clock) -> Overload | None:
    """The resource can do `extra` beyond its capacity. Whole tasks are tried first, in O(n^2).

    Then parts of tasks count too, in O(n^3): that is the check of energetic reasoning.
    """
    excess, begin, end = max(_whole(tasks, capacity, clock), default=(0, 0, 0))
    if excess > extra:
        needs = [x.length * x.use * (begin <= x.first and x.last <= end) for x in tasks]
        return Overload(begin, end, needs)
    if len(tasks) <= MOST_FOR_PARTS:
        excess, begin, end = max(_partial(tasks, capacity, clock), default=(0, 0, 0))
    needs = [x.least_within(begin, end) for x in tasks]
    return Overload(begin, end, needs) if excess > extra else None


def _whole(tasks: list[Work], capacity: int, clock: Clock) -> Iterator[tuple[int, int, int]]:
    """Each window's work beyond the capacity, and its two ends."""
    by_end = sorted(tasks, key=lambda task: task.last)
    for begin in {task.first for task in tasks}:
        clock.poll()
        work = 0
        for task in [each for each in by_end if each.first >= begin and each.last > begin]:
            work += task.length * task.use
            yield work - capacity * (task.last - begin), begin, task.last


def _partial(tasks: list[Work], capacity: int, clock: Clock) -> Iterator[tuple[int, int, int]]:
    ends = {date for x in tasks for date in (x.last, x.first + x.length)}
    for begin in {date for x in tasks for date in (x.first, x.last - x.length)}:
        clock.poll()
        for end in [each for each in ends if each > begin]:
            work = sum(task.least_within(begin, end) for task in tasks)
            yield work - capacity * (end - begin), begin, end
