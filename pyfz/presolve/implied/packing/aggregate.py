"""The rule `aggregate`: the sum of a family of capacity rows, with a waste variable for each."""

from typing import Final, NamedTuple, final

from pyfz.core.variable import IntVar
from pyfz.presolve.implied.packing.families import RowFamily
from pyfz.presolve.implied.packing.rows import SAFE, PackingRow, Totals, post_terms
from pyfz.propagators.general.linear import AT_MOST, EQUAL, Term, post_linear
from pyfz.propagators.packing.budget import BinKind, BinOffer, BinSupply
from pyfz.propagators.packing.loads import Loads
from pyfz.structure.facts import Facts, Lookup, Terms, least, scaled

MOST_OPTIONS: Final = 64
MOST_STEPS: Final = 512
MOST_CELLS: Final = 50_000  # options times steps
MOST_BUDGETS: Final = 2


class Bin(NamedTuple):
    """`load + waste + sum(rest) = bound`, taken `factor` times in the aggregated row."""

    load: IntVar
    waste: IntVar
    rest: Terms
    bound: int
    factor: int


@final
class Aggregator:
    def __init__(self, facts: Facts, rows: list[PackingRow]) -> None:
        self.store = facts.store
        self.rows = rows
        self.aggregated = self.wastes = self.budgets = 0
        self.loads: dict[IntVar, Terms] = {}  # of the rows, for the caller to define
        self.elements = {
            x.result: x for x in facts.all if isinstance(x, Lookup) and x.is_constant()
        }
        self.rows_by_kind: dict[IntVar, list[PackingRow]] | None = None

    def add_family(self, family: RowFamily, totals: Totals) -> None:
        bins: list[Bin] = []
        for each in family.rows:
            self.store.spend(200 * len(each.items))
            row, load = each.row, totals.of(each.items)
            self.loads[load] = each.items
            bins.append(self._bin(load, row.without(each.items), row.bound, row.exact, each.factor))
        loads = [each.load for each in bins]
        relation = EQUAL if family.is_exact() else AT_MOST
        post_linear(self.store, [-each.factor for each in bins], loads, relation, -family.total())
        self._sum(bins, family.total(), relation)

    def add_packing(self, packing: Loads) -> None:
        """Sum the bins of a packing, if their sizes are chosen from tables or given as such."""
        loads = list(packing.loads)
        sizes = packing.sizes or [self._size(load) for load in loads]
        if sum([size.magnitude() for size in sizes]) > SAFE or sizes == loads:
            return
        if packing.wastes:
            bins = [Bin(loads[b], packing.wastes[b], {x: -1}, 0, 1) for b, x in enumerate(sizes)]
        else:
            bins = [self._bin(loads[b], {x: -1}, 0, False, 1) for b, x in enumerate(sizes)]
        self._sum(bins, packing.total, EQUAL)

    def _size(self, load: IntVar) -> IntVar:
        for arc in load.successors:
            if arc.lag >= 0 and arc.other in self.elements:
                return arc.other
        return load

    def _bin(self, load: IntVar, rest: Terms, bound: int, exact: bool, factor: int) -> Bin:
        store = self.store
        waste = store.constant(0) if exact else store.new_var(0, bound - least(rest) - load.min)
        self.wastes += not exact
        post_linear(store, [1, 1, *rest.values()], [load, waste, *rest], EQUAL, bound)
        return Bin(load, waste, rest, bound, factor)

    def _sum(self, bins: list[Bin], total: int, relation: str) -> None:
        """The sizes, less the wastes, make up the total."""
        terms: Terms = {}
        for each in bins:
            for x, a in [(each.waste, 1), *each.rest.items()]:
                terms[x] = terms.get(x, 0) + each.factor * a
        bound = sum([each.factor * each.bound for each in bins])
        post_terms(self.store, terms, relation, bound - total)
        self.aggregated += 1
        if all(len(each.rest) <= 1 and each.load.min >= 0 for each in bins):
            self._add_budgets(bins, total)

    def _add_budgets(self, bins: list[Bin], total: int) -> None:
        """Link the aggregated row with rows, such as the objective's, that price most bins."""
        zero = self.store.constant(0)
        kinds = [self._kind(next(iter(each.rest), zero)) for each in bins]
        sizes = [int(kind.size()) for kind in kinds]
        steps = min(MOST_STEPS, MOST_CELLS // sum(sizes))
        open_kinds = {kind: True for kind in kinds if not kind.is_fixed()}
        if max(sizes) > MOST_OPTIONS or steps < len(bins) or len(open_kinds) < 2:
            return
        mentions: dict[PackingRow, int] = {}
        for kind in open_kinds:
            for row in self._rows_on(kind):
                mentions[row] = mentions.get(row, 0) + 1
        budgets: list[PackingRow] = []
        for row, count in mentions.items():
            if 2 * count > len(open_kinds):
                rising = sum([a for x, a in row.terms.items() if self._kind(x) in open_kinds]) > 0
                if rising or row.exact:
                    budgets.append(row if rising else row.negated())
        for row in budgets[:MOST_BUDGETS]:
            self._add_budget(bins, kinds, total, row, steps)

    def _add_budget(
        self, bins: list[Bin], kinds: list[IntVar], total: int, row: PackingRow, steps: int
    ) -> None:
        prices: dict[IntVar, Terms] = {}
        for x, a in row.terms.items():
            prices.setdefault(self._kind(x), {})[x] = a
        offers: list[BinOffer] = []
        for b, each in enumerate(bins):
            kind, size = kinds[b], scaled(each.rest, -1)
            values = [v for low, high in kind.ranges() for v in range(low, high + 1)]
            sizes, costs = self._table(size, values), self._table(prices.pop(kind, {}), values)
            options = [BinKind(v, each.bound + sizes[k], costs[k]) for k, v in enumerate(values)]
            offers.append(BinOffer(kind, options, each.load, each.waste, each.factor))
        others = [Term(a, x) for terms in prices.values() for x, a in terms.items()]
        self.store.post(BinSupply(offers, total, others, row.bound, steps))
        self.budgets += 1

    def _kind(self, variable: IntVar) -> IntVar:
        """The index that picks the variable from a table, or else the variable itself."""
        element = self.elements.get(variable)
        return variable if element is None else element.index

    def _table(self, terms: Terms, values: list[int]) -> list[int]:
        """The sum of terms that share a kind, for each of these values of the kind."""
        sums = [0] * len(values)
        for x, a in terms.items():
            entries = values
            if (element := self.elements.get(x)) is not None:
                entries = [int(element.items[value - 1].min) for value in values]
            sums = [sums[k] + a * entry for k, entry in enumerate(entries)]
        return sums

    def _rows_on(self, kind: IntVar) -> list[PackingRow]:
        if self.rows_by_kind is None:
            self.rows_by_kind = {}
            for row in self.rows:
                for each in {self._kind(x): True for x in row.terms}:
                    self.rows_by_kind.setdefault(each, []).append(row)
        return self.rows_by_kind.get(kind, [])
