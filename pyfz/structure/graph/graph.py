"""The finished graph, and how it is bound to the store."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.structure.graph.evaluator import Evaluator
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.indexed import Overlap
from pyfz.structure.graph.loads import HardLoad, Load
from pyfz.structure.graph.nodes import Comparison, Decision, Inputs, Node, Row, Sum
from pyfz.structure.graph.ordering import BOTH, in_order, pressure_of

LONGEST_SHORT_ROW: Final = 20  # terms


@final
class ExpressionGraph:
    """The `objective` is minimised. At first each decision has its least value.

    The short rows, with all that they read, take the first `early` levels. So they can be
    repaired before any load or cost is touched. The hard loads come after all others, at level
    `late`, since most moves are refused without them.
    """

    def __init__(
        self, objective: Node, constraints: list[Node], watched: list[Node] | None = None
    ) -> None:
        """The `watched` nodes are kept up to date even if nothing reads them."""
        order = in_order([objective, *constraints, *(watched or [])])
        self.objective = objective
        self.nodes = list(order)
        self.rows = [each for each in constraints if isinstance(each, Row)]
        self.hard_loads = [each for each in constraints if isinstance(each, HardLoad)]
        self.decisions = [
            each
            for each in order
            if isinstance(each, Decision) and each.leader is None and each.low < each.high
        ]
        self.expressions: dict[IntVar, Expression] = {}  # of the store's variables
        self.free: dict[IntVar, Expression] = {}  # those that follow from one decision each
        self.foreign: set[int] = set()  # the numbers of the constraints that it lacks: a plugin's
        self.keeps_optimum = True  # else its dates move in steps that may miss it
        self.early = self._set_levels(order)
        self.late = 1 + max([int(node.level) for node in order])
        for load in self.hard_loads:
            load.level = self.late
        self.evaluator = evaluator = Evaluator(self.nodes)
        for node in order:
            node.attach()
            node.value = node.compute(evaluator)
        for node in order:
            node.close()
        evaluator.violated += len([row for row in self.rows if row.value])
        evaluator.keep()

    def assign(self, values: dict[Decision, int]) -> None:
        """Make a move of any size, and keep it."""
        for decision, value in values.items():
            self.evaluator.assign(decision, value)
        self.evaluator.propagate(self.evaluator.depth)
        self.evaluator.keep()

    def settings(self, chosen: dict[Decision, int]) -> list[tuple[IntVar, int]]:
        """The values of the store's variables that the decisions stand for."""
        found: list[tuple[IntVar, int]] = []
        for x, expression in self.free.items():
            node = expression.parts[0][0]
            if isinstance(node, Decision) and node in chosen:
                found.append((x, expression.column([chosen[node]])[0]))
        return found

    def decided_by(self, solution: vec[i64]) -> dict[Decision, int]:
        """The decisions of one of the store's solutions, which has a value for each index."""
        ways: dict[Decision, list[int]] = {}
        for x, expression in self.free.items():
            node, value = expression.parts[0][0], int(solution[x.index])
            if isinstance(node, Decision) and node.leader is None and expression.plain():
                ways[node] = [value - expression.constant]
            elif isinstance(node, Decision) and node.leader is None:
                own = ways.get(node) or list(range(node.low, node.high + 1))
                ways[node] = [own[k] for k, y in enumerate(expression.column(own)) if y == value]
        return {x: int(x.nearest(own[0], 1)) for x, own in ways.items() if own and x.index >= 0}

    def _set_levels(self, order: dict[Node, Inputs]) -> int:
        sizes: dict[Node, int] = {}  # how many terms a repair must choose among
        loaded: set[Node] = set()
        for node, inputs in order.items():
            if isinstance(node, Load | Overlap) or any(each in loaded for each, _ in inputs):
                loaded.add(node)
            if isinstance(node, Sum):
                sizes[node] = sum([1 if x.table else sizes.get(x.node, 1) for x in node.terms])
            elif isinstance(node, Comparison):
                sizes[node] = LONGEST_SHORT_ROW + 1
        for row in self.rows:
            is_simple = sizes[row] <= LONGEST_SHORT_ROW or pressure_of(row) == BOTH
            row.is_short = is_simple and row not in loaded
        early: set[Node] = {row for row in self.rows if row.is_short}
        for node, inputs in reversed(order.items()):
            if node in early:
                early.update([each for each, _ in inputs])
        for index, (node, inputs) in enumerate(order.items()):
            node.index = index
            if node in early:
                node.level = 1 + max([int(each.level) for each, _ in inputs], default=-1)
        first = 1 + max([int(node.level) for node in early], default=0)
        for node, inputs in order.items():
            if inputs and node not in early:
                node.level = max(first, 1 + max([int(each.level) for each, _ in inputs]))
        return first
