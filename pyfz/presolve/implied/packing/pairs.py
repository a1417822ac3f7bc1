"""Finding a count to go with a weighted sum, or with a bin packing, for the rule `cardinality`."""

from typing import Final, final

from librt.vecs import vec

from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.presolve.implied.packing.rows import PackingRow, Totals
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.packing.post import post_capacities
from pyfz.propagators.packing.rules import allows
from pyfz.propagators.packing.weight_classes import Stock
from pyfz.structure.facts import Terms

FEWEST_ITEMS: Final = 3
TRIES: Final = 4  # counts, or groups, looked at for each variable


@final
class ComparedSum:
    """A sum with positive weights, and the rows that compare it with a number or a variable."""

    def __init__(self, items: Terms) -> None:
        self.items = items
        self.rows: list[tuple[PackingRow, int]] = []  # each with the sign that the sum has in it
        self.restated = False

    def is_at_most_one(self) -> bool:
        for row, sign in self.rows:
            alone = len(row.terms) == len(self.items)
            if alone and (row.exact or sign > 0) and sign * row.bound == 1:
                return all(item.min == 0 for item in self.items)
        return False

    def restate(self, totals: Totals) -> None:
        if not self.restated:
            for row, sign in self.rows:
                row.restate(totals.store, self.items, sign, totals.of(self.items))
        self.restated = True


def pair_sums(rows: list[PackingRow], totals: Totals) -> int:
    """Make a knapsack of each weighted sum that covers most of a count. Returns how many."""
    weighted: list[ComparedSum] = []
    counts: dict[IntVar, list[ComparedSum]] = {}
    groups: dict[IntVar, list[ComparedSum]] = {}
    for each in _sums(rows):
        if any(weight != 1 for weight in each.items.values()):
            weighted.append(each)
            continue
        index = groups if each.is_at_most_one() else counts
        for item in each.items:
            index.setdefault(item, []).append(each)
    pairs = 0
    for each in weighted:
        items, choice = each.items, each.rows[0][0].choice
        if len(items) < FEWEST_ITEMS or not allows(choice, "cardinality"):
            continue
        for count in counts.get(next(iter(items)), [])[:TRIES]:
            if len(count.items) <= 2 * len(items) and all(x in count.items for x in items):
                totals.store.spend(200 * len(items))
                totals.define(items, count.items, choice).groups = _groups(count.items, groups)
                each.restate(totals)
                count.restate(totals)
                pairs += 1
                break
    return pairs


def _sums(rows: list[PackingRow]) -> list[ComparedSum]:
    sums: dict[frozenset[tuple[IntVar, int]], ComparedSum] = {}
    for row in rows:
        for sign in (1, -1):
            items = row.side(sign)
            if len(items) >= max(2, len(row.terms) - 1):
                sums.setdefault(frozenset(items.items()), ComparedSum(items)).rows.append(
                    (row, sign)
                )
    return list(sums.values())


def _groups(items: Terms, groups: dict[IntVar, list[ComparedSum]]) -> list[int]:
    """For each item, the number of a known at-most-one group that it is in, or 0."""
    numbers: dict[ComparedSum, int] = {}
    found: list[int] = []
    for item in items:
        best: ComparedSum | None = None
        for group in groups.get(item, [])[:TRIES]:
            if best is None or len(group.items) > len(best.items):
                best = group
        found.append(0 if best is None else numbers.setdefault(best, len(numbers) + 1))
    return found


def pair_packings(store: Store, packings: list[Loads]) -> list[tuple[Loads, Loads]]:
    """Give packings the loads of a packing of unit weights as counts. Returns each with that one.

    Packings of the same items share one: the model's own, or else a new one.
    """
    alike: dict[tuple[int, ...], list[Loads]] = {}
    for packing in packings:
        key = tuple(sorted([int(item.index) for item in packing.items]))
        alike.setdefault(key, []).append(packing)
    pairs: list[tuple[Loads, Loads]] = []
    for family in alike.values():
        counter = next(iter([each for each in family if _is_counter(each)]), None)
        for packing in family:
            if _is_counter(packing) or not allows(packing.choice, "cardinality"):
                continue
            if counter is None and (len(family) > 1 or packing.choice or _is_crowded(packing)):
                ones, bins = [1] * len(packing.items), len(packing.loads)
                items = list(packing.items)
                counter = post_capacities(store, [len(ones)] * bins, packing.first, items, ones, [])
            if counter is not None:
                places = [packing.first - counter.first + b for b in range(len(packing.loads))]
                loads, zero = counter.loads, store.constant(0)
                packing.counts = vec[IntVar](
                    [loads[b] if 0 <= b < len(loads) else zero for b in places]
                )
                pairs.append((packing, counter))
    return pairs


def _is_counter(packing: Loads) -> bool:
    return all(weight == 1 for weight in packing.weights)


def _is_crowded(packing: Loads) -> bool:
    """Whether counting could pay: the bins hold less than twice the items, however light."""
    stock = Stock(len(packing.items))
    for weight in packing.weights:
        stock.add(weight, 1)
    places = sum([int(stock.most_within(load.max)) for load in packing.loads])
    return not packing.lazy and places < 2 * len(packing.items)
