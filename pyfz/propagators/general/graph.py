"""A directed graph that a propagator builds anew at each call, without allocating."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled

UNSEEN: Final = -1


@final
class Graph:
    """Call `clear`, and then for each node in turn `add` for its arcs and `close`."""

    def __init__(self, nodes: i64) -> None:
        self.firsts = filled(nodes + 1)
        self.targets = vec[i64]()
        self.nodes: i64 = 0
        self.arcs: i64 = 0
        self.components = filled(nodes)
        self.numbers = filled(nodes)
        self.lowest = filled(nodes)
        self.next = filled(nodes)
        self.path = filled(nodes)
        self.waiting = filled(nodes)

    def clear(self) -> None:
        self.nodes = self.arcs = 0

    def add(self, target: i64) -> None:
        if self.arcs == len(self.targets):
            self.targets = append(self.targets, target)
        self.targets[self.arcs] = target
        self.arcs += 1

    def close(self) -> None:
        self.nodes += 1
        self.firsts[self.nodes] = self.arcs

    def find_components(self) -> i64:
        """Number the strong components, and count them. An arc never leads to a higher number.

        Source: Tarjan 1972. Cost: linear.
        """
        components, numbers, lowest, path = self.components, self.numbers, self.lowest, self.path
        for node in range(self.nodes):
            components[node] = numbers[node] = UNSEEN
            self.next[node] = self.firsts[node]
        count = seen = waiting = i64(0)
        for root in range(self.nodes):
            path[0], depth = root, i64(0) if numbers[root] == UNSEEN else i64(-1)
            while depth >= 0:
                node = path[depth]
                if numbers[node] == UNSEEN:
                    numbers[node] = lowest[node] = seen
                    self.waiting[waiting] = node
                    seen, waiting = seen + 1, waiting + 1
                other = self._next_unseen(node)
                if other != UNSEEN:
                    depth += 1
                    path[depth] = other
                    continue
                depth -= 1
                if lowest[node] < numbers[node]:
                    lowest[path[depth]] = min(lowest[path[depth]], lowest[node])
                    continue
                while components[node] == UNSEEN:
                    waiting -= 1
                    components[self.waiting[waiting]] = count
                count += 1
        return count

    def _next_unseen(self, node: i64) -> i64:
        numbers, lowest = self.numbers, self.lowest[node]
        found: i64 = UNSEEN
        arc, stop = self.next[node], self.firsts[node + 1]
        while arc < stop and found == UNSEEN:
            other = self.targets[arc]
            arc += 1
            if numbers[other] == UNSEEN:
                found = other
            elif self.components[other] == UNSEEN:
                lowest = min(lowest, numbers[other])
        self.next[node], self.lowest[node] = arc, lowest
        return found


def components(successors: list[list[int]]) -> list[int]:
    """For each node, the number of its component. Arcs between components lead to higher ones."""
    graph = Graph(len(successors))
    for own in successors:
        for other in own:
            graph.add(other)
        graph.close()
    count = graph.find_components()
    return [int(count - 1 - number) for number in graph.components]
