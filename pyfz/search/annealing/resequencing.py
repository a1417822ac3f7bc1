"""The move that changes the order of the tasks on machines with setups."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled, ranges_of
from pyfz.search.annealing.jobs import present_value
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move, room
from pyfz.search.annealing.orders import LENIENCE
from pyfz.structure.graph.algebra import opened
from pyfz.structure.graph.expressions import points_of
from pyfz.structure.graph.nodes import Decision, Node, Part
from pyfz.structure.graph.setups import SetupMachine

NOWHERE: Final = -1
FARTHEST: Final = 16  # places, that a stretch moves along a machine


@final
class Lane:
    """A machine, with the job of each of its tasks, and how a job is put on it."""

    def __init__(self, machine: SetupMachine, numbers: dict[Node, int], costs: list[Part]) -> None:
        """`numbers` has each job's, by its start."""
        self.machine = machine
        self.weight: i64 = sum([a for x, a, table in costs if x is machine.bill and table is None])
        self.jobs = vec[i64]([numbers.get(box.start, NOWHERE) for box in machine.boxes])
        self.tasks = filled(len(numbers), NOWHERE)  # of each job
        self.choices = vec[Decision | None]()  # of each task: what its presence follows from,
        self.values = vec[vec[i64]]()  # and the values of that which make it present
        for task, box in enumerate(machine.boxes):
            presence = opened(box.use, 2)
            points = points_of(presence.parts)
            choice = presence.parts[0][0] if points else None
            is_on = presence.column(points)
            values = [x for k, x in enumerate(points) if is_on[k]]
            is_free = isinstance(choice, Decision) and choice.leader is None and bool(values)
            self.choices = append(
                self.choices, choice if isinstance(choice, Decision) and is_free else None
            )
            self.values = append(self.values, vec[i64](values))
            if self.jobs[task] != NOWHERE and box.use.high:
                self.tasks[self.jobs[task]] = task


@final
class Shop:
    """All the machines with setups. A job is a start, which may be on several of them."""

    def __init__(
        self, machines: list[SetupMachine], free: set[Decision], costs: list[Part]
    ) -> None:
        starts = dict.fromkeys([x.start for each in machines for x in each.boxes if x.use.high])
        self.starts = vec[Decision]([x for x in starts if isinstance(x, Decision) and x in free])
        numbers: dict[Node, int] = {x: k for k, x in enumerate(self.starts)}
        lanes = [Lane(each, numbers, costs) for each in machines]
        self.lanes = vec[vec[Lane]](  # of each job
            [vec[Lane]([x for x in lanes if x.tasks[k] != NOWHERE]) for k in range(len(numbers))]
        )
        self.longest = max([len(each.boxes) for each in machines], default=0)

    def allocations(self) -> list[Decision]:
        """The decisions that do nothing but put one job on one of its machines."""
        found: dict[Decision, list[int]] = {}
        for job in range(len(self.lanes)):
            for lane in self.lanes[job]:
                choice, values = lane.choices[lane.tasks[job]], lane.values[lane.tasks[job]]
                if choice is not None:
                    found.setdefault(choice, []).append(int(values[0]))
        return [
            x
            for x, own in found.items()
            if len(set(own)) == len(own) and ranges_of(own) == x.ranges()
        ]


@final
class Patch:
    """Tasks that are to lie between two others on a lane, in the place of those that do now."""

    def __init__(self, lane: Lane, size: i64) -> None:
        self.lane = lane
        self.before: i64 = 0
        self.beyond: i64 = 0
        self.tasks = filled(size)
        self.size: i64 = 0

    def begin(self, lane: Lane, first: i64, beyond: i64) -> None:
        self.lane, self.before, self.beyond, self.size = lane, lane.machine.before[first], beyond, 0

    def take(self, source: Lane, task: i64, stop: i64) -> bool:
        """Add a stretch of some lane. False if one of its tasks cannot come to this one."""
        lane = self.lane
        while task != stop:
            own, job, choice = task, source.jobs[task], source.choices[task]
            if source is not lane:
                own = i64(NOWHERE) if job == NOWHERE else lane.tasks[job]
                if own == NOWHERE or choice is None or lane.choices[own] is not choice:
                    return False
                if lane.machine.is_on[own]:
                    return False
            self.tasks[self.size], task = own, source.machine.after[task]
            self.size += 1
        return True

    def rise(self) -> i64:
        """Of the objective, by the prices of the setups alone."""
        machine, last, price = self.lane.machine, self.before, i64(0)
        for k in range(self.size + 1):
            task = self.tasks[k] if k < self.size else self.beyond
            price, last = price + machine.price(last, task), task
        last = self.before
        while True:
            task = machine.after[last]
            price, last = price - machine.price(last, task), task
            if task == self.beyond:
                return self.lane.weight * price


