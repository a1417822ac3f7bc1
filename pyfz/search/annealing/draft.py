"""A schedule that can be changed and changed back, with the cost of each change."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.annealing.loads import LoadProfile, Scale
from pyfz.search.schedules.dominance import FAR
from pyfz.search.schedules.operations import Individual, Operation
from pyfz.search.schedules.project import Project
from pyfz.structure.schedule import ByMode, Mode

MOST_CELLS: Final = 50_000
CELLS_A_TASK: Final = 24  # on average, beyond which cells grow wider
MOST_PUSHED: Final = 24


@final
class JobUse:
    def __init__(self, load: LoadProfile, length: i64, amount: float) -> None:
        self.load = load
        self.length = length
        self.amount = amount


@final
class JobMode:
    """A mode of a job, in ticks."""

    def __init__(self, mode: Mode, step: int, loads: list[list[LoadProfile]]) -> None:
        self.length: i64 = -(-mode.duration // step)
        self.release: i64 = -(-mode.release // step)
        self.deadline: i64 = max(self.release, mode.deadline // step)
        self.fee = float(mode.fee)
        self.demands = vec[JobUse](
            [
                JobUse(load, -(-use.length // step), float(use.amount))
                for use in mode.uses
                for load in loads[use.resource]
            ]
        )


@final
class Tie:
    """`other` is the far end of a lag of `own[choice] + others[its choice]` ticks."""

    def __init__(self, other: Job, own: ByMode, others: ByMode, step: int) -> None:
        self.other = other
        self.own = vec[i64]([-(-x // step) for x in own])
        self.others = vec[i64]([-(-x // step) for x in others])


@final
class Job:
    """`start` and `choice` are where it is, and the `old` ones where it was before this move."""

    def __init__(self, operation: Operation, modes: list[JobMode], costs: list[int]) -> None:
        self.operation = operation
        self.index = operation.index
        self.modes = vec[JobMode](modes)
        self.mode = self.old_mode = modes[0]
        self.start: i64 = 0
        self.choice: i64 = 0
        self.old_start: i64 = 0
        self.old_choice: i64 = 0
        self.moved = False
        self.before = vec[Tie]()
        self.after = vec[Tie]()
        self.costs = vec[i64](costs)
        self.is_simple = not costs  # it has no dated cost, consumption or disjunction
        self.has_gaps = operation.has_gaps


@final
class Draft:
    """Lags, releases and deadlines always hold. Capacities and setups only have penalties.

    A move calls `place` for its jobs, then `price`, and then `keep` or `undo`.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.step: i64 = project.data.step
        self.scale = self._scale()
        loads = [[LoadProfile(x, self.scale) for x in y.meters] for y in project.data.resources]
        self.loads = vec[LoadProfile]([load for own in loads for load in own])
        jobs = [
            Job(each, [JobMode(mode, self.step, loads) for mode in each.modes], project.costs[k])
            for k, each in enumerate(project.operations)
        ]
        self.jobs = vec[Job](jobs)
        self.moved = vec[Job](jobs)
        self.count: i64 = 0  # of the moved
        self.dates = filled(len(jobs))  # the starts, as the project counts them
        self.penalty = 0.0  # for each unit by which a non-renewable resource or a setup is broken
        self.steps: i64 = 0
        for job in jobs:
            self._tie(job)
            self._load(job.mode, 0, 1.0)

    def place(self, job: Job, start: i64, choice: i64) -> bool:
        """Put a job there, and push others out of its way. False if that cannot be done."""
        if not self.put(job, start, choice):
            return False
        return self._push(job, job, 1) and self._push(job, job, -1)

    def put(self, job: Job, start: i64, choice: i64) -> bool:
        """As `place`, with no regard to the others."""
        mode = job.modes[choice]
        if start < mode.release or start > mode.deadline:
            return False
        if job.has_gaps and job.operation.next_start(start * self.step) != start * self.step:
            return False
        if not job.moved:
            job.moved, job.old_start, job.old_choice = True, job.start, job.choice
            job.old_mode, self.moved[self.count] = job.mode, job
            self.count += 1
        job.start, job.choice, job.mode = start, choice, mode
        self.steps += 8
        return True

    def price(self) -> float:
        """Apply the move to the loads and the costs, and return how much it adds."""
        change = 0.0
        for k in range(self.count):
            job = self.moved[k]
            start, old = job.start, job.old_start
            if job.choice != job.old_choice:
                change += job.mode.fee - job.old_mode.fee
                change += self._load(job.old_mode, old, -1.0) + self._load(job.mode, start, 1.0)
            else:
                for demand in job.mode.demands:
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
                for demand in job.mode.demands:
                    demand.load.take_back(job.start, job.start + demand.length, demand.amount)
                for demand in job.old_mode.demands:
                    end = job.old_start + demand.length
                    demand.load.take_back(job.old_start, end, -demand.amount)
                if not job.is_simple:
                    self._restate(job, job.old_start, job.old_choice)
            job.start, job.choice, job.mode = job.old_start, job.old_choice, job.old_mode
            job.moved = False
        self.count = 0

    def lift_out(self, job: Job, sign: float) -> None:
        """Take a job's load off its resources if `sign` is -1, and put it back if it is 1."""
        for demand in job.mode.demands:
            demand.load.take_back(job.start, job.start + demand.length, -sign * demand.amount)

    def read(self, individual: Individual) -> None:
        """Take over a schedule, as nearly as the ticks and the windows allow."""
        project = self.project
        for index in project.order:
            job, choice = self.jobs[index], individual.choices[index]
            mode, start = job.modes[choice], individual.dates[index] // self.step
            for tie in job.before:
                if tie.other.moved:
                    start = max(
                        start, tie.other.start + tie.own[choice] + tie.others[tie.other.choice]
                    )
            has_gaps, job.has_gaps = job.has_gaps, False
            self.put(job, max(mode.release, min(start, mode.deadline)), choice)
            job.has_gaps = has_gaps
        self.price()
        self.keep()
        self.write(individual)
        project.choose(individual)
        for job in self.jobs:
            self.dates[job.index] = individual.dates[job.index]
        project.score(self.dates)

    def write(self, individual: Individual) -> None:
        for job in self.jobs:
            individual.dates[job.index], individual.choices[job.index] = (
                job.start * self.step,
                job.choice,
            )

    def measure(self) -> tuple[float, bool]:
        """The objective as read, and whether a non-renewable resource or a setup is broken."""
        project, money = self.project, float(self.project.data.constant)
        broken = project.overconsumption() > 0
        for job in self.jobs:
            money += job.mode.fee
            broken = broken or (not job.is_simple and self._clash(job) > 0)
        for paid in project.paid:
            money += paid
        for load in self.loads:
            money += load.measure()
        self.steps += 2 * len(self.jobs) + self.scale.cells * len(self.loads)
        return money, broken

    def _scale(self) -> Scale:
        project, step = self.project, int(self.step)
        modes = [mode for operation in project.operations for mode in operation.modes]
        ticks = max([int(max(x.release, x.deadline) + x.duration) for x in modes]) // step + 3
        length = sum([mode.duration for mode in modes]) // len(modes) // step
        shift = max(ticks // MOST_CELLS, length // CELLS_A_TASK).bit_length()
        return Scale(step, shift, (ticks >> shift) + 1)

    def _tie(self, job: Job) -> None:
        operation = job.operation
        for edge in operation.leaving():
            other, lags = self.jobs[edge.second.index], edge.precedence
            job.after = append(job.after, Tie(other, lags.leaving, lags.arriving, self.step))
            other.before = append(other.before, Tie(job, lags.arriving, lags.leaving, self.step))
        if len(operation.disjunctions) or (len(self.project.excesses) and len(job.modes) > 1):
            job.is_simple = False

    def _push(self, job: Job, source: Job, direction: i64) -> bool:
        """Move its successors later if `direction` is 1, and its predecessors earlier if -1."""
        for tie in job.after if direction > 0 else job.before:
            other = tie.other
            start = job.start + direction * (tie.own[job.choice] + tie.others[other.choice])
            if direction * (start - other.start) > 0 and not (
                other is not source
                and self.count < MOST_PUSHED
                and self.put(other, start, other.choice)
                and self._push(other, source, direction)
            ):
                return False
        return True

    def _load(self, mode: JobMode, start: i64, sign: float) -> float:
        change = 0.0
        for demand in mode.demands:
            change += demand.load.add(start, start + demand.length, sign * demand.amount)
            self.steps += 4 + (demand.length >> demand.load.shift)
        return change

    def _slide(self, demand: JobUse, old: i64, new: i64) -> float:
        """Only the ends change, where the old and the new place overlap."""
        load, length, amount = demand.load, demand.length, demand.amount
        span = min(length, new - old if new > old else old - new)
        self.steps += 8 + ((span + length) >> load.shift)
        if new > old:
            end = new + length
            return load.add(old, old + span, -amount) + load.add(end - span, end, amount)
        end = old + length
        return load.add(end - span, end, -amount) + load.add(new, new + span, amount)

    def _restate(self, job: Job, start: i64, choice: i64) -> float:
        """Move a job in the project too, and return the change in its costs and penalties."""
        project, operation, change = self.project, job.operation, 0.0
        breach = self._clash(job)
        if choice != operation.choice:
            breach += project.overconsumption()
            project.switch(operation, choice)
            breach -= project.overconsumption()
        self.dates[job.index] = start * self.step
        for cost in job.costs:
            change -= project.paid[cost]
            change += project.measure(cost, self.dates)
            self.steps += 2 * len(project.data.costs[cost].pieces)
        return change + self.penalty * float(self._clash(job) - breach)

    def _clash(self, job: Job) -> i64:
        """By how much its setup times are broken."""
        dates, operation, total = self.dates, job.operation, i64(0)
        for disjunction in operation.disjunctions:
            other = disjunction.lead.second
            apart = dates[other.index] - dates[job.index]
            ahead = operation.duration + disjunction.lead.gap - apart
            total += max(0, min(ahead, other.duration + disjunction.trail.gap + apart, FAR >> 16))
        self.steps += 3 * len(operation.disjunctions)
        return total
