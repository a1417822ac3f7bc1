"""`global_cardinality`: how often each of some values is taken."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.store import Store
from pyfz.core.trail import Reversible
from pyfz.core.variable import BOUNDS, DOMAIN, IntVar
from pyfz.propagators.scheduling.order import count_up_to


@final
class Cardinality(Propagator):
    """A count lies between the items that have the value and those that can have it.

    At the first of these, no other item may take the value, and at the second they all must.
    Cost: for each open item, the counted values between its bounds.
    """

    def __init__(
        self, store: Store, items: list[IntVar], values: list[int], counts: list[IntVar]
    ) -> None:
        super().__init__("cardinality", items + counts, DOMAIN, SWEEP)
        order = sorted(range(len(values)), key=values.__getitem__)
        self.items = vec[IntVar](items)
        self.values = vec[i64]([values[k] for k in order])
        self.counts = vec[IntVar]([counts[k] for k in order])
        self.sure = vec[Reversible]([store.reversible(0) for _ in values])
        self.possible = filled(len(values))  # among the open items
        self.done = store.reversible(0)  # the first so many items are fixed and counted
        self.cost = 8 + 3 * len(values)

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(x, DOMAIN) for x in self.items] + [(x, BOUNDS) for x in self.counts]

    def propagate(self) -> bool:
        self._count()
        for k in range(len(self.values)):
            count, sure, possible = self.counts[k], self.sure[k].value, self.possible[k]
            if not (count.set_min(sure) and count.set_max(sure + possible)):
                return False
            if possible and (count.max == sure or count.min == sure + possible):
                changes = self.store.queue.changes
                if not self._settle(self.values[k], count.max > sure):
                    return False
                if self.store.queue.changes > changes:
                    self._count()
        return True

    def _count(self) -> None:
        items, values, possible, done = self.items, self.values, self.possible, self.done.value
        for k in range(len(values)):
            possible[k] = 0
        for place in range(done, len(items)):
            item = items[place]
            first = k = count_up_to(values, len(values), item.min - 1)
            while k < len(values) and values[k] <= item.max:
                if item.is_fixed():
                    self.sure[k].set(self.sure[k].value + 1)
                elif item.contains(values[k]):
                    possible[k] += 1
                k += 1
            self.store.work += 4 + k - first
            if item.is_fixed():
                items[place], items[done] = items[done], item
                done += 1
        self.done.set(done)

    def _settle(self, value: i64, wanted: bool) -> bool:
        for place in range(self.done.value, len(self.items)):
            item = self.items[place]
            if item.contains(value) and not (item.fix(value) if wanted else item.remove(value)):
                return False
        return True
