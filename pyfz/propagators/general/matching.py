"""`all_different`, domain consistent."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import QUADRATIC
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.graph import Graph

NONE: Final = -1


@final
class Matching(Propagator):
    """Removes each value that is in no matching of all the variables to different values.

    If `a` and `b` are both 1 or 3, then `c` is neither. Given one matching, `x` can take the value
    of `y` only if `y` can move on in turn, along a chain that ends at a free value or at `x`'s.

    Source: Regin 1994. Cost: O(n) for each variable, and as much again for each lost match.
    """

    def __init__(self, variables: list[IntVar]) -> None:
        super().__init__("matching", variables, DOMAIN, QUADRATIC)
        self.implied = self.idempotent = True
        self.items = vec[IntVar](variables)
        self.matches = filled(len(variables))  # the value of each, if `owners` agrees
        self.owners: dict[int, int] = {}  # where the values are too far apart for `holders`
        self.low: i64 = min([x.min for x in variables])
        span = max([int(x.max) for x in variables]) - int(self.low) + 1
        self.holders = filled(span if span <= 64 * len(variables) + 1024 else 0, NONE)
        self.parents = filled(len(variables))
        self.queue = filled(len(variables))
        self.graph = Graph(len(variables) + 1)

    def propagate(self) -> bool:
        items, matches, graph, size = self.items, self.matches, self.graph, len(self.items)
        for k in range(size):
            if self._is_matched(k) and not items[k].contains(matches[k]):
                self._give(matches[k], NONE)
        for k in range(size):
            if not (self._is_matched(k) or self._augment(k)):
                return False
        graph.clear()
        for k in range(size):
            self._add_arcs(k)
        for k in range(size):
            graph.add(k)
        graph.close()
        self.store.spend(6 * graph.arcs)
        components = graph.components
        if graph.find_components() <= 1:
            return True
        for k in range(size):
            for arc in range(graph.firsts[k], graph.firsts[k + 1]):
                other = graph.targets[arc]
                if components[other] != components[k] and not items[k].remove(matches[other]):
                    return False
        return True

    def _holder(self, value: i64) -> i64:
        if len(self.holders) == 0:
            return self.owners.get(value, NONE)
        place = value - self.low
        return self.holders[place] if 0 <= place < len(self.holders) else i64(NONE)

    def _give(self, value: i64, holder: i64) -> None:
        if len(self.holders):
            self.holders[value - self.low] = holder
        elif holder == NONE:
            del self.owners[value]
        else:
            self.owners[value] = holder

    def _is_matched(self, k: i64) -> bool:
        return self._holder(self.matches[k]) == k

    def _add_arcs(self, k: i64) -> None:
        """To the variables whose values it could take. The last node stands for the free values."""
        item, graph, size = self.items[k], self.graph, len(self.items)
        before = graph.arcs
        if item.max - item.min >= 2 * size:
            for other in range(size):
                if item.contains(self.matches[other]):
                    graph.add(other)
        else:
            value = item.min
            while value <= item.max:
                if self._holder(value) != NONE:
                    graph.add(self._holder(value))
                value = item.next_value(value + 1)
        if graph.arcs - before < item.size():
            graph.add(size)
        graph.close()

    def _augment(self, root: i64) -> bool:
        """Breadth first, find a chain of variables that can each move on, and move them."""
        parents, queue, count = self.parents, self.queue, i64(1)
        for k in range(len(parents)):
            parents[k] = NONE
        parents[root] = queue[0] = root
        head: i64 = 0
        while head < count:
            k, head = queue[head], head + 1
            item = self.items[k]
            self.store.spend(len(parents))
            value = item.min
            while value <= item.max:
                holder = self._holder(value)
                if holder == NONE:
                    self._shift(k, value, root)
                    return True
                if parents[holder] == NONE:
                    parents[holder], queue[count] = k, holder
                    count += 1
                value = item.next_value(value + 1)
        return False

    def _shift(self, k: i64, value: i64, root: i64) -> None:
        while True:
            self._give(value, k)
            self.matches[k], value = value, self.matches[k]
            if k == root:
                return
            k = self.parents[k]
