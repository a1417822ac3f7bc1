"""The resource profile: what is free of each resource, date by date, while a schedule is built."""

from __future__ import annotations

from itertools import accumulate
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.schedules.operations import Operation
from pyfz.structure.schedule import ScheduleData

WORD_BITS: Final = 62


@final
class ResourceProfile:
    """A linked list of segments, of which 0 is the first.

    The amounts are packed in words, each under a guard bit that a subtraction too large clears.
    A mode takes all its resources for its whole duration.
    """

    def __init__(self, data: ScheduleData) -> None:
        self.capacities = [each.capacity for each in data.resources]
        places: list[tuple[int, int]] = []  # each resource's word and lowest bit
        guards, full, bit = [0], [0], 0
        for capacity in self.capacities:
            width = capacity.bit_length()
            if bit + width >= WORD_BITS:
                guards, full, bit = [*guards, 0], [*full, 0], 0
            places.append((len(guards) - 1, bit))
            guards[-1] |= 1 << (bit + width)
            full[-1] |= (capacity | 1 << width) << bit
            bit += width + 1
        modes = [mode for each in data.activities for mode in each.modes]
        size, counts = len(data.activities), [len(each.modes) for each in data.activities]
        self.rows = vec[i64](list(accumulate(counts, initial=0)))  # of each first mode, in `uses`
        self.words: i64 = len(guards)
        self.places = places
        self.guards = vec[i64](guards)
        self.full = vec[i64](full)
        self.uses = filled(len(modes) * self.words)
        for k, mode in enumerate(modes):
            amounts: dict[int, int] = {}
            for use in mode.uses:
                amounts[use.resource] = amounts.get(use.resource, 0) + use.amount
            for resource, amount in amounts.items():
                word, bit = places[resource]
                self.uses[k * self.words + word] += min(amount, self.capacities[resource]) << bit
        self.times = filled(2 * size + 2)
        self.next = filled(2 * size + 2)
        self.parents = filled(2 * size + 2)  # the segment that each was split from
        self.free = filled((2 * size + 2) * self.words)
        self.size: i64 = 0
        self.opening: i64 = 0  # the segment that holds the start last found
        self.closing: i64 = 0  # the segment that begins where the last booking ends
        self.steps: i64 = 0

    def resize(self, resource: int, capacity: int) -> None:
        """From the next `clear` on. It must hold each mode, and be no more than the data's."""
        word, bit = self.places[resource]
        self.full[word] += (capacity - self.capacities[resource]) << bit
        self.capacities[resource] = capacity

    def clear(self) -> None:
        self.times[0], self.times[1], self.next[0], self.size = 0, LIMIT, 1, 2
        for word in range(self.words):
            self.free[word] = self.full[word]

    def find(self, operation: Operation, start: i64, segment: i64) -> i64:
        """The earliest slot from `start` on, given a segment that is no later."""
        times, following, free, uses = self.times, self.next, self.free, self.uses
        words, duration, own = self.words, operation.duration, self._row(operation)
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
        self.opening = first
        return start

    def book(self, operation: Operation, start: i64) -> None:
        """Take the slot last found."""
        times, following, free, uses = self.times, self.next, self.free, self.uses
        words, own, segment = self.words, self._row(operation), self.opening
        end = start + operation.duration
        if times[segment] < start:
            segment = self.opening = self._split(segment, start)
        while times[segment] < end:
            if times[following[segment]] > end:
                self._split(segment, end)
            for word in range(words):
                free[segment * words + word] -= uses[own + word]
            segment = following[segment]
        self.closing = segment

    def cancel(self, operation: Operation, segment: i64, size: i64) -> None:
        """Undo the last booking, given its `opening` and the size before it."""
        end, own = self.times[segment] + operation.duration, self._row(operation)
        while self.times[segment] < end:
            for word in range(self.words):
                self.free[segment * self.words + word] += self.uses[own + word]
            segment = self.next[segment]
            self.steps += 1
        while self.size > size:
            self.size -= 1
            self.next[self.parents[self.size]] = self.next[self.size]

    def _row(self, operation: Operation) -> i64:
        return (self.rows[operation.index] + operation.choice) * self.words

    def _split(self, segment: i64, time: i64) -> i64:
        fresh, free, words = self.size, self.free, self.words
        self.size += 1
        self.times[fresh], self.next[fresh] = time, self.next[segment]
        self.next[segment], self.parents[fresh] = fresh, segment
        for word in range(words):
            free[fresh * words + word] = free[segment * words + word]
        return fresh
