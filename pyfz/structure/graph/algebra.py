"""Making the graph's nodes: each once, and none where a table or a sum will do."""

from math import gcd
from typing import Final, final

from pyfz.core.integers import LIMIT, Ranges, complement, intersection, ranges_of, require_fits
from pyfz.structure.graph.expressions import (
    Expression,
    Tables,
    indicator,
    points_of,
    tabulated,
    weighted_sum,
)
from pyfz.structure.graph.functions import (
    POWER,
    QUOTIENT,
    TIMES,
    Array,
    Element,
    Extremum,
    Operation,
    operate,
)
from pyfz.structure.graph.graph import LONGEST_SHORT_ROW
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Part, Row, Sum
from pyfz.structure.graph.overloads import Overload

LONGEST_INLINED: Final = 6  # terms
LONGEST_COMPARISON: Final = 4


@final
class Algebra:
    """Its methods take and give expressions. What must hold is gathered in `constraints`."""

    def __init__(self) -> None:
        self.constraints: list[Node] = []  # rows and hard loads
        self.source = -1  # the number of the model's constraint that is being translated
        self.tables: Tables = {}
        self.constants: dict[int, Expression] = {}
        self.nodes: dict[object, Node] = {}
        self.arrays: dict[int, tuple[list[Expression], Array]] = {}  # by the identity of the list

    def constant(self, value: int) -> Expression:
        if value not in self.constants:
            self.constants[value] = Expression([], value)
        return self.constants[value]

    def of(self, node: Node) -> Expression:
        if node.low == node.high:
            return self.constant(int(node.low))
        return Expression([(node, 1, None)], 0)

    def sum(self, items: list[tuple[int, Expression]], constant: int = 0) -> Expression:
        return weighted_sum(items, constant, self.tables)

    def total(self, items: list[Expression]) -> Expression:
        return self.sum([(1, item) for item in items])

    def minus(self, left: Expression, right: Expression, constant: int = 0) -> Expression:
        return self.sum([(1, left), (-1, right)], constant)

    def negation(self, truth: Expression) -> Expression:
        return self.sum([(-1, truth)], 1)

    def shared(self, item: Expression) -> Expression:
        """The same, fit to be used in many places."""
        return item if len(item.parts) <= LONGEST_INLINED else self.of(self.node(item))

    def node(self, item: Expression, floor: int = -LIMIT) -> Node:
        """One whose value is the expression's, or the floor if that is greater."""
        plain, floor = item.plain(), floor if floor > item.low else -LIMIT
        if plain is not None and item.constant == 0 and floor == -LIMIT:
            return plain
        low, high = max(item.low, floor), max(item.high, floor)
        key: object = low if low == high else (tuple(item.parts), item.constant, floor)
        if key not in self.nodes:
            self.nodes[key] = Node(low, high) if low == high else _sum(item, floor)
        return self.nodes[key]

    def anchored(self, item: Expression) -> tuple[Node, int]:
        """A node, and what to add to it."""
        if item.is_constant():
            return self.node(self.constant(0)), item.low
        return self.node(Expression(item.parts, 0)), item.constant

    def within(self, item: Expression, least: int, most: int) -> Expression:
        """1 if `least <= item <= most`, and else 0."""
        if item.high < least or item.low > most or (least <= item.low and item.high <= most):
            return self.constant(int(least <= item.low and item.high <= most))
        if least >= item.high and (both := self._both(item)) is not None:
            return both
        rising = [part for part in item.parts if part[1] > 0]
        falling = [(node, -weight, table) for node, weight, table in item.parts if weight < 0]
        if len(item.parts) > LONGEST_COMPARISON or not (_has_date(rising) and _has_date(falling)):
            return self.member(item, [(least, most)])
        left, right = self.node(Expression(rising, 0)), self.node(Expression(falling, 0))
        least = least - item.constant if least > item.low else -LIMIT
        most = most - item.constant if most < item.high else LIMIT
        return self._comparison(left, right, least, most)

    def equals(self, item: Expression, value: int) -> Expression:
        return self.within(item, value, value)

    def at_least(self, item: Expression, least: int) -> Expression:
        return self.within(item, least, LIMIT)

    def member(self, item: Expression, ranges: Ranges) -> Expression:
        if item.is_constant():
            return self.constant(len(intersection(ranges, [(item.low, item.low)])))
        subject, allowed = self._preimage(item, ranges)
        return indicator(subject, allowed, self.tables)

    def extremum(self, items: list[Expression], sign: int) -> Expression:
        """The greatest if `sign` is 1, and the least if it is -1."""
        parts = [part for item in items for part in item.parts]
        points = points_of(parts) if parts else [0]
        if points:
            rows = zip(*[item.column(points) for item in items], strict=True)
            return self._table(parts, points, [max(x) if sign > 0 else min(x) for x in rows])
        floor = max([x.low if sign > 0 else -x.high for x in items])
        open_ones = [x for x in items if (x.high if sign > 0 else -x.low) > floor]
        if len(open_ones) <= 1:
            rest = self.sum([(sign, x) for x in open_ones], 0 if open_ones else floor)
            return self.sum([(sign, self.of(self.node(rest, floor)))])
        if all((x.low if sign > 0 else -x.high) < floor for x in open_ones):
            open_ones.append(self.constant(sign * floor))
        return self.of(Extremum([self.node(item) for item in open_ones], sign))

    def operation(self, operation: int, left: Expression, right: Expression) -> Expression:
        if operation == TIMES and (left.is_constant() or right.is_constant()):
            return self.sum([(left.low, right) if left.is_constant() else (right.low, left)])
        low, high = _bounds(operation, left, right)
        parts = left.parts + right.parts
        points = points_of(parts) if parts else [0]
        area = left.plain() if left is right and operation == TIMES and not left.constant else None
        if isinstance(area, Overload) and (square := _square(area)) is not None:
            return self.of(square)
        if points:
            pairs = zip(left.column(points), right.column(points), strict=True)
            return self._table(parts, points, [int(operate(operation, a, b)) for a, b in pairs])
        return self.of(Operation(operation, self.node(left), self.node(right), low, high))

    def lookup(self, place: Expression, values: list[int]) -> Expression:
        """The value at a place that counts from 0, or at the nearest."""
        if place.is_constant():
            return self.constant(values[max(0, min(place.low, len(values) - 1))])
        points = [] if place.plain() else points_of(place.parts)
        if points:
            found = [values[max(0, min(k, len(values) - 1))] for k in place.column(points)]
            return self._table(place.parts, points, found)
        subject, offset = self.anchored(place)
        first, last = [max(0, min(x, len(values) - 1)) for x in (place.low, place.high)]
        points = [int(subject.low), *range(first + 1 - offset, last + 1 - offset)]
        return tabulated(subject, points, values[first : last + 1], self.tables)

    def element(self, place: Expression, items: list[Expression]) -> Expression:
        """The item at a place that counts from 0, or at the nearest."""
        if place.is_constant():
            return items[max(0, min(place.low, len(items) - 1))]
        if id(items) not in self.arrays:
            if all(item.is_constant() for item in items):
                return self.lookup(place, [item.low for item in items])
            parts = place.parts + [part for item in items for part in item.parts]
            if points := points_of(parts):
                columns = [item.column(points) for item in items]
                places = [max(0, min(k, len(items) - 1)) for k in place.column(points)]
                return self._table(parts, points, [columns[x][k] for k, x in enumerate(places)])
            self.arrays[id(items)] = items, Array([self.node(item) for item in items])
        selector, offset = self.anchored(place)
        return self.of(Element(selector, offset, self.arrays[id(items)][1]))

    def given(self, item: Expression, truth: Expression) -> Expression:
        """What the item is if the truth is 1, as far as the truth selects one of its cases."""
        while isinstance(choice := item.plain(), Element) and not truth.is_constant():
            place = opened(choice.selector, LONGEST_INLINED)
            gaps = {sign: self.sum([(1, place), (-sign, truth)]) for sign in (1, -1)}
            places = [x.low + int(choice.offset) + k for k, x in gaps.items() if x.is_constant()]
            if not places or not 0 <= places[0] < len(choice.array.items):
                break
            chosen = opened(choice.array.items[places[0]], LONGEST_INLINED)
            item = self.sum([(1, chosen)], item.constant)
        return item

    def require(self, item: Expression, least: int, most: int) -> None:
        """`least <= item <= most`."""
        if item.parts and all(node is item.parts[0][0] for node, _, _ in item.parts):
            self.confine(item, [(least, most)])
        else:
            self._row(item, least, most)

    def confine(self, item: Expression, ranges: Ranges) -> None:
        """The item lies in the ranges. If it depends on one decision, that loses values."""
        if not intersection(complement(ranges), [(item.low, item.high)]):
            return
        if len(item.parts) == 1 or points_of(item.parts):
            subject, allowed = self._preimage(item, ranges)
            if isinstance(subject, Decision) and subject.leader is None and subject.stride == 1:
                allowed = intersection(allowed, subject.ranges())
                if allowed:
                    subject.confine(allowed)
                    return
            if len(allowed) == 1:
                item, ranges = opened(subject, LONGEST_SHORT_ROW), allowed
        self._row(item, ranges[0][0] if ranges else 1, ranges[-1][1] if ranges else 0)
        if len(ranges) > 1:
            self._row(self.member(item, ranges), 1, 1)

    def _comparison(self, left: Node, right: Node, least: int, most: int) -> Expression:
        key = left, right, least, most
        if key not in self.nodes:
            self.nodes[key] = Comparison(left, right, least, most)
        return self.of(self.nodes[key]) if least <= most else self.constant(0)

    def _both(self, item: Expression) -> Expression | None:
        """Whether both hold, if the item is the sum of two comparisons of the same nodes."""
        own = [x for x, weight, _ in item.parts if weight == 1 and isinstance(x, Comparison)]
        if len(item.parts) != 2 or len(own) != 2:
            return None
        one, other = own
        if one.left is not other.right or one.right is not other.left:
            return None
        least, most = max(one.least, -other.most), min(one.most, -other.least)
        return self._comparison(one.left, one.right, int(least), int(most))

    def _row(self, item: Expression, least: int, most: int) -> None:
        if least > item.high or most < item.low or least > most:
            self.constraints.append(Row([], 1, 1, self.source))
        elif least > item.low or most < item.high:
            least = least - item.constant if least > item.low else -LIMIT
            most = most - item.constant if most < item.high else LIMIT
            self.constraints.append(Row(item.parts, least, most, self.source))

    def _table(self, parts: list[Part], points: list[int], values: list[int]) -> Expression:
        if not parts:
            return self.constant(values[0])
        return tabulated(parts[0][0], points, values, self.tables)

    def _preimage(self, item: Expression, ranges: Ranges) -> tuple[Node, Ranges]:
        """A node, and the values of it for which the item lies in the ranges."""
        subject, weight, table = item.parts[0]
        if len(item.parts) > 1 or table is not None or abs(weight) > 1:
            if points := points_of(item.parts):
                return subject, _where(points, item.column(points), ranges, int(subject.high))
            subject, weight = self.anchored(item)[0], 1
        shifted = [(low - item.constant, high - item.constant) for low, high in ranges]
        return subject, shifted if weight > 0 else [(-high, -low) for low, high in shifted[::-1]]


