"""The search that is made for `soft_cumulative`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.placement import Placement
from pyfz.propagators.soft.sweep import Sweep
from pyfz.search.brancher import EQUAL, Brancher, Decision
from pyfz.search.progress import Progress


@final
class Load:
    """A task on one soft resource."""

    def __init__(self, task: Task, placement: Placement) -> None:
        self.task = task
        self.placement = placement
        self.counts = False  # it is known to take something, unless it is absent

    def prepare(self) -> None:
        soft, task = self.placement.soft, self.task
        soft.resource.refresh()
        soft.read_profile()
        self.counts = soft.read_costs() and task.may_load() and task.d > 0 and task.r > 0

    def free_area(self, start: i64) -> i64:
        """The area left unused above the task, up to what is paid for. Follows `violation`."""
        placement, soft, task = self.placement, self.placement.soft, self.task
        plateaus, times = soft.plateaus, soft.plateaus.times
        area: i64 = 0
        for k in range(placement.head, placement.tail + 1):
            paid = soft.lows[plateaus.periods[k]] if soft.peak_measure else 0
            length = min(start + task.d, times[k + 1]) - max(start, times[k])
            area += length * max(0, paid - plateaus.excesses[k] - task.r)
        return area

    def next_start(self, start: i64) -> i64:
        """The next start that puts an end of the task on a plateau's edge. Follows `violation`."""
        placement, plateaus, d = self.placement, self.placement.plateaus, self.task.d
        edge = placement.tail + 1
        if plateaus.times[edge] == start + d:
            edge += 1
        if edge > plateaus.size:
            return LIMIT
        return min(plateaus.times[placement.head + 1], plateaus.times[edge] - d)


@final
class Activity:
    """A start, and the tasks that share it."""

    def __init__(self, start: IntVar, loads: list[Load]) -> None:
        self.start = start
        self.loads = vec[Load](loads)

    def urgency(self) -> tuple[int, int]:
        """Height and then length where peaks cost; area and then height where areas do."""
        first = second = 0
        for load in self.loads:
            d, r = int(load.task.duration.max), int(load.task.use.max)
            peak_measure = load.placement.soft.peak_measure
            first += r if peak_measure else d * r
            second += d if peak_measure else r
        return first, second


@final
class SoftSearch(Brancher):
    """Start the tallest or the largest task where it adds least cost, and then leaves least free.

    On failure that start is removed, so the search is complete. `starts` are the variables to fix,
    or None for those of all soft resources; one that is on no soft resource comes last.

    Source: De Clercq 2012, 5.2.2. Cost: a decision tries the starts that put an end of the task on
    the edge of a plateau or of a hole, which is O(n + p) of them for each resource.
    """

    def __init__(self, progress: Progress, starts: list[IntVar] | None) -> None:
        super().__init__()
        loads: dict[IntVar, list[Load]] = {start: [] for start in starts or []}
        for propagator in progress.store.propagators:
            if isinstance(propagator, Sweep):
                for task in propagator.soft.resource.given:
                    if starts is None or task.start in loads:
                        load = Load(task, Placement(propagator.soft))
                        loads.setdefault(task.start, []).append(load)
        activities = [Activity(start, each) for start, each in loads.items()]
        self.activities = vec[Activity](sorted(activities, key=_urgency, reverse=True))
        self.next = progress.store.reversible(0)

    def choose(self, decision: Decision) -> bool:
        for k in range(self.next.value, len(self.activities)):
            activity = self.activities[k]
            if not activity.start.is_fixed():
                self.next.set(k)
                return decision.set(self, activity.start, EQUAL, _best_start(activity))
        self.next.set(len(self.activities))
        return False


def _urgency(activity: Activity) -> tuple[int, int]:
    return activity.urgency()


def _best_start(activity: Activity) -> i64:
    """The earliest of the best. Where the total is a maximum, the rise of the costs breaks ties."""
    variable = activity.start
    best, start, last = variable.min, variable.min, variable.max
    for load in activity.loads:
        load.prepare()
        if load.counts:
            soft = load.placement.soft
            load.placement.take(load.task)
            start, last = max(start, soft.begin), min(last, soft.end - load.task.d)
    least_cost = least_rise = least_free = i64(LIMIT)
    start = variable.next_value(start)
    while start <= last and (least_rise > 0 or least_free > 0):
        following = max(start + 1, variable.run_end(start))
        cost = rise = free = i64(0)
        fits = True
        for load in activity.loads:
            if load.counts:
                placement, soft = load.placement, load.placement.soft
                fits = placement.violation(start) == 0 and fits
                cost += placement.rise if soft.summed else max(0, placement.worst - soft.total.min)
                rise += placement.rise
                free += load.free_area(start)
                following = min(following, load.next_start(start))
        tied = cost == least_cost and (
            rise < least_rise or (rise == least_rise and free < least_free)
        )
        if fits and (cost < least_cost or tied):
            best, least_cost, least_rise, least_free = start, cost, rise, free
        start = variable.next_value(following)
    return best
