"""Equations that pass a value along a tour, such as `load[next[i]] = load[i] + weight[i]`."""

from typing import final

from pyfz.structure.graph.functions import Element
from pyfz.structure.graph.nodes import Decision, Node, Row, Term


@final
class Carrying:
    """Gives each such row one term that yields, so that a repair runs along the route one way."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = [row for row in rows if row.least == row.most or len(row.terms) == 1]
        self.mirrored: dict[Node, bool] = {}  # by array: the way for the tour's predecessors
        self.carried: set[Node] = set()

    def direct(self, successors: list[Decision]) -> None:
        """Values pass away from the depots, whose own are constant."""
        members = set(successors)
        found: dict[Node, list[tuple[Row, Term, list[Term]]]] = {}
        for row in self.rows:
            plain = [x for x in row.terms if x.table is None and -1 <= x.weight <= 1]
            own = [x for x in plain if isinstance(x.node, Decision) and x.node not in members]
            for term in plain:
                if isinstance(term.node, Element) and term.node.selector in members:
                    found.setdefault(term.node.array, []).append((row, term, own))
        for array, rows in found.items():
            is_forwards = self.mirrored.get(array, any(not own for _, _, own in rows))
            self.mirrored[array] = not is_forwards
            self.carried.update([item for item, _ in array.inputs()] if is_forwards else [])
            for row, term, own in rows:
                row.yielding = term if is_forwards or not own else own[0]

    def has(self, successors: list[Decision]) -> bool:
        """As in `previous[next[i]] = i`: an earlier tour's moves set them, through repair."""
        return self.carried.issuperset(successors)
