"""The rule `cardinality`."""

from typing import final

from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.propagators.packing.base import BinRule
from pyfz.propagators.packing.weight_classes import Stock


@final
class BinCardinality(BinRule):
    """A sum of `k` items lies between the `k` lightest and the `k` heaviest (Puget).

    This bounds the load by the count and the count by the load. Applied to the other items, it
    bounds how many of each weight are taken. O(n log n) a bin.
    """

    def filter(self, stock: Stock, load: IntVar) -> bool:
        if not bound_totals(stock, stock, stock):
            return False
        number = stock.number()
        for j in range(stock.classes):
            amount = stock.amount(j)
            least, most = max(0, stock.few - number + amount), min(amount, stock.many)
            among_lightest = min(amount, max(0, stock.few - stock.number_before[j]))
            among_heaviest = min(amount, max(0, stock.many - number + stock.number_before[j + 1]))
            stock.leave_out(j, amount)
            stock.least[j] = max(
                _furthest(stock, j, among_lightest, least, False),
                _furthest(stock, j, among_heaviest, least, True),
            )
            stock.most[j] = min(
                _furthest(stock, j, among_lightest, most, False),
                _furthest(stock, j, among_heaviest, most, True),
            )
            if stock.least[j] > stock.most[j]:
                return False
        self.store.spend(20 + 30 * stock.classes)
        return True


def bound_totals(stock: Stock, light: Stock, heavy: Stock) -> bool:
    """Narrow the stock's totals, given the lightest and the heaviest that its choices can be."""
    if stock.high < 0 or stock.low > heavy.weight():
        return False
    stock.few = max(stock.few, heavy.fewest_reaching(stock.low))
    stock.many = min(stock.many, light.most_within(stock.high))
    stock.low = max(stock.low, light.lightest(stock.few))
    stock.high = min(stock.high, heavy.heaviest(stock.many))
    return stock.few <= stock.many


def _furthest(stock: Stock, j: i64, good: i64, end: i64, heavy: bool) -> i64:
    """Going from `good` to `end`, the last number of class `j` that `_allows`."""
    if good == end or _allows(stock, j, end, heavy):
        return end
    while end - good > 1 or good - end > 1:
        middle = (good + end) >> 1
        if _allows(stock, j, middle, heavy):
            good = middle
        else:
            end = middle
    return good


def _allows(stock: Stock, j: i64, taken: i64, heavy: bool) -> bool:
    """Whether the other classes can make the load heavy enough, or else light enough."""
    weight = taken * stock.weights[j]
    if heavy:
        return weight + stock.heaviest(stock.many - taken) >= stock.low
    return weight + stock.lightest(stock.few - taken) <= stock.high
