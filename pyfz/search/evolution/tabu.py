"""Tabu search for job shops, on the moves of Balas and Vazacopoulos 1998.

A move takes an operation of a critical block to the block's front or back, or the first or last
operation into the block. Its makespan is estimated from the heads and tails around the block.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.order import repair
from pyfz.search.evolution.project import Builder, Operation, Project
from pyfz.search.progress import Progress

TENURE: Final = 5  # a move may not be undone for between this and twice as many moves


@final
class Step:
    """An operation in the machines' current sequences."""

    def __init__(self, operation: Operation, machine: Machine) -> None:
        self.operation = operation
        self.duration = operation.duration
        self.machine = machine
        self.number: i64 = 0  # a name for it among its machine's steps
        self.place: i64 = 0  # in its machine's sequence
        self.rank: i64 = 0  # in an order that respects precedences and sequences
        self.head: i64 = 0  # its earliest start
        self.tail: i64 = 0  # the longest path from its start to the makespan
        self.job_head: i64 = 0  # the same, by the precedences alone
        self.job_tail: i64 = 0
        self.trial_head: i64 = 0
        self.marked = False


@final
class Machine:
    def __init__(self) -> None:
        self.sequence = vec[Step]()
        self.banned = vec[i64]()  # until when one step may not be put before another

    def free_from(self, place: i64) -> i64:
        if place == 0:
            return 0
        step = self.sequence[place - 1]
        return step.head + step.duration

    def tail_after(self, place: i64) -> i64:
        return self.sequence[place + 1].tail if place + 1 < len(self.sequence) else i64(0)

    def pair(self, first: Step, second: Step) -> i64:
        return first.number * len(self.sequence) + second.number


