"""A job shop with a sequence on each machine, and the longest paths through it."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.store import Store
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.schedules.operations import Operation
from pyfz.search.schedules.project import Project
from pyfz.structure.objective import LINEAR

LARGEST_MACHINE: Final = 1500  # operations


def is_job_shop(project: Project) -> bool:
    """Whether each mode needs one machine and nothing else, and one date is all that costs."""
    sizes = [0] * len(project.capacities)
    for operation in project.operations:
        machines = [way.mode.uses[0].resource for way in operation.ways if len(way.mode.uses) == 1]
        if len(set(machines)) < len(operation.ways) or len(operation.checks) or operation.has_gaps:
            return False
        if any(way.fee != operation.way.fee for way in operation.ways):
            return False
        for machine in machines:
            sizes[machine] += 1
    return (
        project.is_tidy
        and max(project.capacities) == 1
        and max(sizes) <= LARGEST_MACHINE
        and len(project.limits) == 0
        and len(project.costs) <= 1
        and all(x.growth == LINEAR and all(y.sign > 0 for y in x.stakes) for x in project.costs)
        and all(
            _shares_a_machine(x.lead.first, x.lead.second)
            for y in project.operations
            for x in y.rivals
        )
    )


def _shares_a_machine(one: Operation, other: Operation) -> bool:
    machines = [way.mode.uses[0].resource for way in one.ways]
    return any(way.mode.uses[0].resource in machines for way in other.ways)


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
        self.settled: i64 = 0  # until when it may not change its machine
        self.marked = False


@final
class Machine:
    """`width` operations can go to it, and the first `size` of `sequence` do."""

    def __init__(self) -> None:
        self.sequence = vec[Step]()
        self.size: i64 = 0
        self.width: i64 = 0
        self.banned = vec[i64]()  # until when one step may not be put before another
        self.setups = vec[i64]()  # likewise by pair; empty if there are none

    def pair(self, first: Step, second: Step) -> i64:
        return first.number * self.width + second.number

    def setup(self, first: i64, second: i64) -> i64:
        """Between two steps, by their numbers."""
        return self.setups[first * self.width + second] if len(self.setups) else i64(0)

    def free_from(self, place: i64, number: i64) -> i64:
        """When the step of this number could start at `place`."""
        if place == 0:
            return 0
        step = self.sequence[place - 1]
        return step.head + step.duration + self.setup(step.number, number)

    def tail_from(self, place: i64, number: i64) -> i64:
        """The longest path from the end of the step of this number, just before `place`."""
        if place == self.size:
            return 0
        step = self.sequence[place]
        return step.tail + self.setup(number, step.number)


@final
class Shop:
    def __init__(self, project: Project, store: Store) -> None:
        self.project = project
        self.store = store
        machines = [Machine() for _ in project.capacities]
        for operation in project.operations:
            for way in operation.ways:
                way.machine = way.mode.uses[0].resource
                way.number = machines[way.machine].width
                machines[way.machine].width += 1
        steps = [Step(each, machines[each.way.machine]) for each in project.operations]
        for machine in machines:
            machine.sequence = vec[Step]([steps[0]] * int(machine.width))
            machine.banned = filled(machine.width * machine.width)
        self.machines = vec[Machine](machines)
        self.steps = vec[Step](steps)
        self.ranked = vec[Step](steps)
        self.spare = vec[Step](steps)
        self.order = vec[i64](project.order)
        self.makespan: i64 = 0
        for operation in project.operations:
            self._read_setups(operation)

    def load(self, priorities: vec[i64]) -> None:
        """Sequence the operations, in the modes that they have."""
        insertion_sort(self.order, priorities, len(self.order))
        for machine in self.machines:
            machine.size = 0
        for rank in range(len(self.order)):
            step = self.ranked[rank] = self.steps[self.order[rank]]
            step.rank = rank
            self._seat(step, self.machines[step.operation.way.machine].size)
        self.measure(0, len(self.steps) - 1)

    def measure(self, first: i64, last: i64) -> None:
        """Recompute the heads from rank `first` on, and the tails up to rank `last`."""
        ranked, steps = self.ranked, self.steps
        self.store.spend(100 + 3 * (len(ranked) + last - first))
        for rank in range(first, len(ranked)):
            step = ranked[rank]
            head = step.operation.way.release
            for edge in step.operation.before:
                head = max(head, steps[edge.first.index].head + edge.first.duration + edge.gap)
            step.job_head = head
            step.head = max(head, step.machine.free_from(step.place, step.number))
        for rank in range(last, -1, -1):
            step = ranked[rank]
            tail = step.operation.way.tail
            for edge in step.operation.after:
                tail = max(tail, steps[edge.second.index].tail + edge.gap)
            step.job_tail = tail
            step.tail = step.duration + max(
                tail, step.machine.tail_from(step.place + 1, step.number)
            )
        makespan: i64 = 0
        for step in ranked:
            makespan = max(makespan, step.head + step.tail)
        self.makespan = makespan

    def slide(self, mover: Step, target: i64) -> None:
        """Move a step to another place on its machine."""
        sequence = mover.machine.sequence
        shift: i64 = 1 if mover.place < target else -1
        here, there = mover.rank, sequence[target].rank
        while mover.place != target:
            other = sequence[mover.place + shift]
            mover.place, other.place = other.place, mover.place
            sequence[mover.place], sequence[other.place] = mover, other
        self._rerank(here, there, shift)
        self.measure(min(here, there), max(here, there))

    def transfer(self, mover: Step, choice: i64, target: i64) -> None:
        """Give a step another mode, at a place on that mode's machine which makes no cycle."""
        machine = mover.machine
        machine.size -= 1
        for place in range(mover.place, machine.size):
            machine.sequence[place] = machine.sequence[place + 1]
            machine.sequence[place].place = place
        mover.operation.choose(choice)
        self._seat(mover, target)
        machine = mover.machine
        if target > 0 and machine.sequence[target - 1].rank > mover.rank:
            self._rerank(mover.rank, machine.sequence[target - 1].rank, 1)
        elif target + 1 < machine.size and machine.sequence[target + 1].rank < mover.rank:
            self._rerank(mover.rank, machine.sequence[target + 1].rank, -1)
        self.measure(0, len(self.steps) - 1)

    def _seat(self, step: Step, target: i64) -> None:
        way = step.operation.way
        machine = self.machines[way.machine]
        step.machine, step.number, step.duration = machine, way.number, way.duration
        for place in range(machine.size, target, -1):
            machine.sequence[place] = machine.sequence[place - 1]
            machine.sequence[place].place = place
        machine.sequence[target], step.place = step, target
        machine.size += 1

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
        for edge in step.operation.before if shift > 0 else step.operation.after:
            if self.steps[edge.first.index if shift > 0 else edge.second.index].marked:
                return True
        machine, place = step.machine, step.place - shift
        return 0 <= place < machine.size and machine.sequence[place].marked

    def _read_setups(self, operation: Operation) -> None:
        for rivalry in operation.rivals:
            edge = rivalry.lead
            for i, own in enumerate(operation.ways):
                for j, other in enumerate(edge.second.ways):
                    setup = edge.leaving[i] + edge.arriving[j] - own.duration
                    if own.machine == other.machine and setup > 0:
                        machine = self.machines[own.machine]
                        if len(machine.setups) == 0:
                            machine.setups = filled(machine.width * machine.width)
                        pair = own.number * machine.width + other.number
                        machine.setups[pair] = max(machine.setups[pair], setup)
