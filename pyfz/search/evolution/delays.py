"""What else can hold an operation back while a schedule is built forwards: stocks and setups."""

from __future__ import annotations

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.schedules.dominance import FAR, clamped
from pyfz.search.schedules.operations import Operation
from pyfz.search.schedules.project import Project
from pyfz.structure.schedule import NEVER, Change, Sequencing, Setups


class Delay:
    """It reads the generator's `ends` and `places`, in which an unplaced operation is negative."""

    def __init__(self, project: Project, ends: vec[i64], places: vec[i64]) -> None:
        self.operations = project.operations
        self.ends = ends
        self.places = places
        self.steps: i64 = 0

    def start(self, index: i64) -> i64:
        return self.ends[index] - self.operations[index].duration

    def admits(self, operation: Operation) -> bool:
        """Whether it can be placed before any other is."""
        return True

    def earliest(self, operation: Operation, start: i64) -> i64:
        raise NotImplementedError


@final
class Tank(Delay):
    """One side of a reservoir: the changes that have happened may never add up to more than `most`.

    A change that adds waits until there is room for it at all later dates. Cost: O(changes).
    """

    def __init__(
        self, project: Project, ends: vec[i64], places: vec[i64], changes: list[Change], most: int
    ) -> None:
        super().__init__(project, ends, places)
        self.owners = vec[i64]([each.activity for each in changes])
        self.offsets = vec[vec[i64]]([vec[i64](each.offsets) for each in changes])
        self.amounts = vec[i64]([each.amount for each in changes])
        self.most: i64 = clamped(most)
        self.adds = filled(len(ends))  # whether an operation has a change that does
        self.order = vec[i64](list(range(len(changes))))
        self.dates = filled(len(changes))
        for each in changes:
            self.adds[each.activity] |= 1 if each.amount > 0 else 0

    def admits(self, operation: Operation) -> bool:
        level: i64 = 0
        for k in range(len(self.owners) if self.adds[operation.index] else 0):
            if self.owners[k] == operation.index or self.places[self.owners[k]] >= 0:
                level += self.amounts[k]
            self.steps += 1
        return level <= self.most or not self.adds[operation.index]

    def earliest(self, operation: Operation, start: i64) -> i64:
        while self.adds[operation.index]:
            wait = self._wait(operation, start)
            if wait == 0:
                break
            start += wait
        return start

    def _wait(self, operation: Operation, start: i64) -> i64:
        """How far the operation must move at least, to clear the first date that overflows."""
        dates, order, owners = self.dates, self.order, self.owners
        for k in range(len(dates)):
            owner = owners[k]
            offset = self.offsets[k][self.operations[owner].choice]
            if owner == operation.index:
                dates[k] = start + offset
            else:
                dates[k] = self.start(owner) + offset if self.places[owner] >= 0 else i64(FAR)
        self.steps += 4 * len(dates) + insertion_sort(order, dates, len(dates))
        level, added, is_over = i64(0), LIMIT, False
        for place in range(len(order)):
            k = order[place]
            if dates[k] == FAR:
                break
            if is_over and owners[k] != operation.index:
                return dates[k] - added
            level += self.amounts[k]
            added = dates[k] if owners[k] == operation.index and self.amounts[k] > 0 else added
            is_last = place + 1 == len(order) or dates[order[place + 1]] > dates[k]
            is_over = is_over or (is_last and level > self.most and added < LIMIT)
        return 0


@final
class Changeovers(Delay):
    """An operation goes to the end of one of the machines. Cost: O(operations on them)."""

    def __init__(
        self, project: Project, ends: vec[i64], places: vec[i64], sequence: Sequencing
    ) -> None:
        super().__init__(project, ends, places)
        self.members = vec[i64](sequence.activities)
        self.numbers = filled(len(ends), -1)  # among the members
        lags = [clamped(lag) if lag > NEVER else 0 for row in sequence.lags for lag in row]
        self.lags = vec[i64](lags)
        self.machines = filled(len(sequence.activities))  # that each is on
        self.lasts = filled(sequence.machines)
        for k, index in enumerate(sequence.activities):
            self.numbers[index] = k

    def earliest(self, operation: Operation, start: i64) -> i64:
        members, lasts, places = self.members, self.lasts, self.places
        own = self.numbers[operation.index]
        if own < 0:
            return start
        for machine in range(len(lasts)):
            lasts[machine] = -1
        for k in range(len(members)):
            last = lasts[self.machines[k]]
            if places[members[k]] > (i64(-1) if last < 0 else places[members[last]]):
                lasts[self.machines[k]] = k
        self.steps += 2 * len(members)
        best, snuggest = i64(FAR), i64(-FAR)
        for machine in range(len(lasts)):
            last, ready = lasts[machine], i64(0)
            if last >= 0:
                ready = self.start(members[last]) + self.lags[last * len(members) + own]
            if max(ready, start) < best or (max(ready, start) == best and ready > snuggest):
                best, snuggest, self.machines[own] = max(ready, start), ready, machine
        return best


@final
class SetupTimes(Delay):
    """An operation whose mode is on the machine goes to its end. Cost: O(operations on it)."""

    def __init__(self, project: Project, ends: vec[i64], places: vec[i64], setups: Setups) -> None:
        super().__init__(project, ends, places)
        self.members = vec[i64]([seat.activity for seat in setups.seats])
        self.kinds = vec[i64]([seat.kind for seat in setups.seats])
        self.times = vec[vec[i64]]([vec[i64](row) for row in setups.times])
        self.lengths = vec[vec[i64]]()  # of each seat, by mode; 0 if that is not on the machine
        self.numbers = filled(len(ends), -1)  # among the seats
        for k, (activity, task, _) in enumerate(setups.seats):
            modes = project.data.activities[activity].modes
            lengths = [sum([use.length for use in x.uses if use.task == task]) for x in modes]
            self.lengths, self.numbers[activity] = append(self.lengths, vec[i64](lengths)), k

    def earliest(self, operation: Operation, start: i64) -> i64:
        own, last, end = self.numbers[operation.index], i64(-1), i64(-FAR)
        if own < 0 or self.lengths[own][operation.choice] == 0:
            return start
        for k in range(len(self.members)):
            index = self.members[k]
            if self.places[index] >= 0:
                length = self.lengths[k][self.operations[index].choice]
                if length and self.start(index) + length > end:
                    last, end = k, self.start(index) + length
        self.steps += 2 * len(self.members)
        return (
            start if last < 0 else max(start, end + self.times[self.kinds[last]][self.kinds[own]])
        )


def delays_of(project: Project, ends: vec[i64], places: vec[i64]) -> list[Delay]:
    data = project.data
    found: list[Delay] = [Changeovers(project, ends, places, each) for each in data.sequences]
    found += [SetupTimes(project, ends, places, each) for each in data.setups]
    for changes, least, most, _ in data.reservoirs:
        found.append(Tank(project, ends, places, list(changes), most))
        if least > -LIMIT:
            mirror = [each._replace(amount=-each.amount) for each in changes]
            found.append(Tank(project, ends, places, mirror, -least))
    return found