def opened(node: Node, longest: int) -> Expression:
    """The node as an expression: its terms, if it is a plain sum of no more than so many."""
    if isinstance(node, Sum) and node.floor == -LIMIT and 0 < len(node.terms) <= longest:
        return Expression(node.parts(), int(node.constant))
    return Expression([(node, 1, None)], 0) if node.low < node.high else Expression([], node.low)


def flattened(parts: list[Part]) -> tuple[list[Part], int]:
    """The parts with their plain sums and followers written out, and the constant of those."""
    found: list[Part] = []
    waiting, constant = list(parts), 0
    for node, weight, table in waiting:
        if table is None and isinstance(node, Sum) and node.floor == -LIMIT and len(node.terms):
            waiting += [(x, weight * own, inner) for x, own, inner in node.parts()]
            constant += weight * int(node.constant)
        elif table is None and isinstance(node, Decision) and node.leader is not None:
            waiting.append((node.leader, weight, None))
        elif node.low == node.high:
            constant += weight * int(node.low if table is None else table.at(node.low))
        else:
            found.append((node, weight, table))
    return found, constant


def _sum(item: Expression, floor: int) -> Sum:
    node = Sum(item.parts, item.constant, max(item.low, floor), max(item.high, floor))
    node.floor, grain = floor, gcd(item.constant, 0 if floor == -LIMIT else floor)
    for subject, weight, table in item.parts:
        if grain != 1:
            own = [subject.grain] if table is None else [int(x) for x in table.values]
            grain = gcd(grain, weight * gcd(*own))
    node.grain = grain
    return node


