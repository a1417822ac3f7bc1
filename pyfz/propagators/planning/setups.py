"""Setup times and prices between neighbours on a machine. `disjunctive` is posted beside these."""

from math import isqrt
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT, filled, require_fits
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR, SWEEP
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.propagators.scheduling.task import Task

# What is known of a kind's tasks.
UNSEEN: Final = 0  # none is surely present
SEEN: Final = 1
ENTERED: Final = 2  # one is known to come first, or to follow another kind


@final
class Changes:
    """Each task's kind, counted from 0, and the square matrices of the kinds, row after row."""

    def __init__(self, kinds: list[int], times: list[int], prices: list[int]) -> None:
        """These kinds count from 1."""
        width = isqrt(len(times))
        if width * width != len(times) or len(prices) != len(times):
            raise InputError("setup and price must be square matrices of one size")
        for k, kind in enumerate(kinds, 1):
            if not 1 <= kind <= width:
                raise InputError(f"item {k} of kind is {kind}, but setup has {width} rows")
        if min(times, default=0) < 0:
            raise InputError(f"setup must not be negative, but has {min(times)}")
        self.kinds = vec[i64]([kind - 1 for kind in kinds])
        self.width: i64 = width
        self.times = vec[i64](times)
        self.prices = vec[i64](prices)
        columns = [prices[k::width] for k in range(width)]
        others = [column[:k] + column[k + 1 :] or column for k, column in enumerate(columns)]
        self.cheapest = vec[i64]([min(column) for column in columns])  # of the changes to each kind
        self.dearest = vec[i64]([max(column) for column in columns])
        self.foreign = vec[i64]([min(column) for column in others])  # the cheapest from another

    def time(self, before: i64, after: i64) -> i64:
        """Between two tasks."""
        return self.times[self.kinds[before] * self.width + self.kinds[after]]

    def price(self, before: i64, after: i64) -> i64:
        return self.prices[self.kinds[before] * self.width + self.kinds[after]]


def _earliest_end(task: Task) -> i64:
    return task.start.min + max(1, task.duration.min)


def _precede(before: Task, gap: i64, after: Task) -> bool:
    """Both are present."""
    return (
        after.start.set_min(_earliest_end(before) + gap)
        and before.start.set_max(after.start.max - gap - max(1, before.duration.min))
        and before.duration.set_max(after.start.max - gap - before.start.min)
    )


def _open_variables(tasks: list[Task]) -> list[IntVar]:
    return [x for task in tasks for x in task.variables() if not x.is_fixed()]


@final
class SetupGaps(Propagator):
    """Two tasks that have room for only one order keep the least gap of that order.

    A way round by other tasks can be shorter than the direct setup, so the gaps are shortest paths.
    It is the pairwise rule of `disjunctive`, with those. Cost: O(n) for each task that has changed.
    """

    def __init__(self, store: Store, tasks: list[Task], changes: Changes) -> None:
        super().__init__("setupGaps", _open_variables(tasks), BOUNDS, LOGLINEAR)
        self.tasks = vec[Task](tasks)
        self.changes = changes
        self.gaps = _shortest_gaps(store, tasks, changes)
        self.seen = filled(
            3 * len(tasks), LIMIT
        )  # each task's earliest end, latest start, presence

    def propagate(self) -> bool:
        seen = self.seen
        for k in range(len(self.tasks)):
            task, own = self.tasks[k], 3 * k
            end, latest = _earliest_end(task), task.start.max
            presence = task.presence.min + task.presence.max
            if end != seen[own] or latest != seen[own + 1] or presence != seen[own + 2]:
                seen[own + 2] = -1
                if presence and not self._separate(k):
                    return False
                seen[own], seen[own + 1], seen[own + 2] = end, latest, presence
        return True

    def _separate(self, k: i64) -> bool:
        task, kinds, width = self.tasks[k], self.changes.kinds, self.changes.width
        self.store.spend(4 * len(self.tasks))
        for j in range(len(self.tasks)):
            other = self.tasks[j]
            present = task.presence.min + other.presence.min
            if j == k or present == 0 or task.presence.max + other.presence.max < 2:
                continue
            ahead = self.gaps[kinds[k] * width + kinds[j]]
            behind = self.gaps[kinds[j] * width + kinds[k]]
            may_lead = _earliest_end(task) + ahead <= other.start.max
            may_follow = _earliest_end(other) + behind <= task.start.max
            if not (may_lead or may_follow):
                if not (other if task.presence.min else task).presence.set_max(0):
                    return False
            elif (
                present == 2
                and may_lead != may_follow
                and not (
                    _precede(task, ahead, other) if may_lead else _precede(other, behind, task)
                )
            ):
                return False
        return True


