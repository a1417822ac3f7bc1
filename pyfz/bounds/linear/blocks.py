# pyfz: interpreted
"""Grouping the decisions into blocks, and tabulating the nodes that depend on one block alone."""

from itertools import accumulate
from math import prod

import numpy as np

from pyfz.bounds.linear.matrix import Integers
from pyfz.bounds.linear.programme import Block, Programme
from pyfz.core.integers import Ranges, intersection
from pyfz.core.variable import IntVar
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.functions import Array, Element, Extremum, Operation, operate
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.loads import Load
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Part, Row, Sum
from pyfz.structure.graph.overloads import Overload
from pyfz.structure.graph.tables import Table

MOST_LABELS = 100_000  # in all
LARGEST_BLOCK = 5_000
MOST_MODES = 64  # labels of a block, for each value of its widest decision
LARGEST_GROUP = 3  # decisions of a block; more are mostly choices of their own, such as a team's

Group = tuple[Decision, ...]
"""The decisions of one block, the widest first."""


class Blocks:
    """`homes` has the block of each node that depends on just one, and `vectors` its values.

    `domains` has the values that some of the store's variables may take. Unless `is_dated`,
    the starts of tasks have no block.
    """

    def __init__(
        self,
        graph: ExpressionGraph,
        domains: dict[IntVar, Ranges],
        programme: Programme,
        is_dated: bool,
    ) -> None:
        self.is_dated = is_dated
        self.spend = programme.spend
        self.homes: dict[Node, Block] = {}
        self.vectors: dict[Node, Integers] = {}
        self.groups: dict[Block, Group] = {}
        self.ranges = {x: x.ranges() for x in graph.decisions}
        self.variables: dict[Node, list[tuple[IntVar, Expression]]] = {}  # that each stands for
        self.starts: set[Decision] = set()  # that decide where some box lies
        self._tables: dict[Table, tuple[Integers, Integers]] = {}
        for x, expression in graph.free.items():
            node = expression.parts[0][0]
            self.variables.setdefault(node, []).append((x, expression))
            if isinstance(node, Decision) and node in self.ranges and expression.plain():
                self._narrow(node, domains[x], expression.constant)
        supports = self._supports(graph)
        groups = self._groups(graph, supports)
        members: dict[Group, list[Node]] = {each: [] for each in groups.values()}
        for node, support in supports.items():
            homes = {groups.get(x, ()) for x in support}
            if node.low == node.high:
                self.vectors[node] = np.full(1, node.low)
            elif not homes:  # it follows a constant, which need not be its least value
                self.vectors[node] = self._computed(node)
            elif len(homes) == 1 and all(homes):
                members[homes.pop()].append(node)
        for group, nodes in members.items():
            self._tabulate(group, nodes, programme)

    def looked_up(self, table: Table | None, values: Integers) -> Integers:
        if table is None:
            return values
        if table not in self._tables:
            edges = [table.edge(k) for k in range(1, len(table.values))]
            self._tables[table] = np.array(edges, np.int64), np.array(list(table.values), np.int64)
        later, heights = self._tables[table]
        return heights[later.searchsorted(values, "right")]

    def total(self, parts: list[Part], constant: int) -> Integers:
        """The parts must be on one block."""
        vectors = [a * self.looked_up(table, self.vectors[x]) for x, a, table in parts]
        return sum(vectors, np.full(1, constant))

    def _narrow(self, decision: Decision, allowed: Ranges, shift: int) -> None:
        shifted = [(low - shift, high - shift) for low, high in allowed]
        self.ranges[decision] = intersection(self.ranges[decision], shifted) or decision.ranges()

    def _size(self, decision: Decision) -> int:
        return sum((high - low) // decision.grain + 1 for low, high in self.ranges[decision])

    def _supports(self, graph: ExpressionGraph) -> dict[Node, frozenset[Decision]]:
        """The decisions that a node depends on, if they are few and it can be tabulated."""
        supports: dict[Node, frozenset[Decision]] = {}
        for node in graph.nodes:
            if isinstance(node, Decision) and node in self.ranges:
                supports[node] = frozenset([node])
            elif node.low == node.high and not isinstance(node, Load):
                supports[node] = frozenset()
            elif isinstance(node, _TABULATED) and not isinstance(node, Overload):
                support: frozenset[Decision] = frozenset()
                for each, _ in node.inputs():
                    if each not in supports or len(support) > LARGEST_GROUP:
                        break
                    support |= supports[each]
                else:
                    supports[node] = support
        self.spend(300 * len(graph.nodes))
        return supports

    def _groups(
        self, graph: ExpressionGraph, supports: dict[Node, frozenset[Decision]]
    ) -> dict[Decision, Group]:
        """A task's decisions go together, and so do a product's, as far as the labels are few.

        A decision that is only ever added up needs no block. Nor do the largest get one.
        """
        sizes = {x: self._size(x) for x in self.ranges}
        groups: dict[Decision, Group] = {x: (x,) for x, size in sizes.items() if size <= 2}
        tasks: dict[object, set[Decision]] = {}
        products: list[set[Decision]] = []
        for node in graph.nodes:
            for box in node.boxes if isinstance(node, Load) else []:
                own = [supports.get(x, frozenset()) for x in (box.start, box.duration, box.use)]
                key = max(own[0], key=lambda x: (sizes[x], x.index), default=box)
                self.starts |= own[0]
                tasks.setdefault(key, set()).update(*own)
                groups.update({x: (x,) for x in own[0] if x not in groups})
            if isinstance(node, Operation) and supports.get(node):
                products.append(set(supports[node]))
            for each in _bent_inputs(node):
                if len(support := supports.get(each, ())) == 1:
                    groups.update({x: (x,) for x in support if x not in groups})
        if not self.is_dated:
            tasks, products = {}, [each for each in products if each.isdisjoint(self.starts)]
            groups = {x: own for x, own in groups.items() if x not in self.starts}
        for wanted in [*tasks.values(), *products]:
            joined = {y for x in wanted for y in groups.get(x, (x,))}
            group = tuple(sorted(joined, key=lambda x: (-sizes[x], x.index)))
            modes = prod(sizes[x] for x in group[1:])
            if (
                0 < len(group) <= LARGEST_GROUP
                and modes <= MOST_MODES
                and modes * sizes[group[0]] <= LARGEST_BLOCK
            ):
                groups.update(dict.fromkeys(group, group))
        labels = {each: prod(sizes[x] for x in each) for each in groups.values()}
        ordered = sorted(size for size in labels.values() if size <= LARGEST_BLOCK)
        totals = zip(ordered, accumulate(ordered), strict=True)
        too_many = min((x for x, total in totals if total > MOST_LABELS), default=LARGEST_BLOCK + 1)
        return {x: groups[x] for x in sizes if x in groups and labels[groups[x]] < too_many}

    def _values(self, decision: Decision) -> Integers:
        step = decision.grain
        ranges = [np.arange(a + -a % step, b + 1, step) for a, b in self.ranges[decision]]
        return np.concatenate(ranges)

    def _tabulate(self, group: Group, nodes: list[Node], programme: Programme) -> None:
        """The labels that break a row on this block alone are dropped."""
        grids = np.meshgrid(*[self._values(x) for x in group[::-1]], indexing="ij")
        self.vectors.update({x: grid.ravel() for x, grid in zip(group[::-1], grids, strict=True)})
        kept = np.ones(grids[0].size, np.bool_)
        for node in nodes:
            if node not in self.vectors:
                self.vectors[node] = self._computed(node)
            if isinstance(node, Row):
                kept &= (node.least <= self.vectors[node]) & (self.vectors[node] <= node.most)
        self.spend(4000 + 1500 * len(nodes))
        if not kept.any():  # there is no solution, so anything is a bound
            kept[0] = True
        block = programme.block(int(kept.sum()))
        self.groups[block] = group
        for node in nodes:
            self.homes[node] = block
            self.vectors[node] = self.vectors[node][..., kept]

    def _computed(self, node: Node) -> Integers:
        """A row gives its sum, and an array a matrix."""
        vectors = self.vectors
        if isinstance(node, Sum):
            return self.total(node.parts(), node.constant).clip(int(node.floor))
        if isinstance(node, Element):
            items = np.atleast_2d(vectors[node.array])
            places = (vectors[node.selector] + node.offset).clip(0, len(items) - 1)
            return np.asarray(np.take_along_axis(items, places[None, :], 0)[0])
        inputs = np.array(np.broadcast_arrays(*[vectors[x] for x, _ in node.inputs()]))
        if isinstance(node, Comparison):
            gap = inputs[0] - inputs[1]
            return np.asarray((node.least <= gap) & (gap <= node.most), np.int64)
        if isinstance(node, Extremum):
            return np.asarray(node.sign * (node.sign * inputs).max(0))
        if isinstance(node, Operation):
            return np.array([operate(node.operation, a, b) for a, b in inputs.T.tolist()])
        if isinstance(node, Array):
            return inputs
        return np.asarray(inputs[0].clip(int(node.low), int(node.high)))  # it follows a leader


_TABULATED = Decision, Sum, Comparison, Extremum, Operation, Array, Element


def _bent_inputs(node: Node) -> list[Node]:
    """Those of which the node is not a linear function."""
    if isinstance(node, Sum):
        return [term.node for term in node.terms if term.table is not None]
    if isinstance(node, Element):
        return [node.selector]
    is_straight = isinstance(node, Decision | Comparison | Extremum | Array | Load)
    return [] if is_straight else [each for each, _ in node.inputs()]
