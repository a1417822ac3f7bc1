"""Start values that a real schedule of the machine supports, so that no LP need be solved."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.store import Store
from pyfz.core.variable import IntVar

STEPS_PER_TASK: Final = 30


@final
class Schedules:
    """Looks briefly for a sequence of the tasks that lets one of them start at a given time.

    A sequence supports every start of each task between its earliest and its latest in that
    sequence. Only one pass of the rule may use an instance, since it never withdraws a support.
    """

    def __init__(self, store: Store, starts: list[IntVar], durations: list[int]) -> None:
        self.store = store
        self.starts = vec[IntVar](starts)
        self.durations = vec[i64](durations)
        self.size: i64 = len(starts)
        self.firsts = vec[i64]([start.min for start in starts])
        self.supported: list[list[tuple[int, int]]] = [[] for _ in starts]
        self.sequence = filled(self.size)
        self.ends = filled(self.size + 1)  # of the task before each place in the sequence
        self.placed = filled(self.size)
        self.forced: i64 = 0
        self.time: i64 = 0

    def next_doubtful(self, task: i64, time: i64) -> i64:
        """The task's first start from `time` on without a schedule, or something above them all."""
        start = self.starts[task]
        time = start.next_value(time)
        while time <= start.max:
            last = self._supported_until(task, time)
            if last >= time:
                time = start.next_value(last + 1)
            elif self._find_sequence(task, time):
                self._note_supports()
            else:
                break
        return time

    def _supported_until(self, task: i64, time: i64) -> i64:
        last = time - 1
        self.store.spend(5 * len(self.supported[task]))
        for low, high in self.supported[task]:
            if low <= time:
                last = max(last, high)
        return last

    def _earliest(self, task: i64, time: i64) -> i64:
        return max(time, self.time) if task == self.forced else self.starts[task].next_value(time)

    def _latest(self, task: i64) -> i64:
        return self.time if task == self.forced else self.starts[task].max

    def _find_sequence(self, forced: i64, time: i64) -> bool:
        """Depth first, the most urgent task first, for a limited number of steps."""
        self.forced, self.time = forced, time
        for task in range(self.size):
            self.placed[task] = 0
        self.ends[0] = -LIMIT
        place: i64 = 0
        tried: i64 = -1
        for _ in range(STEPS_PER_TASK * self.size):
            self.store.spend(10 * self.size)
            task = self._candidate(self.ends[place], tried)
            if task >= 0:
                self.sequence[place], self.placed[task], tried = task, 1, -1
                self.ends[place + 1] = self._earliest(task, self.ends[place]) + self.durations[task]
                place += 1
                if place == self.size:
                    return True
            elif place == 0:
                break
            else:
                place -= 1
                tried = self.sequence[place]
                self.placed[tried] = 0
        return False

    def _candidate(self, time: i64, tried: i64) -> i64:
        """The next most urgent task after `tried` before which no other would fit, or -1."""
        first_end: i64 = LIMIT
        for task in range(self.size):
            if not self.placed[task]:
                earliest = self._earliest(task, time)
                if earliest > self._latest(task):
                    return -1
                first_end = min(first_end, earliest + self.durations[task])
        best: i64 = -1
        for task in range(self.size):
            if (
                not self.placed[task]
                and self._earliest(task, time) < first_end
                and (tried < 0 or self._is_more_urgent(tried, task))
                and (best < 0 or self._is_more_urgent(task, best))
            ):
                best = task
        return best

    def _is_more_urgent(self, a: i64, b: i64) -> bool:
        lead = self._latest(b) + self.durations[b] - self._latest(a) - self.durations[a]
        return lead > 0 or (lead == 0 and a < b)

    def _note_supports(self) -> None:
        """Slide the sequence just found to the left, then to the right."""
        time: i64 = -LIMIT
        for task in self.sequence:
            self.firsts[task] = self.starts[task].next_value(time)
            time = self.firsts[task] + self.durations[task]
        time = LIMIT
        for place in range(self.size - 1, -1, -1):
            task = self.sequence[place]
            time = self.starts[task].previous_value(time - self.durations[task])
            self.supported[task].append((self.firsts[task], time))
