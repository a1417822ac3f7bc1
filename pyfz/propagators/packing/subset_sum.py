"""The rule `subset-sum`."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import ceil_div
from pyfz.core.variable import IntVar
from pyfz.propagators.packing.base import BinRule, Packing
from pyfz.propagators.packing.sums import MAX_SUM, Sums, gcd
from pyfz.propagators.packing.weight_classes import Stock

REACHED: Final = 0  # the row of the sums of the classes so far; row j + 1 is those that j completes
EXTRA_SPLITS: Final = 64


@final
class SubsetSum(BinRule):
    """Some subset of the candidates must make up the load.

    Where the room is at most `MAX_SUM` times the weights' common factor, the rule is exact, by
    dynamic programming on bits (Trick 2003), in O(n) a bin. Above that it looks for neighbouring
    subsets that the load falls between (Shaw 2004), in O(n^2 log n) a bin.
    """

    def __init__(self, packing: Packing) -> None:
        super().__init__(packing)
        self.sums = Sums(min(len(packing.weights), MAX_SUM + 1) + 2)
        self.makes_holes = False  # at the root, in the load
        self.below: i64 = 0  # the sums on either side of the gap that `_misses` found
        self.above: i64 = 0

    def filter(self, stock: Stock, load: IntVar) -> bool:
        fitting: i64 = 0
        unit: i64 = 0
        for j in range(stock.classes):
            if stock.weights[j] > stock.high:
                stock.most[j] = 0
            else:
                fitting += 1
                unit = 1 if unit == 1 else gcd(stock.weights[j], unit)
        if unit == 0:
            stock.high = 0
            return stock.low == 0
        low, high = ceil_div(stock.low, unit), stock.high // unit
        stock.low, stock.high = low * unit, high * unit
        if low > high:
            return False
        if high > MAX_SUM:
            return self._filter_by_neighbours(stock, fitting)
        self.sums.reset(high)
        holds = self._filter_exactly(stock, fitting, unit)
        self.store.spend(30 + 10 * fitting + 4 * self.sums.steps)
        if holds and self.makes_holes and self.store.depth == 0:
            return self._make_holes(stock, unit, load)
        return holds

    def _filter_exactly(self, stock: Stock, fitting: i64, unit: i64) -> bool:
        sums, low, high = self.sums, stock.low // unit, stock.high // unit
        sums.assign(fitting + 1, low, high)
        for j in range(fitting - 1, -1, -1):
            step = stock.weights[j] // unit
            if step:
                stock.most[j] = min(stock.most[j], high // step)
            sums.copy(j + 2, j + 1)
            sums.spread(j + 1, -step, stock.most[j])
        if not sums.contains(1, 0):
            return False
        sums.assign(REACHED, 0, 0)
        for j in range(fitting):
            step, times = stock.weights[j] // unit, stock.most[j]
            while not sums.meets(REACHED, stock.least[j] * step, j + 2):
                stock.least[j] += 1
            while not sums.meets(REACHED, stock.most[j] * step, j + 2):
                stock.most[j] -= 1
            sums.spread(REACHED, step, times)
        while not sums.contains(REACHED, low):
            low += 1
        while not sums.contains(REACHED, high):
            high -= 1
        stock.low, stock.high = low * unit, high * unit
        return True

    def _make_holes(self, stock: Stock, unit: i64, load: IntVar) -> bool:
        previous = stock.packed_weight + stock.low
        for value in range(stock.low // unit + 1, stock.high // unit + 1):
            if self.sums.contains(REACHED, value):
                reached = stock.packed_weight + value * unit
                if not load.remove_range(previous + 1, reached - 1):
                    return False
                previous = reached
        return True

    def _filter_by_neighbours(self, stock: Stock, fitting: i64) -> bool:
        if self._misses(stock, stock.low, stock.low):
            stock.low = self.above
        if self._misses(stock, stock.high, stock.high):
            stock.high = self.below
        if stock.low > stock.high:
            return False
        for j in range(fitting):
            weight = stock.weights[j]
            stock.leave_out(j, 1)
            if self._misses(stock, stock.low - weight, stock.high - weight):
                stock.most[j] = 0
            if self._misses(stock, stock.low, stock.high):
                stock.least[j] = stock.amount(j)
            if stock.least[j] > stock.most[j]:
                return False
        return True

    def _misses(self, stock: Stock, low: i64, high: i64) -> bool:
        """Whether it can be shown that no subset weighs `low..high`.

        Set some of the lightest items aside. A subset has at most `k` of the others, and is no
        heavier than the `k` heaviest with all those set aside; or it has more, and is no lighter
        than the `k + 1` lightest of the others.
        """
        if high < 0 or low > stock.weight():
            return True
        if low <= 0 or high - low >= stock.weights[stock.classes - 1]:
            return False
        for k in range(len(self.packing.items) + EXTRA_SPLITS):
            heavy = stock.heaviest(k)
            if heavy >= low:
                break
            self.store.spend(30)
            aside = stock.most_within(low - 1 - heavy)
            light = stock.lightest(aside)
            self.below, self.above = heavy + light, stock.lightest(aside + k + 1) - light
            if self.above > high:
                return True
        return False