@final
class Resequence(Move):
    """A stretch of tasks goes elsewhere, or changes places with another (Or-opt, cross-exchange).

    It is `Relink` for machines whose order follows from the starts, and `pulls` means the same.
    """

    def __init__(self, mender: Mender, share: float, shop: Shop, swaps: bool, pulls: int) -> None:
        super().__init__(mender, share)
        self.is_long = True
        self.temperature = 0.0
        self.shop = shop
        self.swaps = swaps
        self.pulls: i64 = pulls
        self.home = Patch(shop.lanes[0][0], shop.longest)
        self.away = Patch(shop.lanes[0][0], shop.longest)

    def prepare(self, temperature: float) -> None:
        self.temperature = temperature

    def propose(self) -> bool:
        dice, home, away, evaluator = self.dice, self.home, self.away, self.mender.evaluator
        job = dice.below(len(self.shop.lanes))
        lanes = self.shop.lanes[job]
        turn = dice.below(len(lanes))
        source, target = lanes[turn], lanes[dice.below(len(lanes))]
        for k in range(len(lanes)):
            if source.machine.is_on[source.tasks[job]] == 0:
                source = lanes[(turn + k) % len(lanes)]
        one = source.tasks[job]
        if source.machine.is_on[one] == 0:
            return False
        evaluator.steps += 60
        other = self._partner(source.machine, one, target.machine)
        if not self._exchange(source, one, target, other):
            return False
        rise = home.rise() + (i64(0) if source is target else away.rise())
        evaluator.steps += 8 * (home.size + away.size)
        if (
            rise > 0
            and evaluator.violated == 0
            and (float(rise) > dice.allowance(LENIENCE * self.temperature))
        ):
            self.mender.spared += 1
            return False
        self.mender.is_forwards = self.pulls > 0
        return self._lay(home) and (source is target or self._lay(away))

    def _partner(self, source: SetupMachine, one: i64, target: SetupMachine) -> i64:
        """A task that starts at about the same time, or the ring for a machine's end."""
        other, dice = one, self.dice
        if target is not source:
            other = target.after[target.ring]
            while other != target.ring and target.ends[other] <= source.begins[one]:
                other = target.after[other]
                self.mender.evaluator.steps += 2
            if dice.below(4) == 0:
                return other
        distance = dice.any_scale(FARTHEST if dice.below(4) else 4)
        for _ in range(distance):
            other = other if other == target.ring else target.after[other]
        for _ in range(-distance):
            other = other if target.before[other] == target.ring else target.before[other]
        return other

    def _exchange(self, source: Lane, one: i64, target: Lane, other: i64) -> bool:
        """Fill in the patches for a stretch from `one`, and for one from `other` or none."""
        home, away, machine = self.home, self.away, source.machine
        dice = self.dice
        reach, by_batch = len(machine.boxes) if dice.below(16) == 0 else i64(0), dice.below(4) == 0
        if by_batch:
            one, other = _batch_of(machine, one), _batch_of(target.machine, other)
        barrier = one if source is target else i64(NOWHERE)
        stop = self._stop(machine, one, other if source is target else barrier, reach, by_batch)
        end = other
        if self.swaps and stop != machine.ring and dice.below(2):
            length = machine.begins[stop] - machine.begins[one]
            end = self._stop_after(target.machine, other, barrier, length)
        elif self.swaps:
            end = self._stop(target.machine, other, barrier, reach, by_batch)
        away.size = 0
        if source is not target:
            home.begin(source, one, stop)
            away.begin(target, other, end)
            return home.take(target, other, end) and away.take(source, one, stop)
        if other == one or (other == stop and end == other):
            return False
        if other != machine.ring and machine.is_later(one, other):
            one, stop, other, end = other, end, one, stop
        home.begin(source, one, end)
        return (
            home.take(source, other, end)
            and home.take(source, stop, other)
            and home.take(source, one, stop)
        )

    def _stop(
        self, machine: SetupMachine, task: i64, barrier: i64, reach: i64, by_batch: bool
    ) -> i64:
        """The task after a stretch of so many tasks or batches, or of a few, but no barrier."""
        dice = self.dice
        left = reach or 1 + dice.below(2) * dice.below(2 if by_batch else 4)
        while left and task != machine.ring and task != barrier:
            following = machine.after[task]
            left -= 0 if by_batch and machine.is_free(task, following) else 1
            task = following
        return task

    def _stop_after(self, machine: SetupMachine, first: i64, barrier: i64, length: i64) -> i64:
        """The same, for the stretch that takes most nearly so long. Then few others must move."""
        task = first
        while task != machine.ring and task != barrier:
            middle = (machine.begins[task] + machine.ends[task]) >> 1
            if task != first and middle - machine.begins[first] > length:
                break
            task = machine.after[task]
        return task

    def _lay(self, patch: Patch) -> bool:
        """Give the patch's tasks their machine and dates, and push or pull those that follow."""
        lane, evaluator = patch.lane, self.mender.evaluator
        machine, last, place = lane.machine, patch.before, i64(0)
        end = -LIMIT if last == machine.ring else machine.ends[last]
        displaced = machine.after[last]
        task = patch.tasks[0] if patch.size else patch.beyond
        while task != machine.ring:
            box, job, choice = machine.boxes[task], lane.jobs[task], lane.choices[task]
            if choice is not None and machine.is_on[task] == 0:
                values = lane.values[task]
                self.mender.pin(choice, values[self.dice.below(len(values))])
            ready = end if last == machine.ring else end + machine.setups.time(last, task)
            begin = old = box.start.value + box.offset
            if job != NOWHERE:
                start = self.shop.starts[job]
                if place < (patch.size + self.pulls if self.pulls > 1 else patch.size * self.pulls):
                    begin -= max(0, room(start, -1))
                elif place < patch.size and displaced != machine.ring:
                    begin = min(begin, machine.begins[displaced])
                evaluator.assign(start, start.nearest(max(begin, ready) - box.offset, 1))
                begin = start.value + box.offset
            evaluator.steps += 12
            if begin < ready or (begin == old and place >= patch.size):
                return begin >= ready
            end, last, place = begin + present_value(box.duration), task, place + 1
            if place < patch.size:
                task = patch.tasks[place]
            else:
                task = patch.beyond if place == patch.size else machine.after[task]
        return True


def _batch_of(machine: SetupMachine, task: i64) -> i64:
    """The first of the tasks around this one that follow each other with no setup."""
    while machine.is_free(machine.before[task], task):
        task = machine.before[task]
    return task
