"""The nodes for maxima, arithmetic and lookups in arrays of variables."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.structure.graph.evaluator import NONE, Evaluator
from pyfz.structure.graph.nodes import Inputs, Node

TIMES: Final = 0
QUOTIENT: Final = 1
REMAINDER: Final = 2
POWER: Final = 3


@final
class Extremum(Node):
    """The greatest item if `sign` is 1, and the least if it is -1. `total` is that item's place.

    The items are scanned only when that one changes, or another passes it.
    """

    def __init__(self, items: list[Node], sign: int) -> None:
        lows, highs = [int(x.low) for x in items], [int(x.high) for x in items]
        if sign > 0:
            super().__init__(max(lows), max(highs))
        else:
            super().__init__(min(lows), min(highs))
        self.items = vec[Node](items)
        self.sign: i64 = sign
        self.floor: i64 = -LIMIT  # a maximum is at least this

    def inputs(self) -> Inputs:
        return [(item, 1) for item in self.items]

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        if place == self.total or self.sign * (self.items[place].value - self.value) > 0:
            evaluator.enqueue(self)

    def compute(self, evaluator: Evaluator) -> i64:
        items, sign = self.items, self.sign
        best, most = i64(0), sign * items[0].value
        for k in range(1, len(items)):
            if sign * items[k].value > most:
                best, most = k, sign * items[k].value
        evaluator.save(self)
        evaluator.steps += len(items)
        self.total = best
        return max(self.floor, sign * most)


def operate(operation: i64, a: i64, b: i64) -> i64:
    """As MiniZinc does it, and 0 where it is undefined."""
    if operation == TIMES:
        return a * b
    if operation == POWER:
        if -1 <= a <= 1:
            return 1 if b == 0 else a if b & 1 else a * a
        power: i64 = 1 if b >= 0 else 0
        for _ in range(b):
            power *= a
        return power
    if b == 0:
        return 0
    quotient = a // b if (a < 0) == (b < 0) else -(-a // b)
    return quotient if operation == QUOTIENT else a - b * quotient


@final
class Operation(Node):
    def __init__(self, operation: i64, left: Node, right: Node, low: int, high: int) -> None:
        super().__init__(low, high)
        self.operation = operation
        self.left = left
        self.right = right

    def inputs(self) -> Inputs:
        left, right = self.left, self.right
        is_rising = self.operation <= QUOTIENT and left.low >= 0 and right.low >= self.operation
        slope = int(is_rising)
        return [(left, slope), (right, slope if self.operation == TIMES else -slope)]

    def compute(self, evaluator: Evaluator) -> i64:
        return operate(self.operation, self.left.value, self.right.value)


@final
class Array(Node):
    """Items that elements read. It tells only those elements that point at an item that changes."""

    def __init__(self, items: list[Node]) -> None:
        super().__init__(min([int(x.low) for x in items]), max([int(x.high) for x in items]))
        self.items = vec[Node](items)
        self.readers = vec[Element]()
        self.firsts = filled(len(items), NONE)  # of the readers of each item, as a linked list

    def inputs(self) -> Inputs:
        return [(item, 1) for item in self.items]

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        number = self.firsts[place]
        while number != NONE:
            reader = self.readers[number]
            evaluator.enqueue(reader)
            number = reader.after


@final
class Element(Node):
    """The item at `selector + offset`, counted from 0, or the nearest. `total` is that place."""

    def __init__(self, selector: Node, offset: int, array: Array) -> None:
        super().__init__(int(array.low), int(array.high))
        self.selector = selector
        self.offset: i64 = offset
        self.array = array
        self.number: i64 = NONE  # among the array's readers
        self.place: i64 = NONE  # in whose list it is
        self.before: i64 = NONE
        self.after: i64 = NONE
        self.moved: i64 = 0  # the last move in which it changed lists

    def inputs(self) -> Inputs:
        return [(self.selector, 0), (self.array, 1)]

    def attach(self) -> None:
        array = self.array
        self.selector.report_to(self, 0)
        self.number, array.readers = len(array.readers), append(array.readers, self)

    def compute(self, evaluator: Evaluator) -> i64:
        items = self.array.items
        place = max(0, min(self.selector.value + self.offset, len(items) - 1))
        if place != self.place:
            evaluator.save(self)
            if self.moved != evaluator.stamp:
                self.moved = evaluator.stamp
                evaluator.restore_later(self)
            evaluator.steps += 10
            self.total = place
            self.restore(evaluator)
        return items[place].value

    def restore(self, evaluator: Evaluator) -> None:
        firsts, readers = self.array.firsts, self.array.readers
        if self.before != NONE:
            readers[self.before].after = self.after
        elif self.place != NONE:
            firsts[self.place] = self.after
        if self.after != NONE:
            readers[self.after].before = self.before
        self.place, self.before, self.after = self.total, NONE, firsts[self.total]
        firsts[self.place] = self.number
        if self.after != NONE:
            readers[self.after].before = self.number
