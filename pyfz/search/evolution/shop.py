"""A job shop with a sequence on each machine, and the longest paths through it."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.store import Store
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.schedules.dominance import FAR, clamped
from pyfz.search.schedules.operations import Operation
from pyfz.search.schedules.project import Project
from pyfz.structure.schedule import LINEAR, Precedence

LARGEST_MACHINE: Final = 1500  # operations


def is_job_shop(project: Project) -> bool:
    """Whether each mode needs one machine and nothing else, and one date is all that costs."""
    data = project.data
    sizes = [0] * len(data.resources)
    for operation in project.operations:
        machines = _machines(operation)
        if len(machines) < len(operation.modes) or len(operation.checks) or operation.has_gaps:
            return False
        if any(mode.fee != operation.mode.fee for mode in operation.modes):
            return False
        if any(machines.isdisjoint(_machines(x.lead.second)) for x in operation.disjunctions):
            return False
        for machine in machines:
            sizes[machine] += 1
    return (
        project.is_tidy
        and all(each.capacity <= 1 and not each.price for each in data.resources)
        and max(sizes) <= LARGEST_MACHINE
        and not (data.nonrenewables or data.reservoirs or data.sequences or data.setups)
        and all(operation.prices is None for operation in project.operations)
        and len(data.costs) <= 1
        and all(x.growth == LINEAR and all(y.sign > 0 for y in x.pieces) for x in data.costs)
    )


def _machines(operation: Operation) -> set[int]:
    return {int(mode.uses[0].resource) for mode in operation.modes if len(mode.uses) == 1}


@final
class Berth:
    """Where one of an operation's modes goes: its machine, and its number among the modes there."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.number = machine.width
        self.tail: i64 = 0  # see `Shop.aim`
        machine.width += 1


@final
class Vertex:
    """An operation in the disjunctive graph, as the machines' current sequences orient it."""

    def __init__(self, operation: Operation, machines: list[Machine]) -> None:
        self.operation = operation
        self.duration = operation.duration
        self.berths = vec[Berth]([Berth(machines[x.uses[0].resource]) for x in operation.modes])
        self.berth = self.berths[0]
        self.machine = self.berth.machine
        self.number: i64 = 0  # a name for it among its machine's vertices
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
        self.sequence = vec[Vertex]()
        self.size: i64 = 0
        self.width: i64 = 0
        self.banned = vec[i64]()  # until when one vertex may not be put before another
        self.setups = vec[i64]()  # likewise by pair; empty if there are none

    def pair(self, first: Vertex, second: Vertex) -> i64:
        return first.number * self.width + second.number

    def setup(self, first: i64, second: i64) -> i64:
        """Between two vertices, by their numbers."""
        return self.setups[first * self.width + second] if len(self.setups) else i64(0)

    def free_from(self, place: i64, number: i64) -> i64:
        """When the vertex of this number could start at `place`."""
        if place == 0:
            return 0
        vertex = self.sequence[place - 1]
        return vertex.head + vertex.duration + self.setup(vertex.number, number)

    def tail_from(self, place: i64, number: i64) -> i64:
        """The longest path from the end of the vertex of this number, just before `place`."""
        if place == self.size:
            return 0
        vertex = self.sequence[place]
        return vertex.tail + self.setup(number, vertex.number)


