# pyfz: interpreted
"""A linear form for each node of the graph, and the rows that tie those forms together."""

from itertools import pairwise

import numpy as np

from pyfz.bounds.linear.blocks import Blocks
from pyfz.bounds.linear.programme import Form, Programme
from pyfz.core.integers import LIMIT
from pyfz.structure.graph.algebra import opened
from pyfz.structure.graph.functions import QUOTIENT, TIMES, Element, Extremum, Operation
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Part, Row, Sum
from pyfz.structure.graph.tables import Table

LONGEST_OPENED = 8  # terms
MOST_CASES = 16  # of a lookup, for each of which there is a row
WIDEST_EXTREMUM = 400  # values, of one that gets a block
MOST_TANGENTS = 64

Point = tuple[int, int]


class Linearisation:
    """In each solution, a form has the value of its node.

    Rows are only made on the side where they are needed. A `side` of 1 says that a low value
    would be welcome, so that the form must be held up. With -1 it must be held down.
    """

    def __init__(self, programme: Programme, blocks: Blocks) -> None:
        self.programme = programme
        self.blocks = blocks
        self.forms: dict[tuple[Node, Table | None], Form] = {}
        self.waiting: list[tuple[Node, Table | None, int]] = []  # for their rows
        self.asked: set[tuple[Node, Table | None, int]] = set()

    def form(self, node: Node, side: int, table: Table | None = None) -> Form:
        """Of the node, or of what the table makes of it."""
        blocks = self.blocks
        while isinstance(node, Decision) and node.leader is not None and node not in blocks.homes:
            node = node.leader
        low, high = self.bounds(node) if table is None else (table.low, table.high)
        if node.low == node.high:
            return Form(low if table is None else table.at(node.low))
        if isinstance(node, Extremum) and node not in blocks.homes:
            self._label(node)
        if node in blocks.homes:
            if isinstance(node, Extremum) and blocks.homes[node] not in blocks.groups:
                self._ask(node, None, side if table is None else side * table.slope())
            vector = blocks.looked_up(table, blocks.vectors[node])
            return Form.of_block(blocks.homes[node], vector, max(-low, high, 1))
        if (node, table) not in self.forms:
            self.forms[node, table] = self.programme.column(low, high)
        self._ask(node, table, side)
        return self.forms[node, table]

    def total(self, parts: list[Part], constant: int, side: int) -> Form:
        self.programme.spend(600 * len(parts))
        items = [(a, self.form(x, side if a > 0 else -side, table)) for x, a, table in parts]
        return Form.sum(items, constant)

    def bounds(self, node: Node) -> tuple[int, int]:
        """A decision's may be tighter than the graph knows."""
        ranges = self.blocks.ranges.get(node) if isinstance(node, Decision) else None
        return (ranges[0][0], ranges[-1][1]) if ranges else (node.low, node.high)

    def opened(self, node: Node, side: int) -> Form:
        """A short sum is written out."""
        item = opened(node, LONGEST_OPENED if node not in self.blocks.homes else 0)
        return self.total(item.parts, item.constant, side)

    def require(self, row: Row) -> None:
        if row in self.blocks.homes:
            return
        if row.least == row.most:
            self.programme.require(self.total(row.parts(), -row.most, 0), True)
            return
        for side, limit in ((1, row.most), (-1, row.least)):
            if side * limit < LIMIT:
                self.hold(self.total(row.parts(), 0, side), Form(limit), side)

    def hold(self, lesser: Form, greater: Form, side: int) -> None:
        """`lesser <= greater`, or with a side of -1 the reverse."""
        self.programme.require(Form.sum([(side, lesser), (-side, greater)]))

    def define(self, node: Node, table: Table | None, side: int) -> None:
        """Add the rows for a form that was waiting. Not every kind of node has any."""
        own = self.form(node, side, table)
        if table is not None:
            self._table(own, node, table, side)
        elif isinstance(node, Sum) and len(node.terms):
            self._sum(own, node, side)
        elif isinstance(node, Extremum):
            self._extremum(own, node, side)
        elif isinstance(node, Comparison):
            left, right = node.left, node.right
            gap = Form.sum([(1, self.opened(left, 0)), (-1, self.opened(right, 0))])
            truth = Table([-LIMIT - 1, node.least, node.most + 1], [0, 1, 0])
            corners = _corners(truth, left.low - right.high, left.high - right.low)
            self._envelope(own, gap, corners, side)
        elif isinstance(node, Operation):
            self._operation(own, node, side)
        elif isinstance(node, Element):
            self._element(own, node, side)

    def _ask(self, node: Node, table: Table | None, side: int) -> None:
        """A side of 0 stands for both."""
        for key in [(node, table, each) for each in ([side] if side else [1, -1])]:
            if key not in self.asked:
                self.asked.add(key)
                self.waiting.append(key)

    def _label(self, node: Extremum) -> None:
        """The latest of several dates gets a block, so that its lags have their strong form."""
        homes, size = self.blocks.homes, node.high - node.low + 1
        is_dated = all((x in homes and homes[x].size > 2) or x.low == x.high for x in node.items)
        if is_dated and 2 < size <= WIDEST_EXTREMUM:
            homes[node] = self.programme.block(size)
            self.blocks.vectors[node] = np.arange(node.low, node.high + 1)

    def _sum(self, own: Form, node: Sum, side: int) -> None:
        """A hinge lies above its sum, and below the line between its ends."""
        total = self.total(node.parts(), node.constant, side)
        if side > 0 or node.floor == -LIMIT:
            self.hold(total, own, side)
        else:
            low = node.constant + sum(min(_ends(part)) for part in node.parts())
            self._envelope(own, total, [(min(low, node.low), node.low), (node.high, node.high)], -1)

    def _extremum(self, own: Form, node: Extremum, side: int) -> None:
        """A maximum is at least each item. It is at most its least value plus the items' rises."""
        items = [self.opened(each, side) for each in node.items]
        if side == node.sign:
            for item in items:
                self.hold(item, own, side)
            return
        ends = [(x.low if side < 0 else x.high) for x in [*node.items, node]]
        self.hold(Form.sum([(1, x) for x in items], ends[-1] - sum(ends[:-1])), own, side)

    def _table(self, own: Form, node: Node, table: Table, side: int) -> None:
        """Within the convex hull. A step at an end of a sum's range is an `or` of its terms."""
        corners = _corners(table, node.low, node.high)
        self._envelope(own, self.opened(node, side * table.slope()), corners, side)
        steps = [(at, x) for at, x in table.steps() if node.low < at <= node.high]
        if len(steps) != 1 or not isinstance(node, Sum) or node.floor > -LIMIT:
            return
        at, rise = steps[0]
        for edge, way in ((node.low, 1), (node.high, -1)):
            if at - (way > 0) == edge and side * way * rise > 0:
                for part in node.parts():
                    rest, far = sorted(_ends(part))[::way]
                    term = self.total([part], -rest, way)
                    change = Form.sum([(abs(far - rest), own)], -abs(far - rest) * table.at(edge))
                    self.hold(Form.sum([(rise, term)]), change, side)

    def _operation(self, own: Form, node: Operation, side: int) -> None:
        """A product has McCormick's rows, and a square also lies above its chords' lines."""
        left, right = node.left, node.right
        if node.operation == TIMES and left is right and side > 0:
            base = self.form(left, 1 if left.low >= 0 else 0)
            for k in tangents(left.low, left.high):
                self.hold(Form.sum([(2 * k + 1, base)], -k * (k + 1)), own, 1)
        elif node.operation == TIMES:
            ends = [right.low, right.high][::side]
            for a, b in zip((left.low, left.high), ends, strict=True):
                plane = self.total([(right, a, None), (left, b, None)], -a * b, side)
                self.hold(plane, own, side)
        elif node.operation == QUOTIENT and left.low >= 0 and right.low == right.high > 0:
            rest = right.low - 1 if side > 0 else 0
            self.hold(self.opened(left, side), Form.sum([(right.low, own)], rest), side)

    def _element(self, own: Form, node: Element, side: int) -> None:
        """It is at least the least value of the item that is selected, and at least that item."""
        block, items = self.blocks.homes.get(node.selector), list(node.array.items)
        if block is None:
            return
        self.form(node.selector, 0)
        places = (self.blocks.vectors[node.selector] + node.offset).clip(0, len(items) - 1)
        ends = np.array([x.low if side > 0 else x.high for x in items])[places]
        self.programme.spend(50 * len(items))
        self.hold(Form.of_block(block, ends), own, side)
        cases = np.unique(places).tolist()
        for place in cases if len(cases) <= MOST_CASES else []:
            item = items[place]
            slack = np.where(places == place, 0, ends - (item.high if side > 0 else item.low))
            case = Form.sum([(1, self.opened(item, side)), (1, Form.of_block(block, slack))])
            self.hold(case, own, side)

    def _envelope(self, own: Form, argument: Form, points: list[Point], side: int) -> None:
        """The form lies above the convex hull of the points, or with a side of -1 below it."""
        hull: list[Point] = []
        for x, y in points:
            while len(hull) > 1:
                (a, b), (c, d) = hull[-2:]
                if side * ((d - b) * (x - a) - (y - b) * (c - a)) < 0:
                    break
                hull.pop()
            hull.append((x, y))
        for (a, b), (c, d) in pairwise(hull):
            if b != d:
                line = Form.sum([(d - b, argument)], b * c - a * d)
                self.hold(line, Form.sum([(c - a, own)]), side)


def tangents(low: int, high: int) -> list[int]:
    """Some `k` for which `x * x >= (2 * k + 1) * x - k * (k + 1)`. They are closest near 0."""
    rising = np.geomspace(1, max(-low, high, 1) + 1, MOST_TANGENTS).astype(np.int64).tolist()
    found = {low, high - 1, *[k - 1 for k in rising], *[-k for k in rising]}
    return sorted(k for k in found if low <= k < high)


def _ends(part: Part) -> tuple[int, int]:
    node, weight, table = part
    own = node if table is None else table
    return weight * own.low, weight * own.high


def _corners(table: Table, low: int, high: int) -> list[Point]:
    """The first and the last point of each of its pieces within the range."""
    edges = {x for at, _ in table.steps() if low < at <= high for x in (at - 1, at)}
    return [(x, table.at(x)) for x in sorted({low, high, *edges})]
