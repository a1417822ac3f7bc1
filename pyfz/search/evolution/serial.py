"""List scheduling with forward-backward improvement (Valls, Ballestin and Quintanilla 2005)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.order import repair
from pyfz.search.evolution.project import Builder, Operation, Project
from pyfz.search.progress import Progress

WORD_BITS: Final = 62


@final
class Calendar:
    """What is free of every resource, as a linked list of segments, of which 0 is the first.

    The amounts are packed in words, each under a guard bit that a subtraction too large clears.
    """

    def __init__(self, project: Project) -> None:
        places: list[tuple[int, int]] = []  # each resource's word and lowest bit
        guards, full, bit = [0], [0], 0
        for capacity in project.capacities:
            width = capacity.bit_length()
            if bit + width >= WORD_BITS:
                guards, full, bit = [*guards, 0], [*full, 0], 0
            places.append((len(guards) - 1, bit))
            guards[-1] |= 1 << (bit + width)
            full[-1] |= (capacity | 1 << width) << bit
            bit += width + 1
        size = len(project.operations)
        self.words: i64 = len(guards)
        self.guards = vec[i64](guards)
        self.full = vec[i64](full)
        self.uses = filled(size * self.words)
        for operation in project.operations:
            for resource, use in operation.uses:
                word, bit = places[resource]
                self.uses[operation.index * self.words + word] += use << bit
        self.times = filled(2 * size + 2)
        self.next = filled(2 * size + 2)
        self.free = filled((2 * size + 2) * self.words)
        self.size: i64 = 0
        self.closing: i64 = 0  # the segment that begins where the last booking ends
        self.steps: i64 = 0

    def clear(self) -> None:
        self.times[0], self.times[1], self.next[0], self.size = 0, LIMIT, 1, 2
        for word in range(self.words):
            self.free[word] = self.full[word]

    def book(self, operation: Operation, start: i64, segment: i64) -> i64:
        """Book the earliest slot from `start` on, given a segment no later. Returns its end."""
        times, following, free, uses = self.times, self.next, self.free, self.uses
        words, duration = self.words, operation.duration
        own = operation.index * words
        guard, use = self.guards[0], uses[own]
        while times[following[segment]] <= start:
            segment = following[segment]
        first, steps = segment, i64(0)
        while times[segment] < start + duration:
            clash = guard & ~(free[segment * words] - use)
            for word in range(1, words):
                clash |= self.guards[word] & ~(free[segment * words + word] - uses[own + word])
            segment = following[segment]
            steps += 1
            if clash:
                first, start = segment, times[segment]
        self.steps += steps
        segment = self._split(first, start) if times[first] < start else first
        while times[segment] < start + duration:
            if times[following[segment]] > start + duration:
                self._split(segment, start + duration)
            free[segment * words] -= use
            for word in range(1, words):
                free[segment * words + word] -= uses[own + word]
            segment = following[segment]
        self.closing = segment
        return start + duration

    def _split(self, segment: i64, time: i64) -> i64:
        fresh, free, words = self.size, self.free, self.words
        self.size += 1
        self.times[fresh], self.next[fresh] = time, self.next[segment]
        self.next[segment] = fresh
        for word in range(words):
            free[fresh * words + word] = free[segment * words + word]
        return fresh


@final
class SerialBuilder(Builder):
    """Books the operations in order, then packs them to the right, and to the left again."""

    def __init__(self, project: Project, progress: Progress) -> None:
        super().__init__(project, 60)
        size = len(project.operations)
        self.store = progress.store
        self.random = progress.random
        self.calendar = Calendar(project)
        self.order = vec[i64](list(range(size)))
        self.ends = filled(size)
        self.closings = filled(size)

    def build(self, dates: vec[i64]) -> i64:
        order, ends, last = self.order, self.ends, len(self.order) - 1
        self.store.spend(repair(order, dates, len(order)))
        makespan = self._book_all(True)
        for turn in range(2):
            for k in range(len(order)):
                dates[k] = -ends[k]
                if 2 * k < last:
                    order[k], order[last - k] = order[last - k], order[k]
            self.store.spend(repair(order, dates, len(order)))
            makespan = self._book_all(turn == 1)
        for operation in self.operations:
            dates[operation.index] = ends[operation.index] - operation.duration
        return makespan

    def cross(self, father: vec[i64], mother: vec[i64], child: vec[i64]) -> None:
        """The father's order in one window of time, the mother's around it, and a few moves."""
        random, size = self.random, len(child)
        one, other = father[random.randrange(size)], father[random.randrange(size)]
        begin, end, span = min(one, other), max(one, other), i64(1)
        for k in range(size):
            span = max(span, max(father[k], mother[k]) + 1)
        for k in range(size):
            if father[k] < begin:
                child[k] = 2 * (mother[k] - span)
            else:
                child[k] = 2 * (father[k] if father[k] <= end else mother[k] + span)
        for _ in range(random.randrange(3)):
            operation = self.operations[random.randrange(size)]
            low, high = -2 * span, 4 * span
            for link in operation.before:
                low = max(low, child[link.other.index] + 1)
            for link in operation.after:
                high = min(high, child[link.other.index] - 1)
            if low < high:
                # `randint` is not used, since mypyc takes a result of -113 for an error.
                child[operation.index] = low + random.randrange(high - low + 1)

    def _book_all(self, forward: bool) -> i64:
        calendar, ends, closings = self.calendar, self.ends, self.closings
        calendar.clear()
        makespan: i64 = 0
        for index in self.order:
            operation = self.operations[index]
            start, segment = operation.release if forward else operation.tail, i64(0)
            for link in operation.before if forward else operation.after:
                other = link.other.index
                if ends[other] + link.gap >= start:
                    start, segment = ends[other] + link.gap, closings[other]
            ends[index] = calendar.book(operation, start, segment)
            closings[index] = calendar.closing
            makespan = max(makespan, ends[index] + operation.tail)
        self.store.spend(calendar.steps + 15 * len(ends))
        calendar.steps = 0
        return makespan
