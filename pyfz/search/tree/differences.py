"""A bound on how many different values are taken, from items that propagation keeps apart."""

from typing import Final, final

from pyfz.core.store import Store
from pyfz.propagators.general.nvalue import DistinctValues
from pyfz.search.tree.shaving import shave

MOST_VALUES: Final = 20_000  # of all the items together
SEEDS: Final = 16  # items from which a clique is grown


@final
class Differences:
    """Give an item each of its values in turn, and see which others can then still have it.

    Two items that never can are different, whatever the reason: a clash of dates, of skills or of
    machines. A clique of such items takes as many values.

    Source: Fages and Lapegue 2014, there for stated differences. Cost: a propagation a value.
    """

    def __init__(self, store: Store, counter: DistinctValues) -> None:
        self.store = store
        self.number = counter.number
        self.items = list(dict.fromkeys(counter.items))

    def propagate(self, work: int) -> bool:
        """False if the store's domains hold no solution. It gives up after about so much work."""
        items, store, until = self.items, self.store, int(self.store.work) + work
        if sum([x.size() for x in items]) > MOST_VALUES:
            return True
        shared: list[set[int]] = []  # for each item, those that may have its value

        def note(value: int) -> None:
            store.spend(3 * len(items))
            shared[-1].update([k for k, x in enumerate(items) if x.contains(value)])

        for item in items:
            shared.append(set())
            if not shave(store, item, note):
                return False
            if store.stalled or store.work > until:
                return True
        near = [{j for j in own if k in shared[j]} | {k} for k, own in enumerate(shared)]
        seeds = [k for _, k in sorted([(len(own), k) for k, own in enumerate(near)])[:SEEDS]]
        return self.number.set_min(max([self._clique(near, k) for k in seeds], default=0))

    def _clique(self, near: list[set[int]], first: int) -> int:
        """Its size. It takes next the item that rules out the fewest."""
        left, size = set(range(len(near))) - near[first], 1
        while left:
            self.store.spend(5 * sum([8 + min(len(near[k]), len(left)) for k in left]))
            _, chosen = min([(len(near[k] & left), k) for k in left])
            left, size = left - near[chosen], size + 1
        return size
