"""The brancher behind Chuffed's `priority_search`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import Brancher, Decision
from pyfz.search.branching.selection import Selector
from pyfz.search.progress import Progress


@final
class Priority(Brancher):
    """Selects one of the delegates, fixed or not, and runs its brancher to the end. Then the next.

    Cost: O(n) for each selection.
    """

    def __init__(
        self, progress: Progress, delegates: list[IntVar], branchers: list[Brancher], rule: i64
    ) -> None:
        super().__init__()
        self.selector = Selector(progress, delegates, rule)
        self.branchers = vec[Brancher](branchers)
        self.order = vec[i64](list(range(len(branchers))))  # those that were selected come first
        self.selected = progress.store.reversible(0)

    def choose(self, decision: Decision) -> bool:
        order, count = self.order, self.selected.value
        while count == 0 or not self.branchers[order[count - 1]].choose(decision):
            if count == len(order):
                return False
            best, least = count, self.selector.score(order[count])
            for place in range(count + 1, len(order)):
                score = self.selector.score(order[place])
                if score < least or (score == least and order[place] < order[best]):
                    best, least = place, score
            self.selector.store.spend(len(order) - count)
            order[count], order[best] = order[best], order[count]
            count += 1
            self.selected.set(count)
        return True
