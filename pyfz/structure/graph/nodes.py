"""The nodes that every graph has: decisions, sums, rows and comparisons."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, Ranges
from pyfz.propagators.scheduling.order import count_up_to
from pyfz.structure.graph.tables import FEW_PIECES, Table

if TYPE_CHECKING:
    from pyfz.structure.graph.evaluator import Evaluator

IDLE: Final = -2  # a node's place in the queue, while it is not in it

Inputs = list[tuple["Node", int]]
"""Each with a slope: 1 or -1 if the reader rises or falls with it, and 0 if it may do both."""


class Node:
    """A value, which lies within `low..high` whatever the decisions are. A plain one is constant.

    `total` is a number that a node may keep for itself. Undoing a move restores it with the value.
    """

    def __init__(self, low: int, high: int) -> None:
        self.value: i64 = low
        self.total: i64 = 0
        self.stamp: i64 = 0  # the move in which the old ones were saved
        self.old_value: i64 = 0
        self.old_total: i64 = 0
        self.next: i64 = IDLE
        self.level: i64 = 0  # above that of its inputs
        self.index: i64 = -1  # in the graph
        self.feeds = vec[Term]()  # the terms that multiply it
        self.has_more = False  # it has one of the next five kinds of reader
        self.lookups = vec[Term]()  # the terms that look it up in a table of many pieces
        self.steps: Entries | None = None  # where it changes the tables of few pieces
        self.spikes: Entries | None = None
        self.comparisons: Comparisons | None = None
        self.links = vec[Link]()
        self.low: i64 = low
        self.high: i64 = high
        self.grain = abs(low) if low == high else 1  # every value is a multiple of it

    def inputs(self) -> Inputs:
        return []

    def attach(self) -> None:
        """Have the inputs report their changes. They have their values by now."""
        for place, (node, _) in enumerate(self.inputs()):
            node.report_to(self, place)

    def report_to(self, reader: Node, place: i64) -> None:
        if self.low < self.high:
            self.links, self.has_more = append(self.links, Link(reader, place)), True

    def close(self) -> None:
        """All its readers have attached themselves."""
        for entries in (self.steps, self.spikes):
            if entries is not None:
                entries.sort()

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        """The input at that place has changed."""
        evaluator.enqueue(self)

    def compute(self, evaluator: Evaluator) -> i64:
        return self.value

    def restore(self, evaluator: Evaluator) -> None:
        """A node that has asked for it is called after a move is undone."""


@final
class Link:
    def __init__(self, reader: Node, place: i64) -> None:
        self.reader = reader
        self.place = place


@final
class Decision(Node):
    """A value that search chooses, unless the decision has turned out to follow a `leader`."""

    def __init__(self, ranges: Ranges, grain: int = 1) -> None:
        super().__init__(ranges[0][0], ranges[-1][1])
        self.edges = vec[i64]()  # of its ranges, if it has several: each first value and each gap
        self.leader: Node | None = None
        self.stride: i64 = grain  # the same, as a machine integer
        self.grain = grain
        self.sources: list[int] = []  # the numbers of the constraints that its leader stands for
        self.is_date = False
        self.no_rise: i64 = 0  # the last move in which a repair may not raise it
        self.no_fall: i64 = 0
        self.confine(ranges)

    def confine(self, ranges: Ranges) -> None:
        self.low = self.value = ranges[0][0]
        self.high = ranges[-1][1]
        edges = [x for low, high in ranges for x in (low, high + 1)]
        self.edges = vec[i64](edges if len(ranges) > 1 else [])

    def ranges(self) -> Ranges:
        edges = [int(x) for x in self.edges] or [int(self.low), int(self.high) + 1]
        return [(edges[k], edges[k + 1] - 1) for k in range(0, len(edges), 2)]

    def nearest(self, value: i64, direction: i64) -> i64:
        """The first allowed value from `value` on, in that direction, or else a bound."""
        if self.stride > 1:
            value += -value % self.stride if direction > 0 else -(value % self.stride)
        value = max(self.low, min(value, self.high))
        if len(self.edges) == 0:
            return value
        passed = count_up_to(self.edges, len(self.edges), value)
        if passed & 1:
            return value
        return self.edges[passed] if direction > 0 else self.edges[passed - 1] - 1

    def allows(self, value: i64) -> bool:
        return self.nearest(value, 1) == value

    def inputs(self) -> Inputs:
        return [] if self.leader is None else [(self.leader, 1)]

    def compute(self, evaluator: Evaluator) -> i64:
        leader = self.leader
        return self.value if leader is None else max(self.low, min(leader.value, self.high))


@final
class Term:
    """`weight * node`, or `weight * table(node)`, in the sum `target`."""

    def __init__(self, node: Node, weight: int, table: Table | None, target: Sum) -> None:
        self.target = target
        self.weight: i64 = weight
        self.node = node
        self.table = table

    def at(self, value: i64) -> i64:
        table = self.table
        return self.weight * (value if table is None else table.at(value))

    def slope(self) -> int:
        return (1 if self.weight > 0 else -1) * (1 if self.table is None else self.table.slope())

    def attach(self) -> None:
        node, table = self.node, self.table
        if table is None:
            node.feeds = append(node.feeds, self)
            return
        node.has_more = True
        if len(table.values) > FEW_PIECES or node.high - node.low < FEW_PIECES:
            node.lookups = append(node.lookups, self)
        elif table.is_spike():
            node.spikes = spikes = node.spikes or Entries()
            spikes.add(self, table.steps()[:1])
        else:
            node.steps = steps = node.steps or Entries()
            steps.add(self, table.steps())


@final
class Entries:
    """What a node adds to sums at some of its values, in the order of those values.

    So a move visits only the entries that it passes, however many tables there are.
    """

    def __init__(self) -> None:
        self.values = vec[i64]()
        self.amounts = vec[i64]()
        self.targets = vec[Sum]()

    def add(self, term: Term, steps: list[tuple[int, int]]) -> None:
        for value, change in steps:
            self.values = append(self.values, value)
            self.amounts = append(self.amounts, term.weight * i64(change))
            self.targets = append(self.targets, term.target)

    def sort(self) -> None:
        order = [k for _, k in sorted([(self.values[k], k) for k in range(len(self.values))])]
        self.values = vec[i64]([self.values[k] for k in order])
        self.amounts = vec[i64]([self.amounts[k] for k in order])
        self.targets = vec[Sum]([self.targets[k] for k in order])

    def count_up_to(self, value: i64) -> i64:
        return count_up_to(self.values, len(self.values), value)


Part = tuple[Node, int, Table | None]
"""A term before it has a sum."""


class Sum(Node):
    """The greater of `floor` and a weighted sum. Its terms keep that sum in `total`."""

    def __init__(self, parts: list[Part], constant: int, low: int, high: int) -> None:
        super().__init__(low, high)
        self.floor: i64 = -LIMIT
        self.constant: i64 = constant
        self.terms = vec[Term]([Term(node, weight, table, self) for node, weight, table in parts])

    def parts(self) -> list[Part]:
        return [(term.node, int(term.weight), term.table) for term in self.terms]

    def inputs(self) -> Inputs:
        return [(term.node, term.slope()) for term in self.terms]

    def attach(self) -> None:
        self.total += self.constant
        for term in self.terms:
            self.total += term.at(term.node.value)
            term.attach()

    def compute(self, evaluator: Evaluator) -> i64:
        return max(self.total, self.floor)


@final
class Row(Sum):
    """A constraint, `least <= sum <= most`. Its value is by how much that fails."""

    def __init__(self, parts: list[Part], least: int, most: int, source: int) -> None:
        super().__init__(parts, 0, 0, LIMIT)
        self.least: i64 = least
        self.most: i64 = most
        self.weight = 1.0  # of a unit of its value, in the penalty
        self.is_listed = False  # among the rows that may be violated
        self.is_short = False  # it is evaluated before the loads and the costs
        self.is_kept = False  # no move that leaves it worse is made
        self.yielding: Term | None = None  # the one term that a repair may change, if there is one
        self.source = source  # the number of the model's constraint

    def compute(self, evaluator: Evaluator) -> i64:
        return max(0, max(self.total - self.most, self.least - self.total))


@final
class Comparison(Node):
    """1 if `least <= left - right <= most`. It is only touched when that changes."""

    def __init__(self, left: Node, right: Node, least: int, most: int) -> None:
        super().__init__(0, 1)
        self.left = left
        self.right = right
        self.least: i64 = least
        self.most: i64 = most

    def inputs(self) -> Inputs:
        slope = int(self.most == LIMIT) - int(self.least == -LIMIT)
        return [(self.left, slope), (self.right, -slope)]

    def attach(self) -> None:
        left, right = self.left, self.right
        left.comparisons, left.has_more = left.comparisons or Comparisons(), True
        right.comparisons, right.has_more = right.comparisons or Comparisons(), True
        left.comparisons.add(self, right, self.least, self.most)
        right.comparisons.add(self, left, -self.most, -self.least)

    def compute(self, evaluator: Evaluator) -> i64:
        difference = self.left.value - self.right.value
        return 1 if self.least <= difference <= self.most else 0


@final
class Comparisons:
    """Those of one node, laid out so that finding the few that change touches no other."""

    def __init__(self) -> None:
        self.nodes = vec[Comparison]()
        self.others = vec[Node]()
        self.limits = vec[i64]()  # in pairs, on the node less the other

    def add(self, comparison: Comparison, other: Node, least: i64, most: i64) -> None:
        self.nodes, self.others = append(self.nodes, comparison), append(self.others, other)
        self.limits = append(append(self.limits, least), most)
