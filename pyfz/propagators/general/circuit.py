"""`circuit` and `subcircuit`: each variable names the next node of one tour."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import QUADRATIC
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.all_different import AllDifferent
from pyfz.propagators.general.graph import Graph
from pyfz.propagators.throttle import Follower, Throttle

# What is known of a node.
FREE: Final = 0
ENTERED: Final = 1  # a fixed arc from another node leads to it
WALKED: Final = 2


@final
class Circuit(Propagator):
    """A path of fixed arcs may not close while it lacks a node that must be on the tour.

    If 1 -> 2 -> 3 are fixed and node 4 cannot stay out, then 3 cannot lead to 1. Once a tour has
    closed, all other nodes stay out, which is to name themselves.

    Source: Caseau and Laburthe 1997; Francis and Stuckey 2014. Cost: O(n).
    """

    def __init__(self, nodes: list[IntVar], first: i64) -> None:
        """The nodes are numbered from `first`."""
        super().__init__("circuit", nodes, DOMAIN)
        self.nodes = vec[IntVar](nodes)
        self.first = first
        self.marks = filled(len(nodes))
        self.followers = vec[Follower]()
        self.cost = 8 + 3 * len(nodes)

    def propagate(self) -> bool:
        nodes, marks, first = self.nodes, self.marks, self.first
        for k in range(len(nodes)):
            marks[k] = FREE
        for k in range(len(nodes)):
            if self._leaves(k):
                if marks[nodes[k].min - first] != FREE:
                    return False
                marks[nodes[k].min - first] = ENTERED
        needed: i64 = 0
        for k in range(len(nodes)):
            if marks[k] == ENTERED and not nodes[k].remove(k + first):
                return False
            needed += 0 if nodes[k].contains(k + first) else 1
        changes = self.store.queue.changes
        for k in range(len(nodes)):
            if marks[k] == FREE and self._leaves(k):
                last, length = self._walk(k)
                if length < needed and not nodes[last].remove(k + first):
                    return False
                if self.store.queue.changes > changes and nodes[last].is_fixed():
                    return True  # the paths have changed, and it is called again
        for k in range(len(nodes)):
            if marks[k] == ENTERED and self._leaves(k) and self._is_on_a_tour(k):
                return self._close(k)
        for follower in self.followers:
            follower.request()
        return True

    def _leaves(self, k: i64) -> bool:
        return self.nodes[k].is_fixed() and self.nodes[k].min != k + self.first

    def _walk(self, k: i64) -> tuple[i64, i64]:
        """The last node of the path from `k`, and the number of its nodes."""
        length: i64 = 1
        self.marks[k] = WALKED
        while self._leaves(k) and self.marks[self.nodes[k].min - self.first] == ENTERED:
            k, length = self.nodes[k].min - self.first, length + 1
            self.marks[k] = WALKED
        return k, length

    def _is_on_a_tour(self, k: i64) -> bool:
        last, _ = self._walk(k)
        return self.nodes[last].is_fixed() and self.nodes[last].min == k + self.first

    def _close(self, k: i64) -> bool:
        nodes, marks, first = self.nodes, self.marks, self.first
        while marks[k] == WALKED:
            marks[k], k = -1, nodes[k].min - first
        for other in range(len(nodes)):
            if marks[other] != -1 and not nodes[other].fix(other + first):
                return False
        return True


@final
class Connected(Follower):
    """The tour lies in one strong component of the possible arcs. Cost: linear in those arcs."""

    def __init__(self, circuit: Circuit) -> None:
        super().__init__("connected", circuit, QUADRATIC)
        self.nodes = circuit.nodes
        self.first = circuit.first
        self.graph = Graph(len(circuit.nodes))

    def apply(self) -> bool:
        nodes, graph, first = self.nodes, self.graph, self.first
        graph.clear()
        root: i64 = -1
        for k in range(len(nodes)):
            node = nodes[k]
            root = root if node.contains(k + first) else k
            value = node.min
            while value <= node.max:
                graph.add(value - first)
                value = node.next_value(value + 1)
            graph.close()
        self.store.spend(4 * graph.arcs + 8 * len(nodes))
        if root >= 0 and graph.find_components() > 1:
            for k in range(len(nodes)):
                if graph.components[k] != graph.components[root] and not nodes[k].fix(k + first):
                    return False
        return True


def post_circuit(store: Store, nodes: list[IntVar], first: int, whole: bool) -> None:
    """If `whole`, no node may stay out."""
    store.require(len(set(nodes)) == len(nodes))
    for k, node in enumerate(nodes):
        store.require(node.set_min(first) and node.set_max(first + len(nodes) - 1))
        store.require(not whole or node.remove(first + k))
    store.post(AllDifferent(store, nodes))
    circuit = Circuit(nodes, first)
    connected = Connected(circuit)
    connected.throttle = Throttle(store, 16, 2)
    circuit.followers = vec[Follower]([connected])
    store.post(circuit)
    store.post(connected)