def _has_date(parts: list[Part]) -> bool:
    return any(table is None and node.high - node.low > 1 for node, _, table in parts)


def _where(points: list[int], values: list[int], ranges: Ranges, last: int) -> Ranges:
    """The numbers up to `last` at which a function of pieces lies in the ranges."""
    wanted = intersection(ranges_of(values), ranges)
    allowed = {value for low, high in wanted for value in range(low, high + 1)}
    found: Ranges = []
    for k, point in enumerate(points):
        if values[k] in allowed:
            first = found.pop()[0] if found and found[-1][1] == point - 1 else point
            found.append((first, points[k + 1] - 1 if k + 1 < len(points) else last))
    return found


def _bounds(operation: int, left: Expression, right: Expression) -> tuple[int, int]:
    reach = max(-left.low, left.high)
    if operation == TIMES:
        corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
        corners = [max(0, x) for x in corners] + [0] * (left.low < 0) if left is right else corners
    elif operation == POWER:
        reach = max(1, reach ** max(0, min(right.high, 64)))
        corners = [-reach if left.low < 0 else 0, reach]
    elif operation == QUOTIENT and left.low >= 0 and right.low > 0:
        corners = [left.low // right.high, left.high // right.low]
    elif operation == QUOTIENT:
        corners = [-reach, reach]
    else:
        reach = min(reach, max(-right.low, right.high))
        corners = [-reach if left.low < 0 else 0, reach]
    require_fits(4 * max(-min(corners), max(corners)), "a value of the expression graph")
    return min(corners), max(corners)


def _square(area: Overload) -> Overload | None:
    """The square of the overload of a single cell is that cell's squared measure."""
    load = area.load
    for period, (linear, squared) in area.prices.items():
        is_one_cell = load.edges[period + 1] == load.edges[period] + 1 and not load.scale.shift
        if len(area.prices) == 1 and is_one_cell and not squared:
            return Overload(load, {period: (0, linear * linear * int(load.scale.unit))})
    return None
