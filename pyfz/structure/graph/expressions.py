"""Weighted sums of nodes, in which all that depends on one node alone is one table."""

from typing import Final, final

from pyfz.core.integers import Ranges, require_fits
from pyfz.structure.graph.nodes import Node, Part
from pyfz.structure.graph.overloads import Overload, Prices, SoftLoad
from pyfz.structure.graph.tables import FEW_PIECES, Table

FEW_VALUES: Final = 32  # of a node, at each of which a function is tabulated without more ado
SHARED_PIECES: Final = 64  # longer tables are not compared with each other

Tables = dict[tuple[tuple[int, ...], tuple[int, ...]], Table]
"""The short tables that have been made, by their edges and values."""


@final
class Expression:
    """`constant + sum(parts)`. It lies within `low..high`, and in a solution within `window`."""

    def __init__(self, parts: list[Part], constant: int) -> None:
        low = high = constant
        magnitude = abs(constant)
        for node, weight, table in parts:
            least = weight * int(node.low if table is None else table.low)
            most = weight * int(node.high if table is None else table.high)
            low, high = low + min(least, most), high + max(least, most)
            magnitude += max(abs(weight), abs(least), abs(most))
        require_fits(4 * magnitude, "a value of the expression graph")
        self.parts = parts
        self.constant = constant
        self.low = low
        self.high = high
        self.window = low, high

    def is_constant(self) -> bool:
        return self.low == self.high

    def plain(self) -> Node | None:
        """The node, if it is a node plus a constant."""
        if len(self.parts) == 1 and self.parts[0][1] == 1 and self.parts[0][2] is None:
            return self.parts[0][0]
        return None

    def value(self) -> int:
        """Its nodes must be in a graph."""
        total = self.constant
        for node, weight, table in self.parts:
            total += weight * int(node.value if table is None else table.at(node.value))
        return total

    def column(self, points: list[int]) -> list[int]:
        """What it is for each of these values of its only node."""
        values = [self.constant] * len(points)
        for _, weight, table in self.parts:
            for k, point in enumerate(points):
                values[k] += weight * (point if table is None else int(table.at(point)))
        return values


def points_of(parts: list[Part]) -> list[int]:
    """If the parts are all on one node, its values from which on they are constant for a while.

    There are none if that would make far more of them than the parts have pieces.
    """
    if not parts:
        return []
    subject, pieces, is_sloped = parts[0][0], 0, False
    for node, _, table in parts:
        if node is not subject:
            return []
        pieces, is_sloped = (
            pieces + (0 if table is None else len(table.values)),
            (is_sloped or table is None),
        )
    low, high = int(subject.low), int(subject.high)
    if is_sloped or high - low < pieces:
        return list(range(low, high + 1)) if high - low < max(FEW_VALUES, 4 * pieces) else []
    edges = {at for _, _, table in parts if table is not None for at, _ in table.steps()}
    return [low, *sorted([at for at in edges if low < at <= high])]


def tabulated(subject: Node, points: list[int], values: list[int], known: Tables) -> Expression:
    """`values[k]` from `points[k]` on. The first point is the subject's least value."""
    base, low, span = values[0], points[0], int(subject.high) - points[0] + 1
    kept = [k for k in range(len(points)) if k == 0 or values[k] != values[k - 1]]
    if len(kept) == 1:
        return Expression([], base)
    slope = values[1] - base
    if len(kept) == span and all(values[k] == base + slope * k for k in kept):
        return Expression([(subject, slope, None)], base - slope * low)
    if len(points) == span and FEW_PIECES < len(kept) > span // 64:  # it is quicker to index
        kept = list(range(span))
    edges, heights = [points[k] for k in kept], [values[k] - base for k in kept]
    require_fits(max(max(heights), -min(heights)), "a table of the expression graph")
    if len(kept) > SHARED_PIECES:
        return Expression([(subject, 1, Table(edges, heights))], base)
    key = tuple(edges), tuple(heights)
    if key not in known:
        known[key] = Table(edges, heights)
    return Expression([(subject, 1, known[key])], base)


def indicator(subject: Node, ranges: Ranges, known: Tables) -> Expression:
    """1 if the subject lies in the ranges."""
    low, high = int(subject.low), int(subject.high)
    values = {low: 0}
    for first, last in ranges:
        if last >= low and first <= high:
            values[max(first, low)] = 1
            if last < high:
                values[last + 1] = 0
    return tabulated(subject, list(values), list(values.values()), known)


def weighted_sum(items: list[tuple[int, Expression]], constant: int, known: Tables) -> Expression:
    groups: dict[Node, list[Part]] = {}
    for factor, item in items:
        constant += factor * item.constant
        for node, weight, table in item.parts if factor else []:
            groups.setdefault(node, []).append((node, factor * weight, table))
    parts: list[Part] = []
    for node, group in groups.items():
        if len(group) == 1:
            parts.append(group[0])
        else:
            fused = _fused(node, group, known)
            parts += fused.parts
            constant += fused.constant
    return Expression(_pooled(parts), constant)


def _fused(node: Node, group: list[Part], known: Tables) -> Expression:
    """Parts on one node, as one table and one multiple, or as just a table if that is short."""
    slope = sum([weight for _, weight, table in group if table is None])
    low, high, base = int(node.low), int(node.high), 0
    changes: dict[int, int] = {}
    for _, weight, table in group:
        if table is not None:
            base += weight * int(table.at(low))
            for at, change in table.steps():
                if low < at <= high:
                    changes[at] = changes.get(at, 0) + weight * change
    pieces = max([0] + [len(table.values) for _, _, table in group if table is not None])
    is_short = high - low < max(FEW_VALUES, 4 * pieces) and bool(changes)
    points = list(range(low, high + 1)) if is_short else [low, *sorted(changes)]
    values: list[int] = []
    for point in points:
        base += changes.get(point, 0)
        values.append(base + slope * point * is_short)
    rest = tabulated(node, points, values, known)
    return (
        rest
        if is_short or not slope
        else Expression([(node, slope, None), *rest.parts], rest.constant)
    )


def _pooled(parts: list[Part]) -> list[Part]:
    """Most periods of one soft resource become one node, with a price for each cell."""
    groups: dict[SoftLoad, list[tuple[Overload, int]]] = {}
    for node, weight, table in parts:
        if isinstance(node, Overload) and table is None:
            groups.setdefault(node.load, []).append((node, weight))
    for load, group in groups.items():
        prices: Prices = {}
        for overload, weight in group:
            for period, (linear, squared) in overload.prices.items():
                old = prices.get(period, (0, 0))
                prices[period] = old[0] + weight * linear, old[1] + weight * squared
        if len(group) > 1 and 2 * len(prices) > len(load.limits):
            gone: set[Node] = {overload for overload, _ in group}
            parts = [part for part in parts if part[0] not in gone or part[2] is not None]
            parts.append((Overload(load, prices), 1, None))
    return parts
