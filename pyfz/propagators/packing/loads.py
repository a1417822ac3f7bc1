"""Bin packing's rule `loads`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, require_fits
from pyfz.core.store import Store
from pyfz.core.trail import Reversible
from pyfz.core.variable import BOUNDS, DOMAIN, IntVar
from pyfz.propagators.packing.base import Packing
from pyfz.propagators.packing.weight_classes import Stock
from pyfz.propagators.rules import Choice

EAGER_PAIRS = 1_000_000  # not `Final`, so that tests can lower it in the compiled engine too


@final
class Loads(Packing):
    """A load lies between what is packed and what could be, and the loads sum to the total weight.

    An item leaves the bins that it would overfill, and goes to one that cannot do without it
    (Shaw 2004). A call is linear in the items, their holes and the bins.

    Each removal is remembered until search backtracks, which takes memory for items times bins.
    Above `EAGER_PAIRS` the packing is therefore `lazy`: only an item whose bounds have just moved
    is moved on to bins with room, and a load is narrowed only when that halves its range.
    """

    def __init__(
        self,
        store: Store,
        items: list[IntVar],
        weights: list[int],
        loads: list[IntVar],
        first: i64,
        choice: Choice,
    ) -> None:
        """The items must lie within the bins, which are numbered from `first`."""
        require_fits(4 * (sum(weights) + len(items)), "the total weight")
        super().__init__(store, items, weights, loads, choice)
        self.first = first
        self.total: i64 = sum(weights)
        self.lazy = len(items) * len(loads) > EAGER_PAIRS
        self.sizes: list[IntVar] = []  # with `wastes`, what variable-sized bins are made of
        self.wastes: list[IntVar] = []
        self.open = filled(len(items))  # the positions of the items not yet packed
        self.open_count: i64 = 0
        self.packed_weight = filled(len(loads) + 1)
        self.packed_number = filled(len(loads) + 1)
        self.open_weight = filled(len(loads) + 1)
        self.open_number = filled(len(loads) + 1)
        self.heaviest = vec[Reversible]([store.reversible(len(items) - 1) for _ in loads])
        self.widths = filled(len(items), -1)  # of each item's bounds when `_skip_full_bins` ended
        self.gathered = filled(len(items))

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(x, DOMAIN) for x in self.items] + [(load, BOUNDS) for load in self.loads]

    def propagate(self) -> bool:
        self.survey()
        if not self._bound_loads():
            return False
        if self.lazy:
            return self._skip_full_bins() and self.request_followers()
        for b in range(len(self.loads)):
            if self.open_number[b] and not self._filter_items(b):
                return False
        return self.request_followers()

    def survey(self) -> None:
        items, weights, first, bins = self.items, self.weights, self.first, len(self.loads)
        packed_weight, packed_number = self.packed_weight, self.packed_number
        open_weight, open_number, open_items = self.open_weight, self.open_number, self.open
        for b in range(bins + 1):
            packed_weight[b] = packed_number[b] = open_weight[b] = open_number[b] = 0
        count: i64 = 0
        runs: i64 = 0
        for k in range(len(items)):
            item, weight = items[k], weights[k]
            low = item.min
            if low == item.max:
                packed_weight[low - first] += weight
                packed_number[low - first] += 1
                continue
            open_items[count] = k
            count += 1
            while low <= item.max:
                high = item.run_end(low) if len(item.gaps) else item.max
                open_weight[low - first] += weight
                open_number[low - first] += 1
                open_weight[high - first + 1] -= weight
                open_number[high - first + 1] -= 1
                low = item.next_value(high + 1) if high < item.max else high + 1
                runs += 1
        for b in range(1, bins):
            open_weight[b] += open_weight[b - 1]
            open_number[b] += open_number[b - 1]
        self.open_count = count
        self.store.spend(len(items) + 3 * runs + 2 * bins)

    def freedom(self, b: i64) -> i64:
        load = self.loads[b]
        if self.lazy:
            return load.max - self.packed_weight[b]
        return load.max - load.min + self.open_number[b]

    def gather(self, b: i64, stock: Stock) -> None:
        stock.clear(self.packed_weight[b], self.packed_number[b])
        for position in range(self.open_count):
            k = self.open[position]
            if self.items[k].contains(self.first + b):
                self.gathered[stock.number()] = k
                stock.add(self.weights[k], 1)
        self.store.spend(10 + 3 * self.open_count)

    def choose(self, b: i64, stock: Stock) -> bool:
        if self.lazy:
            return True
        for j in range(stock.classes):
            packs = stock.least[j] == stock.amount(j)
            if packs or stock.most[j] == 0:
                for position in range(stock.number_before[j], stock.number_before[j + 1]):
                    item = self.items[self.gathered[position]]
                    if not (item.fix(self.first + b) if packs else item.remove(self.first + b)):
                        return False
        return True

    def narrow(self, variable: IntVar, low: i64, high: i64) -> bool:
        low, high = max(low, variable.min), min(high, variable.max)
        if self.lazy and high - low > (variable.max - variable.min) >> 1:
            return True
        return variable.set_min(low) and variable.set_max(high)

    def _bound_loads(self) -> bool:
        loads = self.loads
        above = self.total  # how far the loads together must rise above their least values
        below = -self.total
        for b in range(len(loads)):
            load, packed = loads[b], self.packed_weight[b]
            if packed > load.min and not load.set_min(packed):
                return False
            possible = packed + self.open_weight[b]
            if possible < load.max and not self.narrow(load, packed, possible):
                return False
            above -= load.min
            below += load.max
        if above < 0 or below < 0:
            return False
        for load in loads:
            if load.max - load.min > min(above, below) and not self.narrow(
                load, load.max - below, load.min + above
            ):
                return False
        return True

    def _filter_items(self, b: i64) -> bool:
        load, value = self.loads[b], self.first + b
        room = load.max - self.packed_weight[b]
        spare = self.packed_weight[b] + self.open_weight[b] - load.min
        k = self.heaviest[b].value
        while k >= 0 and self.weights[k] > min(room, spare):
            item = self.items[k]
            if not item.is_fixed() and item.contains(value):
                holds = item.remove(value) if self.weights[k] > room else item.fix(value)
                if not holds:
                    return False
            k -= 1
        self.store.spend(4 + 3 * (self.heaviest[b].value - k))
        self.heaviest[b].set(k)
        return True

    def _skip_full_bins(self) -> bool:
        for position in range(self.open_count):
            k = self.open[position]
            item = self.items[k]
            if item.max - item.min != self.widths[k] and not item.is_fixed():
                while not self._has_room(item.min, k):
                    if not item.set_min(item.min + 1):
                        return False
                while not self._has_room(item.max, k):
                    item.set_max(item.max - 1)
                self.widths[k] = item.max - item.min
        return True

    def _has_room(self, value: i64, k: i64) -> bool:
        b = value - self.first
        self.store.spend(3)
        return self.packed_weight[b] + self.weights[k] <= self.loads[b].max