def _shortest_gaps(store: Store, tasks: list[Task], changes: Changes) -> vec[i64]:
    """By Floyd's algorithm, in which passing through a kind takes its shortest task."""
    width, gaps = changes.width, vec[i64](list(changes.times))
    longest = max(list(gaps), default=i64(0))
    shortest = filled(width, longest)
    for k, task in enumerate(tasks):
        shortest[changes.kinds[k]] = min(shortest[changes.kinds[k]], max(1, task.duration.min))
    for via in range(width):
        for row in range(width):
            detour = gaps[row * width + via] + shortest[via]
            for column in range(width if detour < longest else 0):
                own = row * width + column
                gaps[own] = min(gaps[own], detour + gaps[via * width + column])
            store.spend(width if detour < longest else i64(1))
    return gaps


@final
class Neighbours(Propagator):
    """Two tasks that surely follow one another directly keep their setup, and pay its price.

    A task is placed once every other is known to come before it, or after it. Any other task pays
    at least the cheapest change to its kind, and the first of each kind at least the cheapest from
    another kind. Cost: O(n + kinds) after sorting.
    """

    def __init__(self, tasks: list[Task], changes: Changes, total: IntVar) -> None:
        super().__init__("setups", _open_variables(tasks), BOUNDS, SWEEP)
        width, size = int(changes.width), len(tasks)
        self.tasks = vec[Task](tasks)
        self.changes = changes
        self.total = total
        self.known = filled(width)
        self.order = vec[i64](list(range(size)))  # by earliest start, the absent ones last
        self.keys = filled(size)
        self.ends = filled(size + 1)  # the earliest of the tasks from each place on
        self.variables = [*self.variables, total]
        self.cost = 12 * size + width

    def propagate(self) -> bool:
        if not self._keep_durations():
            return False
        tasks, changes, known, count = self.tasks, self.changes, self.known, self._sort()
        for kind in range(len(known)):
            known[kind] = UNSEEN
        least, most, latest, previous, has_first = i64(0), i64(0), -LIMIT, i64(-1), False
        for place in range(count):
            k = self.order[place]
            task, kind, is_after_all = tasks[k], changes.kinds[k], latest < self.ends[place]
            latest = max(latest, task.start.max)
            is_placed = is_after_all and latest < self.ends[place + 1] and task.presence.min == 1
            if is_placed and place == 0:
                known[kind], has_first = ENTERED, True
            elif is_placed and previous >= 0:
                if not _precede(tasks[previous], changes.time(previous, k), task):
                    return False
                price = changes.price(previous, k)
                least, most = least + price, most + price
                known[kind] = known[kind] if changes.kinds[previous] == kind else i64(ENTERED)
            else:
                cheapest = changes.cheapest[kind]
                least += cheapest if task.presence.min else min(0, cheapest)
                most += max(0, changes.dearest[kind])
                known[kind] = max(known[kind], task.presence.min * SEEN)
            previous = k if is_placed else i64(-1)
        return self.total.set_min(least + self._entries(has_first)) and self.total.set_max(most)

    def _keep_durations(self) -> bool:
        for task in self.tasks:
            if task.presence.min and not task.duration.set_min(1):
                return False
            if task.duration.max <= 0 and not task.presence.set_max(0):
                return False
        return True

    def _sort(self) -> i64:
        """Returns how many tasks may be present."""
        tasks, order, ends, count = self.tasks, self.order, self.ends, i64(0)
        for k in range(len(tasks)):
            self.keys[k] = tasks[k].start.min if tasks[k].presence.max else LIMIT
            count += tasks[k].presence.max
        self.store.spend(insertion_sort(order, self.keys, len(order)))
        ends[count] = LIMIT
        for place in range(count - 1, -1, -1):
            ends[place] = min(ends[place + 1], _earliest_end(tasks[order[place]]))
        return count

    def _entries(self, has_first: bool) -> i64:
        """What changing to the kinds that are not entered adds, less what the first task saves."""
        changes, added, saved = self.changes, i64(0), i64(0)
        for kind in range(len(self.known)):
            if self.known[kind] == SEEN:
                added += changes.foreign[kind] - changes.cheapest[kind]
                saved = max(saved, changes.foreign[kind])
            elif self.known[kind] == ENTERED:
                saved = max(saved, changes.cheapest[kind])
        return added if has_first else added - saved


def post_setups(store: Store, tasks: list[Task], changes: Changes, total: IntVar) -> None:
    if len(changes.kinds) != len(tasks):
        raise InputError(f"there are {len(tasks)} starts but {len(changes.kinds)} kinds")
    longest = max([int(x) for x in changes.times], default=0)
    dates = [task.start.magnitude() + task.duration.magnitude() for task in tasks]
    require_fits(4 * (max(dates, default=0) + longest), "the dates on this machine")
    dearest = max([abs(int(x)) for x in changes.prices], default=0)
    require_fits(4 * (len(tasks) + int(changes.width)) * dearest, "the total of the prices")
    store.post(Neighbours(tasks, changes, total))
    if longest:
        gaps = SetupGaps(store, tasks, changes)
        gaps.implied = True
        store.post(gaps)
