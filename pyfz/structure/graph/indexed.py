"""The nodes of the globals that keep an index of their arguments, other than loads."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.structure.graph.evaluator import Evaluator
from pyfz.structure.graph.nodes import Inputs, Node

WIDEST_COUNT: Final = 100_000  # values, that are counted in an array


class Indexed(Node):
    """Its arguments come in groups of `width`. `sync` brings the index in line with one group.

    A move is undone by calling that again, for the groups that the move has changed.
    """

    def __init__(self, items: list[Node], width: int, low: int, high: int) -> None:
        super().__init__(low, high)
        groups = len(items) // width
        self.items = vec[Node](items)
        self.width: i64 = width
        self.changed = vec[i64](list(range(groups)))  # in this move
        self.changes: i64 = groups
        self.marks = filled(groups)  # the last move in which each has changed
        self.noticed: i64 = 1  # the last move in which any has

    def inputs(self) -> Inputs:
        return [(item, 0) for item in self.items]

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        self.mark(place if self.width == 1 else place // self.width, evaluator)

    def mark(self, group: i64, evaluator: Evaluator) -> None:
        stamp = evaluator.stamp
        if self.noticed != stamp:
            self.noticed, self.changes = stamp, 0
        if self.marks[group] != stamp:
            self.marks[group], self.changed[self.changes] = stamp, group
            self.changes += 1
        evaluator.enqueue(self)

    def compute(self, evaluator: Evaluator) -> i64:
        if self.stamp != evaluator.stamp:
            evaluator.save(self)
            evaluator.restore_later(self)
        for k in range(self.changes):
            self.total += self.sync(self.changed[k], evaluator)
        return self.total

    def restore(self, evaluator: Evaluator) -> None:
        for k in range(self.changes):
            self.sync(self.changed[k], evaluator)

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        """Returns the change of the node's value."""
        raise NotImplementedError


@final
class Distinct(Indexed):
    """How many different values the items have. Cost: O(1) for each that changes."""

    def __init__(self, items: list[Node]) -> None:
        super().__init__(items, 1, min(1, len(items)), len(items))
        self.first: i64 = min([int(x.low) for x in items], default=0)
        span = max([int(x.high) for x in items], default=0) - int(self.first) + 1
        self.counts = filled(span + 1 if span <= WIDEST_COUNT else 0)
        self.sparse: dict[int, int] = {}  # the counts, where the values are too many
        self.seen = filled(len(items), self.first - 1)
        self.count(self.first - 1, len(items) + 1)

    def count(self, value: i64, change: i64) -> i64:
        """Change the count of a value, and return it."""
        if len(self.counts):
            self.counts[value - self.first + 1] += change
            return self.counts[value - self.first + 1]
        count = self.sparse.pop(value, 0) + change
        if count:
            self.sparse[value] = count
        return count

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        old, value = self.seen[group], self.items[group].value
        self.seen[group] = value
        lost: i64 = 1 if self.count(old, -1) == 0 else 0
        return (1 if self.count(value, 1) == 1 else 0) - lost


@final
class Mismatch(Indexed):
    """How many items differ from the nearest row of a table. Cost: O(rows) for each that moves."""

    def __init__(self, items: list[Node], cells: list[int]) -> None:
        super().__init__(items, 1, 0, len(items))
        self.cells = vec[i64](cells)
        self.seen = vec[i64]([min([int(x.low), *cells]) - 1 for x in items])
        self.misses = filled(len(cells) // len(items), len(items))  # of each row
        self.total = len(items)

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        cells, misses, width = self.cells, self.misses, len(self.items)
        old, value, fewest = self.seen[group], self.items[group].value, width
        self.seen[group] = value
        for row in range(len(misses)):
            cell = cells[row * width + group]
            misses[row] += (1 if cell == old else 0) - (1 if cell == value else 0)
            fewest = min(fewest, misses[row])
        evaluator.steps += 2 * len(misses)
        return fewest - self.total


@final
class Overlap(Indexed):
    """How far rectangles must move to part, over all pairs. Cost: O(n) for each that changes.

    A group is x, y, a width and a height. Unless `strict`, a rectangle with no area fits anywhere.
    """

    def __init__(self, items: list[Node], strict: bool, high: int) -> None:
        super().__init__(items, 4, 0, high)
        self.strict = strict
        self.edges = filled(len(items))  # left, bottom, right and top
        self.is_solid = filled(len(items) // 4)

    def depth(self, one: i64, other: i64) -> i64:
        """How far two of them overlap, the shortest way out."""
        edges, a, b = self.edges, 4 * one, 4 * other
        across = min(edges[a + 2] - edges[b], edges[b + 2] - edges[a])
        if across <= 0 or one == other or not (self.is_solid[one] and self.is_solid[other]):
            return 0
        return max(0, min(across, min(edges[a + 3] - edges[b + 1], edges[b + 3] - edges[a + 1])))

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        others, change = len(self.is_solid), i64(0)
        for other in range(others):
            change -= self.depth(group, other)
        self._read(group)
        for other in range(others):
            change += self.depth(group, other)
        evaluator.steps += 4 * others
        return change

    def restore(self, evaluator: Evaluator) -> None:
        for k in range(self.changes):
            self._read(self.changed[k])

    def _read(self, group: i64) -> None:
        items, edges, own = self.items, self.edges, 4 * group
        for axis in range(2):
            edges[own + axis] = items[own + axis].value
            edges[own + axis + 2] = items[own + axis].value + items[own + axis + 2].value
        has_area = items[own + 2].value != 0 and items[own + 3].value != 0
        self.is_solid[group] = 1 if self.strict or has_area else 0


@final
class Strays(Node):
    """How many nodes of a circuit are off its tour. Cost: O(n), or nothing once it `is_kept`.

    Unless the tour is `whole`, a node that is its own successor does not count.
    """

    def __init__(self, successors: list[Node], first: int, whole: bool) -> None:
        super().__init__(0, len(successors) + 1)
        self.successors = vec[Node](successors)
        self.first: i64 = first
        self.whole = whole
        self.is_kept = False  # by the moves themselves

    def inputs(self) -> Inputs:
        return [(each, 0) for each in self.successors]

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        if not self.is_kept:
            evaluator.enqueue(self)

    def after(self, node: i64) -> i64:
        return self.successors[node].value - self.first

    def compute(self, evaluator: Evaluator) -> i64:
        size, wanted, start = len(self.successors), i64(0), i64(0)
        evaluator.steps += 3 * size
        for node in range(size):
            if self.whole or self.after(node) != node:
                start, wanted = node, wanted + 1
        node = start
        for length in range(1, wanted + 1):
            following = self.after(node)
            if following == node or not 0 <= following < size:
                break
            node = following
            if node == start:
                return wanted - length
        return wanted
