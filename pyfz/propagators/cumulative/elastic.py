"""Time-tabling for tasks whose ends are held by other dates, as a pile's is by its removal."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.scheduling.order import count_up_to, insertion_sort
from pyfz.propagators.scheduling.task import Task


@final
class ElasticTimetable(Propagator):
    """A task surely runs from its latest start to its earliest end, however short it may be.

    Say a pile is begun by day 5 and removed from day 9 on. It may last just 4 days, so its start
    and duration alone show no compulsory part, and yet it has one. Where a task does not fit on
    the others' parts before its earliest end, it starts after that; and the same backwards.

    Source: Lahrichi 1982. Cost: a sort, and the segments that each task can reach.
    """

    def __init__(
        self, store: Store, tasks: list[Task], ends: dict[Task, IntVar], capacity: IntVar
    ) -> None:
        """A task that has no variable for its end ends a duration after its start."""
        variables = [x for task in tasks for x in task.variables()] + [*ends.values(), capacity]
        super().__init__("elasticTimetable", list(dict.fromkeys(variables)), BOUNDS, LOGLINEAR)
        self.implied = True
        self.cost = 8 + 8 * len(tasks)
        self.tasks = vec[Task](tasks)
        self.ends = vec[IntVar]([ends.get(task, task.start) for task in tasks])
        self.capacity = capacity
        self.dates = filled(2 * len(tasks))  # each task's latest start, and its earliest end
        self.loads = filled(len(tasks))  # of each task's part
        self.order = vec[i64](list(range(2 * len(tasks))))
        self.times = filled(2 * len(tasks))  # the dates in order,
        self.heights = filled(2 * len(tasks))  # and the load from each on

    def propagate(self) -> bool:
        if not self.capacity.set_min(self._build()):
            return False
        for k in range(len(self.tasks)):
            task = self.tasks[k]
            is_open = not (task.start.is_fixed() and task.duration.is_fixed())
            if is_open and task.presence.min and task.use.min and not self._filter(k):
                return False
        return True

    def _build(self) -> i64:
        """Returns the highest load."""
        dates, loads, load, peak = self.dates, self.loads, i64(0), i64(0)
        for k in range(len(self.tasks)):
            task = self.tasks[k]
            begin, end = task.start.max, max(task.start.min + task.duration.min, self.ends[k].min)
            dates[2 * k], dates[2 * k + 1] = begin, end
            loads[k] = task.use.min * task.presence.min if begin < end else i64(0)
        self.store.spend(insertion_sort(self.order, dates, len(dates)))
        for k in range(len(dates)):
            event = self.order[k]
            if k and dates[event] > self.times[k - 1]:
                peak = max(peak, load)
            load += -loads[event >> 1] if event & 1 else loads[event >> 1]
            self.times[k], self.heights[k] = dates[event], load
        return peak

    def _filter(self, number: i64) -> bool:
        """Its own part lies outside the segments that are looked at."""
        task, end, times, heights = self.tasks[number], self.ends[number], self.times, self.heights
        room = self.capacity.max - task.use.min
        latest, earliest = self.dates[2 * number], self.dates[2 * number + 1]
        inner, outer = min(latest, earliest), max(latest, earliest)
        k = count_up_to(times, len(times), inner - 1)
        while k > 0 and times[k] > task.start.min:
            self.store.work += 2
            if heights[k - 1] > room and times[k - 1] < times[k]:
                if not task.start.set_min(times[k]):
                    return False
                break
            k -= 1
        k = count_up_to(times, len(times), outer - 1)
        while end is not task.start and k + 1 < len(times) and times[k] < end.max:
            self.store.work += 2
            if heights[k] > room and times[k] < times[k + 1]:
                return end.set_max(times[k])
            k += 1
        return True