@final
class TabuBuilder(Builder):
    def __init__(self, project: Project, progress: Progress) -> None:
        super().__init__(project, 4)
        self.store = progress.store
        self.random = progress.random
        self.machines = [Machine() for _ in project.capacities]
        steps = [Step(each, self.machines[each.uses[0][0]]) for each in project.operations]
        for machine in self.machines:
            own = [step for step in steps if step.machine is machine]
            for number, step in enumerate(own):
                step.number = number
            machine.sequence, machine.banned = vec[Step](own), filled(len(own) * len(own))
        self.steps = vec[Step](steps)
        self.ranked = vec[Step](steps)
        self.spare = vec[Step](steps)
        self.order = vec[i64](list(range(len(steps))))
        self.patience: i64 = 10 * len(steps)  # moves without a record before it gives up
        self.clock: i64 = 0
        self.makespan: i64 = 0
        self.record: i64 = 0
        self.mover = steps[0]  # the best move of this round: this step goes to `target`
        self.target: i64 = 0
        self.estimate: i64 = 0
        self.ties: i64 = 0

    def cross(self, father: vec[i64], mother: vec[i64], child: vec[i64]) -> None:
        """A point on the line between the two, as in path relinking."""
        weight = self.random.randint(2, 6)
        for k in range(len(child)):
            child[k] = weight * father[k] + (8 - weight) * mother[k]

    def build(self, dates: vec[i64]) -> i64:
        self._load(dates)
        self.record = LIMIT
        deadline = self.clock
        while True:
            if self.makespan < self.record:
                self.record, deadline = self.makespan, self.clock + self.patience
                for step in self.steps:
                    dates[step.operation.index] = step.head
            if self.clock >= deadline or not self._find_move():
                return self.record
            self.clock += 1
            self._move(self.mover, self.target)

    def _load(self, priorities: vec[i64]) -> None:
        repair(self.order, priorities, len(self.order))
        placed = dict.fromkeys(self.machines, 0)
        for rank, index in enumerate(self.order):
            step = self.ranked[rank] = self.steps[index]
            step.rank, step.place = rank, placed[step.machine]
            step.machine.sequence[step.place] = step
            placed[step.machine] += 1
        self.clock += 4 * TENURE
        self._measure(0, len(self.steps) - 1)

    def _measure(self, first: i64, last: i64) -> None:
        """Recompute the heads from rank `first` on, and the tails up to rank `last`."""
        ranked, steps = self.ranked, self.steps
        self.store.spend(100 + 3 * (len(ranked) + last - first))
        for rank in range(first, len(ranked)):
            step = ranked[rank]
            head = step.operation.release
            for link in step.operation.before:
                head = max(head, steps[link.other.index].head + link.other.duration + link.gap)
            step.job_head, step.head = head, max(head, step.machine.free_from(step.place))
        for rank in range(last, -1, -1):
            step = ranked[rank]
            tail = step.operation.tail
            for link in step.operation.after:
                tail = max(tail, steps[link.other.index].tail + link.gap)
            step.job_tail = tail
            step.tail = step.duration + max(tail, step.machine.tail_after(step.place))
        self.makespan = 0
        for step in ranked:
            self.makespan = max(self.makespan, step.head + step.tail)

    def _find_move(self) -> bool:
        """Walk one critical path backwards, block by block."""
        self.estimate, self.ties = LIMIT, 0
        step = self._critical_end()
        while step is not None:
            machine, last = step.machine, step.place
            first = last
            while first > 0 and machine.free_from(first) == machine.sequence[first].head:
                first -= 1
            for place in range(first, last):
                self._consider(machine, place, last)
                if place + 1 < last:
                    self._consider(machine, last, place)
                if place > first:
                    self._consider(machine, place, first)
                if place > first + 1:
                    self._consider(machine, first, place)
            step = self._critical_predecessor(machine.sequence[first])
        return self.ties > 0

    def _critical_end(self) -> Step | None:
        found: Step | None = None
        seen: i64 = 0
        for step in self.ranked:
            if step.head + step.duration + step.operation.tail == self.makespan:
                seen += 1
                if seen == 1 or self.random.randrange(seen) == 0:
                    found = step
        return found

    def _critical_predecessor(self, step: Step) -> Step | None:
        for link in step.operation.before:
            other = self.steps[link.other.index]
            if other.head + other.duration + link.gap == step.head:
                return other
        return None

    def _consider(self, machine: Machine, source: i64, target: i64) -> None:
        """Banned moves are a last resort, unless they promise a record."""
        sequence = machine.sequence
        mover, low, high = sequence[source], min(source, target), max(source, target)
        if not self._keeps_order(mover, sequence[target]):
            return
        shift: i64 = 1 if source < target else -1
        banned = False
        time = machine.free_from(low)
        for place in range(low, high + 1):
            step = mover if place == target else sequence[place + shift]
            step.trial_head = max(time, step.job_head)
            time = step.trial_head + step.duration
            pair = machine.pair(step, mover) if shift > 0 else machine.pair(mover, step)
            banned = banned or machine.banned[pair] > self.clock
        estimate, tail = i64(0), machine.tail_after(high)
        for place in range(high, low - 1, -1):
            step = mover if place == target else sequence[place + shift]
            tail = step.duration + max(tail, step.job_tail)
            estimate = max(estimate, step.trial_head + tail)
        self.store.work += 10 + 4 * (high - low)
        if banned and estimate >= self.record:
            estimate = LIMIT - 1
        if estimate <= self.estimate:
            self.ties = self.ties + 1 if estimate == self.estimate else i64(1)
            if self.ties == 1 or self.random.randrange(self.ties) == 0:
                self.estimate, self.mover, self.target = estimate, mover, target

    def _keeps_order(self, mover: Step, passed: Step) -> bool:
        """Whether heads or tails show that passing a step makes no cycle."""
        forward = mover.place < passed.place
        for link in mover.operation.after if forward else mover.operation.before:
            other = self.steps[link.other.index]
            if other is passed:
                return False
            if forward and other.tail - other.duration >= passed.tail:
                return False
            if not forward and other.head >= passed.head + passed.duration:
                return False
        return True

    def _move(self, mover: Step, target: i64) -> None:
        machine = mover.machine
        sequence = machine.sequence
        shift: i64 = 1 if mover.place < target else -1
        here, there = mover.rank, sequence[target].rank
        until = self.clock + TENURE + self.random.randrange(TENURE + 1)
        while mover.place != target:
            other = sequence[mover.place + shift]
            pair = machine.pair(mover, other) if shift > 0 else machine.pair(other, mover)
            machine.banned[pair] = until
            mover.place, other.place = other.place, mover.place
            sequence[mover.place], sequence[other.place] = mover, other
        self._rerank(here, there, shift)
        self._measure(min(here, there), max(here, there))

    def _rerank(self, here: i64, there: i64, shift: i64) -> None:
        """Carry the step at rank `here`, and all that must follow it, past rank `there`."""
        ranked, spare = self.ranked, self.spare
        carried: i64 = 0
        rank = free = here
        while rank != there + shift:
            step = ranked[rank]
            if rank == here or self._follows_marked(step, shift):
                step.marked, spare[carried] = True, step
                carried += 1
            else:
                step.rank, ranked[free] = free, step
                free += shift
            rank += shift
        for k in range(carried):
            step = spare[k]
            step.marked, step.rank, ranked[free] = False, free, step
            free += shift

    def _follows_marked(self, step: Step, shift: i64) -> bool:
        for link in step.operation.before if shift > 0 else step.operation.after:
            if self.steps[link.other.index].marked:
                return True
        sequence, place = step.machine.sequence, step.place - shift
        return 0 <= place < len(sequence) and sequence[place].marked