@final
class Shop:
    def __init__(self, project: Project, store: Store) -> None:
        self.project = project
        self.store = store
        machines = [Machine() for _ in project.data.resources]
        vertices = [Vertex(each, machines) for each in project.operations]
        for machine in machines:
            machine.sequence = vec[Vertex]([vertices[0]] * int(machine.width))
            machine.banned = filled(machine.width * machine.width)
        self.machines = vec[Machine](machines)
        self.vertices = vec[Vertex](vertices)
        self.ranked = vec[Vertex](vertices)
        self.spare = vec[Vertex](vertices)
        self.order = vec[i64](project.order)
        self.makespan: i64 = 0
        for operation in project.operations:
            for disjunction in operation.disjunctions:
                self._read_setups(disjunction.lead.precedence)

    def aim(self, value: int) -> None:
        """Give each mode a tail, so that the latest `end + tail` is the one cost's date, shifted.

        A deadline counts as a tail that is just too long for an objective below `value`.
        """
        data = self.project.data
        modes = {x: y.operation.modes[k] for y in self.vertices for k, x in enumerate(y.berths)}
        tails, target = dict.fromkeys(modes, -FAR), 0
        for cost in data.costs:
            fixed = data.constant + sum([each.modes[0].fee for each in data.activities])
            target = clamped((value - 1 - fixed) // cost.weight)
            for piece in cost.pieces:
                for k, berth in enumerate(self.vertices[piece.activity].berths):
                    tails[berth] = max(tails[berth], piece.offsets[k] - modes[berth].duration)
        if target < FAR >> 8:
            for berth, mode in modes.items():
                late = target - int(mode.deadline + mode.duration)
                tails[berth] = max(tails[berth], late) if late > -FAR >> 8 else tails[berth]
        reached = [tail for tail in tails.values() if tail > -FAR >> 1]
        shortest = max(min(reached, default=0), max(reached, default=0) - (FAR >> 8))
        for berth, tail in tails.items():
            berth.tail = max(0, tail - shortest)

    def load(self, priorities: vec[i64]) -> None:
        """Sequence the operations, in the modes that they have."""
        insertion_sort(self.order, priorities, len(self.order))
        for machine in self.machines:
            machine.size = 0
        for rank in range(len(self.order)):
            vertex = self.ranked[rank] = self.vertices[self.order[rank]]
            vertex.rank = rank
            self._seat(vertex, vertex.berths[vertex.operation.choice].machine.size)
        self.measure(0, len(self.vertices) - 1)

    def measure(self, first: i64, last: i64) -> None:
        """Recompute the heads from rank `first` on, and the tails up to rank `last`."""
        ranked, vertices = self.ranked, self.vertices
        self.store.spend(100 + 3 * (len(ranked) + last - first))
        for rank in range(first, len(ranked)):
            vertex = ranked[rank]
            head = vertex.operation.release
            for edge in vertex.operation.before:
                head = max(head, vertices[edge.first.index].head + edge.first.duration + edge.gap)
            vertex.job_head = head
            vertex.head = max(head, vertex.machine.free_from(vertex.place, vertex.number))
        for rank in range(last, -1, -1):
            vertex = ranked[rank]
            tail = vertex.berth.tail
            for edge in vertex.operation.after:
                tail = max(tail, vertices[edge.second.index].tail + edge.gap)
            vertex.job_tail = tail
            vertex.tail = vertex.duration + max(
                tail, vertex.machine.tail_from(vertex.place + 1, vertex.number)
            )
        makespan: i64 = 0
        for vertex in ranked:
            makespan = max(makespan, vertex.head + vertex.tail)
        self.makespan = makespan

    def slide(self, mover: Vertex, target: i64) -> None:
        """Move a vertex to another place on its machine."""
        sequence = mover.machine.sequence
        shift: i64 = 1 if mover.place < target else -1
        here, there = mover.rank, sequence[target].rank
        while mover.place != target:
            other = sequence[mover.place + shift]
            mover.place, other.place = other.place, mover.place
            sequence[mover.place], sequence[other.place] = mover, other
        self._rerank(here, there, shift)
        self.measure(min(here, there), max(here, there))

    def transfer(self, mover: Vertex, choice: i64, target: i64) -> None:
        """Give a vertex another mode, at a place on that mode's machine which makes no cycle."""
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
        self.measure(0, len(self.vertices) - 1)

    def _seat(self, vertex: Vertex, target: i64) -> None:
        berth = vertex.berth = vertex.berths[vertex.operation.choice]
        machine = vertex.machine = berth.machine
        vertex.number, vertex.duration = berth.number, vertex.operation.duration
        for place in range(machine.size, target, -1):
            machine.sequence[place] = machine.sequence[place - 1]
            machine.sequence[place].place = place
        machine.sequence[target], vertex.place = vertex, target
        machine.size += 1

    def _rerank(self, here: i64, there: i64, shift: i64) -> None:
        """Carry the vertex at rank `here`, and all that must follow it, past rank `there`."""
        ranked, spare = self.ranked, self.spare
        carried: i64 = 0
        rank = free = here
        while rank != there + shift:
            vertex = ranked[rank]
            if rank == here or self._follows_marked(vertex, shift):
                vertex.marked, spare[carried] = True, vertex
                carried += 1
            else:
                vertex.rank, ranked[free] = free, vertex
                free += shift
            rank += shift
        for k in range(carried):
            vertex = spare[k]
            vertex.marked, vertex.rank, ranked[free] = False, free, vertex
            free += shift

    def _follows_marked(self, vertex: Vertex, shift: i64) -> bool:
        for edge in vertex.operation.before if shift > 0 else vertex.operation.after:
            if self.vertices[edge.first.index if shift > 0 else edge.second.index].marked:
                return True
        machine, place = vertex.machine, vertex.place - shift
        return 0 <= place < machine.size and machine.sequence[place].marked

    def _read_setups(self, lead: Precedence) -> None:
        first, second = self.vertices[lead.before], self.vertices[lead.after]
        for i, own in enumerate(first.berths):
            for j, other in enumerate(second.berths):
                machine = own.machine
                setup = lead.leaving[i] + lead.arriving[j] - first.operation.modes[i].duration
                if machine is other.machine and setup > 0:
                    if len(machine.setups) == 0:
                        machine.setups = filled(machine.width * machine.width)
                    pair = own.number * machine.width + other.number
                    machine.setups[pair] = max(machine.setups[pair], setup)
