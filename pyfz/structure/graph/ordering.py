"""The order of the nodes, and which way the constraints and the objective press each."""

from typing import Final

from pyfz.core.integers import LIMIT
from pyfz.structure.graph.nodes import Decision, Inputs, Node, Row, Term

DOWN: Final = 1
UP: Final = 2
BOTH: Final = 3


def in_order(roots: list[Node]) -> dict[Node, Inputs]:
    """The nodes that the roots need, each after its inputs."""
    found: dict[Node, Inputs] = {}
    begun: dict[Node, Inputs] = {}
    waiting = roots[::-1]
    while waiting:
        node = waiting[-1]
        if node in begun:
            found[waiting.pop()] = begun[node]
        else:
            begun[node] = inputs = node.inputs()
            waiting += [each for each, _ in inputs if each not in begun]
    return found


def pressure_of(row: Row) -> int:
    """Which way its sum has to go, if it is violated."""
    return (DOWN if row.most < LIMIT else 0) | (UP if row.least > -LIMIT else 0)


def turned(pressure: int, slope: int) -> int:
    """The pressure on an input, given that on its reader."""
    if pressure in (0, BOTH) or slope > 0:
        return pressure
    return BOTH - pressure if slope else BOTH


def is_bound(term: Term, row: Row) -> bool:
    """Whether the row says no more of the term's decision than that it is at least, or at most."""
    return isinstance(term.node, Decision) and term.table is None and pressure_of(row) != BOTH


def pressures(order: dict[Node, Inputs], lowered: list[Node], bounds: bool) -> dict[Node, int]:
    """For each node, which changes could never hurt: `DOWN`, `UP`, none if `BOTH`, and all if 0.

    The `lowered` are the objective and the constraints. A bound counts only if `bounds`.
    """
    found = dict.fromkeys(order, 0)
    for node in lowered:
        found[node] = pressure_of(node) if isinstance(node, Row) else DOWN
    for node, inputs in reversed(order.items()):
        own = found[node]
        for k, (each, slope) in enumerate(inputs):
            if bounds or not (isinstance(node, Row) and is_bound(node.terms[k], node)):
                found[each] |= turned(own, slope)
    return found
