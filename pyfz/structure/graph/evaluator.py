"""Bringing the graph's values up to date after a move, and taking the move back."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.structure.graph.nodes import IDLE, Comparisons, Entries, Node, Row, Sum

NONE: Final = -1


@final
class Evaluator:
    """A move calls `assign` for its decisions, then `propagate`, and then `keep` or `undo`.

    Nodes are computed level by level, so each at most once. Sums are updated by differences, and
    rows at once, since nothing reads them. The cost is that of the nodes whose inputs change.
    """

    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = vec[Node](nodes)
        self.depth: i64 = max([int(node.level) for node in nodes], default=0) + 1
        self.heads = filled(self.depth, NONE)  # of the queue of each level
        self.lowest: i64 = 0  # no lower level has a node waiting
        self.waiting: i64 = 0
        self.stamp: i64 = 1  # the number of the move
        self.touched = filled(len(nodes))
        self.touches: i64 = 0
        self.to_restore = vec[Node](nodes)
        self.restores: i64 = 0
        self.worsened = vec[Row]()  # the rows whose violation grew, in order, some more than once
        self.worsenings: i64 = 0
        self.penalty = 0.0  # what the move has added to the weighted violations
        self.violated: i64 = 0  # how many constraints are
        self.old_violated: i64 = 0
        self.steps: i64 = 0

    def assign(self, node: Node, value: i64) -> None:
        old = node.value
        if value == old:
            return
        self.save(node)
        node.value = value
        self.steps += 4 + 3 * len(node.feeds)
        for term in node.feeds:
            self.add(term.target, term.weight * (value - old))
        if node.has_more:
            self._tell_others(node, old, value)

    def add(self, target: Sum, amount: i64) -> None:
        self.save(target)
        target.total = total = target.total + amount
        if not isinstance(target, Row):
            self.enqueue(target)
        elif total > target.most or total < target.least or target.value:
            self._judge(target)

    def save(self, node: Node) -> None:
        if node.stamp != self.stamp:
            node.stamp, node.old_value, node.old_total = self.stamp, node.value, node.total
            self.touched[self.touches] = node.index
            self.touches += 1

    def restore_later(self, node: Node) -> None:
        """For a node with more state than its total. It may ask once in a move."""
        self.to_restore[self.restores] = node
        self.restores += 1

    def enqueue(self, node: Node) -> None:
        if node.next == IDLE:
            level = node.level
            node.next, self.heads[level] = self.heads[level], node.index
            if level < self.lowest or self.waiting == 0:
                self.lowest = level
            self.waiting += 1

    def propagate(self, depth: i64) -> None:
        """Compute the waiting nodes of the first `depth` levels."""
        while self.waiting and self.lowest < depth:
            index = self.heads[self.lowest]
            if index == NONE:
                self.lowest += 1
                self.steps += self.lowest & 1
                continue
            node = self.nodes[index]
            self.heads[self.lowest], node.next = node.next, IDLE
            self.waiting -= 1
            self.steps += 3
            self.assign(node, node.compute(self))

    def keep(self) -> None:
        self.stamp += 1
        self.touches = self.restores = self.worsenings = 0
        self.penalty, self.old_violated = 0.0, self.violated

    def undo(self) -> None:
        self.clear_queue()
        for k in range(self.touches):
            node = self.nodes[self.touched[k]]
            node.value, node.total = node.old_value, node.old_total
        for k in range(self.restores):
            self.to_restore[k].restore(self)
        self.violated = self.old_violated
        self.keep()

    def clear_queue(self) -> None:
        while self.waiting:
            index = self.heads[self.lowest]
            if index == NONE:
                self.lowest += 1
                continue
            node = self.nodes[index]
            self.heads[self.lowest], node.next = node.next, IDLE
            self.waiting -= 1

    def worsen(self, row: Row) -> None:
        if self.worsenings == len(self.worsened):
            self.worsened = append(self.worsened, row)
        self.worsened[self.worsenings] = row
        self.worsenings += 1

    def _judge(self, row: Row) -> None:
        old = row.value
        row.value = value = row.compute(self)
        self.penalty += row.weight * float(value - old)
        if value > old:
            self.violated += 0 if old else 1
            self.worsen(row)
        elif old and not value:
            self.violated -= 1

    def _tell_others(self, node: Node, old: i64, value: i64) -> None:
        self.steps += 4 * (len(node.lookups) + len(node.links))
        for link in node.links:
            link.reader.notice(link.place, self)
        for term in node.lookups:
            change = term.at(value) - term.at(old)
            if change:
                self.add(term.target, change)
        if node.comparisons is not None:
            self._compare(node.comparisons, min(old, value), max(old, value))
        steps, spikes = node.steps, node.spikes
        if steps is not None:
            first, last = steps.count_up_to(old), steps.count_up_to(value)
            self._enter(steps, min(first, last), max(first, last), 1 if last > first else -1)
        if spikes is not None:
            self._enter(spikes, spikes.count_up_to(value - 1), spikes.count_up_to(value), 1)
            self._enter(spikes, spikes.count_up_to(old - 1), spikes.count_up_to(old), -1)

    def _compare(self, comparisons: Comparisons, low: i64, high: i64) -> None:
        """Wake those that have a limit between two values of their node."""
        others, limits = comparisons.others, comparisons.limits
        self.steps += len(others)
        for k in range(len(others)):
            other = others[k].value
            first, last = other + limits[2 * k], other + limits[2 * k + 1]
            if ((first - low - 1) | (high - first)) & ((last - low) | (high - last - 1)) >= 0:
                self.enqueue(comparisons.nodes[k])

    def _enter(self, entries: Entries, first: i64, stop: i64, sign: i64) -> None:
        self.steps += 6 + 3 * (stop - first)
        for k in range(first, stop):
            self.add(entries.targets[k], sign * entries.amounts[k])
