"""The search that is made for `soft_cumulative`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.placement import Placement
from pyfz.propagators.soft.resource import SoftResource
from pyfz.propagators.soft.supply import Supply
from pyfz.search.branching.brancher import EQUAL, Brancher, Decision
from pyfz.search.progress import Progress
from pyfz.structure.reading import Structure


@final
class Targets:
    """The cheapest peaks that would hold all of a resource's energy; zero where areas cost.

    Load up to them counts as free, since they, or dearer ones, must be paid for anyway.
    """

    def __init__(self, soft: SoftResource) -> None:
        self.soft = soft
        self.supply = Supply(soft, False)
        self.peaks = filled(len(soft.costs))

    def read(self) -> None:
        soft, supply = self.soft, self.supply
        soft.resource.refresh()
        soft.read_profile()
        if not (soft.read_costs() and soft.peak_measure):
            return
        supply.load()
        supply.open(soft.begin, soft.end)
        lack = -supply.base
        for task in soft.resource.tasks:
            lack += task.d * task.height
        soft.resource.store.spend(len(soft.resource.tasks))
        for offer in supply.offers:
            wanted = ceil_div(lack, offer.gain) if soft.summed else soft.total.min - offer.low
            units = max(0, min(offer.units, wanted))
            self.peaks[offer.index] = offer.low + units
            lack -= units * offer.gain


@final
class SoftTask:
    """A task on one soft resource, with what `appraise` found for the last start that it tried."""

    def __init__(self, task: Task, targets: Targets) -> None:
        self.task = task
        self.targets = targets
        self.soft = targets.soft
        self.placement = Placement(targets.soft)
        self.counts = False  # it is known to take something, unless it is absent
        self.cost: i64 = 0
        self.free: i64 = 0  # the area left unused above it

    def prepare(self) -> None:
        task = self.task
        self.targets.read()
        self.placement.take(task)
        self.counts = task.may_load() and task.d > 0 and task.r > 0

    def appraise(self, start: i64) -> bool:
        """Returns whether the start is still possible."""
        soft, placement, task = self.soft, self.placement, self.task
        if placement.violation(start):
            return False
        plateaus, times = soft.plateaus, soft.plateaus.times
        self.cost = self.free = 0
        peak: i64 = 0
        for k in range(placement.head, placement.tail + 1):
            period = plateaus.periods[k]
            if k == plateaus.firsts[period]:
                peak = 0
            length = min(start + task.d, times[k + 1]) - max(start, times[k])
            if placement.own_begin <= times[k] and times[k + 1] <= placement.own_end:
                continue
            above = plateaus.excesses[k] + task.r - self.targets.peaks[period]
            self.free += length * max(0, -above)
            if above > peak:
                self.cost += (above - peak) * soft.prices[period]
                peak = above
        if not soft.peak_measure:
            self.cost = placement.added
        return True


@final
class SoftStart:
    """A start, and the tasks that share it."""

    def __init__(self, start: IntVar, loads: list[SoftTask]) -> None:
        self.start = start
        self.loads = vec[SoftTask](loads)

    def best_start(self) -> i64:
        """The earliest of those that add least cost, and then leave least free."""
        variable = self.start
        best, start, last = variable.min, variable.min, variable.max
        for load in self.loads:
            load.prepare()
            if load.counts:
                start, last = max(start, load.soft.begin), min(last, load.soft.end - load.task.d)
        least_cost: i64 = LIMIT
        least_free: i64 = LIMIT
        start = variable.next_value(start)
        while start <= last and (least_cost > 0 or least_free > 0):
            following = max(start + 1, variable.run_end(start))
            cost: i64 = 0
            free: i64 = 0
            fits = True
            for load in self.loads:
                if load.counts:
                    fits = load.appraise(start) and fits
                    cost, free = cost + load.cost, free + load.free
                    following = min(following, load.placement.next_start(start))
            if fits and (cost < least_cost or (cost == least_cost and free < least_free)):
                best, least_cost, least_free = start, cost, free
            start = variable.next_value(following)
        return best


def _urgency(activity: SoftStart) -> tuple[int, int]:
    """Height and then length where peaks cost; area and then height where areas do."""
    first = second = 0
    for load in activity.loads:
        d, r = int(load.task.duration.max), int(load.task.use.max)
        first += r if load.soft.peak_measure else d * r
        second += d if load.soft.peak_measure else r
    return first, second


@final
class SoftSearch(Brancher):
    """Start the tallest or the largest task where it adds least cost, and then leaves least free.

    On failure that start is removed, so the search is complete. `starts` are the variables to fix,
    or None for those of all soft resources; one that is on no soft resource comes last.

    Source: De Clercq 2012, 5.2.2. Cost: a decision tries the starts that put an end of the task on
    the edge of a plateau or of a hole, which is O(n + p) of them for each resource.
    """

    def __init__(
        self, progress: Progress, structure: Structure, starts: list[IntVar] | None
    ) -> None:
        super().__init__()
        loads: dict[IntVar, list[SoftTask]] = {start: [] for start in starts or []}
        for each in structure.facts.soft:
            targets = Targets(each.soft)
            for task in each.tasks:
                if starts is None or task.start in loads:
                    loads.setdefault(task.start, []).append(SoftTask(task, targets))
        activities = [SoftStart(start, own) for start, own in loads.items()]
        self.activities = vec[SoftStart](sorted(activities, key=_urgency, reverse=True))
        self.next = progress.store.reversible(0)

    def choose(self, decision: Decision) -> bool:
        for k in range(self.next.value, len(self.activities)):
            activity = self.activities[k]
            if not activity.start.is_fixed():
                self.next.set(k)
                return decision.set(self, activity.start, EQUAL, activity.best_start())
        self.next.set(len(self.activities))
        return False
