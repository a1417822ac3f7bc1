"""A schedule that can be changed and changed back, with the cost of each change."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.annealing.loads import Gauge, Scale
from pyfz.search.schedules.operations import FAR, Edge, Operation, Timing, Way
from pyfz.search.schedules.project import Cost, Project
from pyfz.structure.grid import natural_step
from pyfz.structure.tariffs import read_meters

MOST_CELLS: Final = 50_000
CELLS_A_TASK: Final = 24  # on average, beyond which cells grow wider
MOST_PUSHED: Final = 24


@final
class Demand:
    def __init__(self, gauge: Gauge, length: i64, amount: float) -> None:
        self.gauge = gauge
        self.length = length
        self.amount = amount


@final
class Shape:
    """A way to do a job, in ticks."""

    def __init__(self, way: Way, step: int, gauges: dict[int, list[Gauge]]) -> None:
        self.length: i64 = -(-int(way.duration) // step)
        self.release: i64 = -(-int(way.release) // step)
        self.deadline: i64 = max(self.release, int(way.deadline) // step)
        self.fee = way.fee
        self.demands = vec[Demand](
            [
                Demand(gauge, -(-use.duration // step), float(use.amount))
                for use in way.mode.uses
                for gauge in gauges.get(use.resource, [])
            ]
        )


@final
class Tie:
    """`other` is the far end of a lag of `own[choice] + others[its choice]` ticks."""

    def __init__(self, other: Job, own: vec[i64], others: vec[i64], step: int) -> None:
        self.other = other
        self.own = vec[i64]([-(-int(x) // step) for x in own])
        self.others = vec[i64]([-(-int(x) // step) for x in others])


@final
class Job:
    """`start` and `choice` are where it is, and the `old` ones where it was before this move."""

    def __init__(self, operation: Operation, shapes: list[Shape]) -> None:
        self.operation = operation
        self.index = operation.index
        self.shapes = vec[Shape](shapes)
        self.shape = self.old_shape = shapes[0]
        self.start: i64 = 0
        self.choice: i64 = 0
        self.old_start: i64 = 0
        self.old_choice: i64 = 0
        self.moved = False
        self.before = vec[Tie]()
        self.after = vec[Tie]()
        self.costs = vec[Cost]()
        self.is_simple = True  # it has no dated cost, no budget and no rival
        self.has_gaps = operation.has_gaps


@final
class Draft:
    """Lags, releases and deadlines always hold. Capacities, budgets and setups are only fined.

    A move calls `place` for its jobs, then `price`, and then `keep` or `undo`.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.step: i64 = natural_step(project.structure)
        self.origin = project.origin
        self.scale = self._scale()
        gauges: dict[int, list[Gauge]] = {}
        for meter in read_meters(project.structure):
            gauges.setdefault(meter.resource, []).append(Gauge(meter, self.scale))
        self.gauges = vec[Gauge]([gauge for own in gauges.values() for gauge in own])
        jobs = [
            Job(each, [Shape(way, self.step, gauges) for way in each.ways])
            for each in project.operations
        ]
        self.jobs = vec[Job](jobs)
        self.moved = vec[Job](jobs)
        self.count: i64 = 0  # of the moved
        self.dates = filled(len(jobs))  # the starts, as the project counts them
        self.fine = 0.0  # for each unit by which a budget or a setup time is broken
        self.steps: i64 = 0
        for job in jobs:
            self._tie(job)
        for cost in project.costs:
            for job in dict.fromkeys([jobs[stake.operation.index] for stake in cost.stakes]):
                job.costs, job.is_simple = append(job.costs, cost), False
        for job in jobs:
            self._load(job.shape, 0, 1.0)

    def place(self, job: Job, start: i64, choice: i64) -> bool:
        """Put a job there, and push others out of its way. False if that cannot be done."""
        if not self.put(job, start, choice):
            return False
        return self._push_later(job, job) and self._push_earlier(job, job)

    def put(self, job: Job, start: i64, choice: i64) -> bool:
        """As `place`, with no regard to the others."""
        shape = job.shapes[choice]
        if start < shape.release or start > shape.deadline:
            return False
        if job.has_gaps and not job.operation.start.contains(start * self.step + self.origin):
            return False
        if not job.moved:
            job.moved, job.old_start, job.old_choice = True, job.start, job.choice
            job.old_shape, self.moved[self.count] = job.shape, job
            self.count += 1
        job.start, job.choice, job.shape = start, choice, shape
        self.steps += 8
        return True

    def price(self) -> float:
        """Apply the move to the loads and the costs, and return how much it adds."""
        change = 0.0
        for k in range(self.count):
            job = self.moved[k]
            start, old = job.start, job.old_start
            if job.choice != job.old_choice:
                change += job.shape.fee - job.old_shape.fee
                change += self._load(job.old_shape, old, -1.0) + self._load(job.shape, start, 1.0)
            else:
                for demand in job.shape.demands:
                    change += self._slide(demand, old, start)
            if not job.is_simple:
                change += self._restate(job, start, job.choice)
        return change

    def keep(self) -> None:
        for k in range(self.count):
            self.moved[k].moved = False
        self.count = 0

    def undo(self, priced: bool) -> None:
        for k in range(self.count):
            job = self.moved[k]
            if priced:
                for demand in job.shape.demands:
                    demand.gauge.take_back(job.start, job.start + demand.length, demand.amount)
                for demand in job.old_shape.demands:
                    end = job.old_start + demand.length
                    demand.gauge.take_back(job.old_start, end, -demand.amount)
                if not job.is_simple:
                    self._restate(job, job.old_start, job.old_choice)
            job.start, job.choice, job.shape = job.old_start, job.old_choice, job.old_shape
            job.moved = False
        self.count = 0

    def lift_out(self, job: Job, sign: float) -> None:
        """Take a job's load off its resources if `sign` is -1, and put it back if it is 1."""
        for demand in job.shape.demands:
            demand.gauge.take_back(job.start, job.start + demand.length, -sign * demand.amount)

    def read(self, timing: Timing) -> None:
        """Take over a schedule, as nearly as the ticks and the windows allow."""
        project = self.project
        for index in project.order:
            job, choice = self.jobs[index], timing.choices[index]
            shape, start = job.shapes[choice], timing.dates[index] // self.step
            for tie in job.before:
                if tie.other.moved:
                    start = max(
                        start, tie.other.start + tie.own[choice] + tie.others[tie.other.choice]
                    )
            has_gaps, job.has_gaps = job.has_gaps, False
            self.put(job, max(shape.release, min(start, shape.deadline)), choice)
            job.has_gaps = has_gaps
        self.price()
        self.keep()
        self.write(timing)
        project.choose(timing)
        for job in self.jobs:
            self.dates[job.index] = timing.dates[job.index]
        project.score(self.dates)

    def write(self, timing: Timing) -> None:
        for job in self.jobs:
            timing.dates[job.index], timing.choices[job.index] = job.start * self.step, job.choice

    def measure(self) -> tuple[float, bool]:
        """The objective as it was read, and whether a budget or a setup time is broken."""
        project, money = self.project, self.project.constant
        broken = project.overspending() > 0
        for job in self.jobs:
            money += job.shape.fee
            broken = broken or (not job.is_simple and self._clash(job) > 0)
        for cost in project.costs:
            money += cost.money
        for gauge in self.gauges:
            money += gauge.measure()
        self.steps += 2 * len(self.jobs) + self.scale.cells * len(self.gauges)
        return money, broken

    def _scale(self) -> Scale:
        project, step = self.project, int(self.step)
        ways = [way for operation in project.operations for way in operation.ways]
        ticks = max([int(max(x.release, x.deadline) + x.duration) for x in ways]) // step + 3
        length = sum([int(way.duration) for way in ways]) // len(ways) // step
        shift = max(ticks // MOST_CELLS, length // CELLS_A_TASK).bit_length()
        return Scale(project.origin, step, shift, (ticks >> shift) + 1)

    def _tie(self, job: Job) -> None:
        operation = job.operation
        edges: list[Edge] = [
            *operation.after,
            *[x for x in operation.checks if x.first is operation],
        ]
        for edge in edges:
            other = self.jobs[edge.second.index]
            job.after = append(job.after, Tie(other, edge.leaving, edge.arriving, self.step))
            other.before = append(other.before, Tie(job, edge.arriving, edge.leaving, self.step))
        if len(operation.rivals) or (len(self.project.limits) and len(job.shapes) > 1):
            job.is_simple = False

    def _push_later(self, job: Job, source: Job) -> bool:
        for tie in job.after:
            other = tie.other
            start = job.start + tie.own[job.choice] + tie.others[other.choice]
            if start > other.start and not (
                other is not source
                and self.count < MOST_PUSHED
                and self.put(other, start, other.choice)
                and self._push_later(other, source)
            ):
                return False
        return True

    def _push_earlier(self, job: Job, source: Job) -> bool:
        for tie in job.before:
            other = tie.other
            start = job.start - tie.own[job.choice] - tie.others[other.choice]
            if start < other.start and not (
                other is not source
                and self.count < MOST_PUSHED
                and self.put(other, start, other.choice)
                and self._push_earlier(other, source)
            ):
                return False
        return True

    def _load(self, shape: Shape, start: i64, sign: float) -> float:
        change = 0.0
        for demand in shape.demands:
            change += demand.gauge.add(start, start + demand.length, sign * demand.amount)
            self.steps += 4 + (demand.length >> demand.gauge.shift)
        return change

    def _slide(self, demand: Demand, old: i64, new: i64) -> float:
        """Only the ends change, where the old and the new place overlap."""
        gauge, length, amount = demand.gauge, demand.length, demand.amount
        span = min(length, new - old if new > old else old - new)
        self.steps += 8 + ((span + length) >> gauge.shift)
        if new > old:
            end = new + length
            return gauge.add(old, old + span, -amount) + gauge.add(end - span, end, amount)
        end = old + length
        return gauge.add(end - span, end, -amount) + gauge.add(new, new + span, amount)

    def _restate(self, job: Job, start: i64, choice: i64) -> float:
        """Move a job in the project's own books, and return the change in its costs and fines."""
        project, operation, change = self.project, job.operation, 0.0
        breach = self._clash(job)
        if choice != operation.choice:
            breach += project.overspending()
            project.switch(operation, choice)
            breach -= project.overspending()
        self.dates[job.index] = start * self.step
        for cost in job.costs:
            change -= cost.money
            change += cost.measure(self.dates)
            self.steps += 2 * len(cost.stakes)
        return change + self.fine * float(self._clash(job) - breach)

    def _clash(self, job: Job) -> i64:
        """By how much its setup times are broken."""
        dates, operation, total = self.dates, job.operation, i64(0)
        for rivalry in operation.rivals:
            other = rivalry.lead.second
            apart = dates[other.index] - dates[job.index]
            ahead = operation.duration + rivalry.lead.gap - apart
            total += max(0, min(ahead, other.duration + rivalry.trail.gap + apart, FAR >> 16))
        self.steps += 3 * len(operation.rivals)
        return total
