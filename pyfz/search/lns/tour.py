"""The neighbourhood for circuits."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.search.branching.brancher import Brancher
from pyfz.search.lns.fixing import Fixing
from pyfz.search.progress import Progress
from pyfz.structure.facts import Tour


@final
class Reinsertion(Fixing):
    """Takes nodes out of the tour, to be put back anywhere. The others keep their order.

    The nodes are some stretches of the tour, each of at most `longest`. Source: Shaw 1998.
    """

    def __init__(
        self, progress: Progress, tour: Tour, branchers: list[Brancher], longest: i64
    ) -> None:
        super().__init__(progress, [[x] for x in tour.variables], branchers)
        self.first: i64 = tour.first
        self.longest = longest
        self.movable = vec[i64]([k for k, x in enumerate(tour.variables) if not x.is_fixed()])
        self.pinned = {int(x.min - self.first) for x in tour.variables if x.is_fixed()}
        self.share = 0.1

    def restrict(self, solution: vec[i64]) -> bool:
        self.choose(solution)
        units, freed, first = self.units, self.freed, self.first
        self.store.spend(len(units) * len(units))
        for k in range(len(units)):
            node, kept = units[k][0], solution[units[k][0].index] - first
            if freed[k]:
                continue
            while freed[kept]:
                kept = solution[units[kept][0].index] - first
            for other in range(node.min - first, node.max - first + 1):
                if not (freed[other] or other == kept or node.remove(other + first)):
                    return False
        return True

    def select(self, solution: vec[i64], count: i64) -> None:
        """A node that the model ties to a neighbour, as it does a depot, stays."""
        for _ in range(4 * count):
            node = self.movable[self.random.randrange(len(self.movable))]
            if count == 0:
                continue
            for _ in range(1 + self.random.randrange(min(self.longest, count))):
                if not (self.freed[node] or self.units[node][0].is_fixed() or node in self.pinned):
                    self.freed[node], count = 1, count - 1
                node = solution[self.units[node][0].index] - self.first
