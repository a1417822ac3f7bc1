"""The nodes for a machine with setups."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.planning.setups import Changes
from pyfz.structure.graph.evaluator import Evaluator
from pyfz.structure.graph.indexed import Indexed
from pyfz.structure.graph.loads import Box
from pyfz.structure.graph.nodes import Inputs, Node


@final
class SetupMachine(Indexed):
    """By how much its tasks start too soon after the one before, in all.

    Those whose use is 1 form a ring in order of start, which is closed by one more item, `ring`.
    Cost: for each task that changes, the tasks that it passes.
    """

    def __init__(self, boxes: list[Box], changes: Changes, high: int) -> None:
        super().__init__(
            [x for box in boxes for x in (box.start, box.duration, box.use)], 3, 0, high
        )
        size = len(boxes)
        self.boxes = vec[Box](boxes)
        self.setups = changes
        self.ring: i64 = size
        self.after = filled(size + 1, size)
        self.before = filled(size + 1, size)
        self.is_on = filled(size)
        self.begins = filled(size)
        self.ends = filled(size)
        self.paid: i64 = 0
        self.bill: Bill | None = None

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        task = place // 3
        if self.is_on[task] or place == 3 * task + 2:
            self.mark(task, evaluator)

    def compute(self, evaluator: Evaluator) -> i64:
        value, bill = super().compute(evaluator), self.bill
        if bill is not None and bill.index >= 0 and bill.value != self.paid and evaluator.stamp > 1:
            evaluator.enqueue(bill)
        return value

    def shortfall(self, first: i64, second: i64) -> i64:
        if first == self.ring or second == self.ring:
            return 0
        return max(0, self.ends[first] + self.setups.time(first, second) - self.begins[second])

    def price(self, first: i64, second: i64) -> i64:
        if first == self.ring or second == self.ring:
            return 0
        return self.setups.price(first, second)

    def is_free(self, first: i64, second: i64) -> bool:
        """Whether both are tasks, and the change between them takes neither time nor money."""
        if first == self.ring or second == self.ring:
            return False
        return self.setups.time(first, second) == 0 and self.setups.price(first, second) <= 0

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        box, after, before, begins = self.boxes[group], self.after, self.before, self.begins
        change, left = i64(0), before[self.ring]
        evaluator.steps += 25
        if self.is_on[group]:
            left, right = before[group], after[group]
            after[left], before[right] = right, left
            change -= self._insertion(left, group, right, -1)
        self.is_on[group] = box.use.value
        if self.is_on[group]:
            begins[group] = begin = box.start.value + box.offset
            self.ends[group] = begin + box.duration.value
            while left != self.ring and self.is_later(left, group):
                left = before[left]
                evaluator.steps += 2
            while after[left] != self.ring and self.is_later(group, after[left]):
                left = after[left]
                evaluator.steps += 2
            right = after[left]
            after[left], before[group], after[group], before[right] = group, left, right, group
            change += self._insertion(left, group, right, 1)
        return change

    def is_later(self, one: i64, other: i64) -> bool:
        gap = self.begins[one] - self.begins[other]
        return gap > 0 or (gap == 0 and one > other)

    def _insertion(self, left: i64, task: i64, right: i64, sign: i64) -> i64:
        """What a task between two others adds to the value. It is paid for, or with -1 refunded."""
        price = self.price(left, task) + self.price(task, right) - self.price(left, right)
        self.paid += sign * price
        return (
            self.shortfall(left, task) + self.shortfall(task, right) - self.shortfall(left, right)
        )


@final
class Bill(Node):
    """The prices of a machine's setups."""

    def __init__(self, machine: SetupMachine) -> None:
        prices, count = [0] + [int(x) for x in machine.setups.prices], len(machine.boxes) - 1
        super().__init__(count * min(prices), count * max(prices))
        self.machine = machine
        machine.bill = self

    def inputs(self) -> Inputs:
        return [(self.machine, 0)]

    def compute(self, evaluator: Evaluator) -> i64:
        return self.machine.paid
