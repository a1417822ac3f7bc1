"""Tabu search for job shops, on the moves of Balas and Vazacopoulos 1998.

A move takes an operation of a critical block to the block's front or back, or the first or last
operation into the block. With a choice of machines, it may also take a critical operation to the
best place on another (Mastrolilli and Gambardella 2000). A move's makespan is estimated from the
heads and tails around it.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.evolution.population import Decoder
from pyfz.search.evolution.shop import Machine, Shop, Vertex
from pyfz.search.progress import Progress
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import Project

TENURE: Final = 5  # a move may not be undone for between this and twice as many moves
SAME_MODE: Final = -1


@final
class TabuSearch(Decoder):
    def __init__(self, project: Project, progress: Progress) -> None:
        super().__init__(project, 4)
        self.progress = progress
        self.store = progress.store
        self.random = progress.random
        self.shop = Shop(project, progress.store)
        self.vertices = self.shop.vertices
        self.aimed = 0  # the count of solutions when the tails were set, and one more
        self.patience: i64 = 10 * len(self.vertices)  # moves without a record before it gives up
        self.clock: i64 = 0
        self.record: i64 = 0
        self.mover = self.vertices[0]  # the best move of this round: this vertex goes to `target`
        self.target: i64 = 0
        self.choice: i64 = SAME_MODE
        self.estimate: i64 = 0
        self.ties: i64 = 0

    def crossover(self, first: Individual, second: Individual, child: Individual) -> None:
        """A point on the line between the two, as in path relinking."""
        weight = self.random.randint(2, 6)
        for k in range(len(child.dates)):
            child.dates[k] = weight * first.dates[k] + (8 - weight) * second.dates[k]
        for operation in self.project.flexible:
            parent = first if self.random.randrange(8) < weight else second
            child.choices[operation.index] = parent.choices[operation.index]

    def decode(self, individual: Individual, fresh: bool) -> None:
        shop, project = self.shop, self.project
        if self.aimed != self.progress.solutions + 1:
            self.aimed = self.progress.solutions + 1
            shop.aim(self.progress.value)
        if fresh:
            self._balance(individual)
        project.choose(individual)
        shop.load(individual.dates)
        self.clock += 4 * TENURE
        self.record = LIMIT
        deadline = self.clock
        while True:
            if shop.makespan < self.record:
                self.record, deadline = shop.makespan, self.clock + self.patience
                for vertex in self.vertices:
                    individual.dates[vertex.operation.index] = vertex.head
                    individual.choices[vertex.operation.index] = vertex.operation.choice
            if self.clock >= deadline or not self._find_move():
                break
            self.clock += 1
            self._move(self.mover, self.target)
        project.choose(individual)
        individual.score = project.score(individual.dates)

    def _balance(self, individual: Individual) -> None:
        """In a random order, each operation takes the machine whose load then is least."""
        loads, count = [0] * len(self.shop.machines), len(self.operations)
        first = self.random.randrange(count) if len(self.project.flexible) else 0
        for k in range(count):
            modes = self.operations[(first + k) % count].modes
            ends = [loads[mode.uses[0].resource] + mode.duration for mode in modes]
            choice = individual.choices[(first + k) % count] = ends.index(min(ends))
            loads[modes[choice].uses[0].resource] = min(ends)

    def _find_move(self) -> bool:
        """Walk one critical path backwards, block by block."""
        self.estimate, self.ties = LIMIT, 0
        vertex = self._critical_end()
        while vertex is not None:
            machine, last = vertex.machine, vertex.place
            first = last
            while first > 0 and machine.free_from(first, vertex.number) == vertex.head:
                first -= 1
                vertex = machine.sequence[first]
            for place in range(first, last):
                self._consider(machine, place, last)
                if place + 1 < last:
                    self._consider(machine, last, place)
                if place > first:
                    self._consider(machine, place, first)
                if place > first + 1:
                    self._consider(machine, first, place)
                if first < place < last - 1 and len(machine.setups):
                    self._consider(machine, place, place + 1)
            if len(self.project.flexible):
                for place in range(first, last + 1):
                    self._consider_transfers(machine.sequence[place])
            vertex = self._critical_predecessor(vertex)
        return self.ties > 0

    def _critical_end(self) -> Vertex | None:
        found: Vertex | None = None
        seen: i64 = 0
        makespan = self.shop.makespan
        for vertex in self.shop.ranked:
            if vertex.head + vertex.duration + vertex.berth.tail == makespan:
                seen += 1
                if seen == 1 or self.random.randrange(seen) == 0:
                    found = vertex
        return found

    def _critical_predecessor(self, vertex: Vertex) -> Vertex | None:
        for edge in vertex.operation.before:
            other = self.vertices[edge.first.index]
            if other.head + other.duration + edge.gap == vertex.head:
                return other
        return None

    def _consider(self, machine: Machine, source: i64, target: i64) -> None:
        sequence = machine.sequence
        mover, low, high = sequence[source], min(source, target), max(source, target)
        if not self._keeps_order(mover, sequence[target], source < target):
            return
        shift: i64 = 1 if source < target else -1
        banned = False
        time, number = i64(0), i64(-1)
        for place in range(low, high + 1):
            vertex = mover if place == target else sequence[place + shift]
            if number < 0:
                time = machine.free_from(low, vertex.number)
            else:
                time += machine.setup(number, vertex.number)
            vertex.trial_head = max(time, vertex.job_head)
            time, number = vertex.trial_head + vertex.duration, vertex.number
            pair = machine.pair(vertex, mover) if shift > 0 else machine.pair(mover, vertex)
            banned = banned or machine.banned[pair] > self.clock
        estimate, tail = i64(0), machine.tail_from(high + 1, number)
        for place in range(high, low - 1, -1):
            vertex = mover if place == target else sequence[place + shift]
            if place < high:
                tail += machine.setup(vertex.number, number)
            tail, number = vertex.duration + max(tail, vertex.job_tail), vertex.number
            estimate = max(estimate, vertex.trial_head + tail)
        self.store.work += 10 + 4 * (high - low)
        self._offer(mover, SAME_MODE, target, estimate, banned)

    def _consider_transfers(self, mover: Vertex) -> None:
        """Offer the best place on each other machine."""
        operation = mover.operation
        for choice in range(len(operation.modes)):
            mode, berth = operation.modes[choice], mover.berths[choice]
            machine, number, duration = berth.machine, berth.number, i64(mode.duration)
            ready = max(mover.job_head, i64(mode.release))
            if choice == operation.choice:
                continue
            best, target = i64(LIMIT), i64(-1)
            for place in range(machine.size + 1):
                if place < machine.size and machine.free_from(place + 1, number) <= mover.job_head:
                    continue
                head = max(ready, machine.free_from(place, number))
                tail = max(mover.job_tail, machine.tail_from(place, number))
                self.store.work += 6
                if head + duration + tail < best and self._fits(mover, machine, place):
                    best, target = head + duration + tail, place
                if head + duration + mover.job_tail >= best:
                    break
            if target >= 0:
                self._offer(mover, choice, target, best, mover.settled > self.clock)

    def _fits(self, mover: Vertex, machine: Machine, place: i64) -> bool:
        return (place == 0 or self._keeps_order(mover, machine.sequence[place - 1], True)) and (
            place == machine.size or self._keeps_order(mover, machine.sequence[place], False)
        )

    def _offer(self, mover: Vertex, choice: i64, target: i64, estimate: i64, banned: bool) -> None:
        """Banned moves are a last resort, unless they promise a record."""
        if banned and (estimate >= self.record or choice != SAME_MODE):
            estimate = LIMIT - 1
        if estimate <= self.estimate:
            self.ties = self.ties + 1 if estimate == self.estimate else i64(1)
            if self.ties == 1 or self.random.randrange(self.ties) == 0:
                self.estimate, self.mover = estimate, mover
                self.choice, self.target = choice, target

    def _keeps_order(self, mover: Vertex, passed: Vertex, forward: bool) -> bool:
        """Whether heads or tails show that going after a vertex, or before it, makes no cycle."""
        for edge in mover.operation.after if forward else mover.operation.before:
            other = self.vertices[edge.second.index if forward else edge.first.index]
            if other is passed:
                return False
            first, second = (other, passed) if forward else (passed, other)
            if first.tail - first.duration >= second.tail and (
                second.head >= first.head + first.duration
            ):
                return False
        return True

    def _move(self, mover: Vertex, target: i64) -> None:
        until = self.clock + TENURE + self.random.randrange(TENURE + 1)
        if self.choice != SAME_MODE:
            mover.settled = until + TENURE
            self.shop.transfer(mover, self.choice, target)
            return
        machine = mover.machine
        for place in range(mover.place + 1, target + 1):
            machine.banned[machine.pair(mover, machine.sequence[place])] = until
        for place in range(target, mover.place):
            machine.banned[machine.pair(machine.sequence[place], mover)] = until
        self.shop.slide(mover, target)
