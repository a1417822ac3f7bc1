"""Counts of values, which are posted in the form that suits the rest of the model."""

from typing import Final, final

from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.general.cardinality import Cardinality
from pyfz.propagators.general.linear import EQUAL
from pyfz.structure.facts import Fact, Facts, Row

FEW_VALUES: Final = 16


@final
class Tally(Fact):
    """`counts[k]` of the `items` take `values[k]`."""

    def __init__(self, items: list[IntVar], values: list[int], counts: list[IntVar]) -> None:
        super().__init__(items + counts)
        self.items = items
        self.values = values
        self.counts = counts

    def post(self, store: Store) -> None:
        if self.values:  # else another tally of the same items has taken them over
            store.post(Cardinality(store, self.items, self.values, self.counts))


def spell_out_tallies(facts: Facts) -> None:
    """Write a count as a sum of Booleans where the readers can make more of that.

    That is so if the model has most of the Booleans anyway, as a packing has, and if it counts
    something like modes in a schedule. MiniZinc turns many a plain sum into a count.
    """
    tallies = [fact for fact in facts.waiting if isinstance(fact, Tally)]
    known: dict[tuple[IntVar, int], IntVar] = {}
    if tallies:
        for row in facts.rows:
            if row.reified and row.guard is not None and row.relation == EQUAL and row.value == 1:
                terms, bound = row.open_terms()
                if list(terms.values()) in ([1], [-1]):
                    known.update({(x, a * bound): row.guard for x, a in terms.items()})
    kept: dict[tuple[IntVar, ...], Tally] = {}
    for tally in tallies:
        items = [x for x in tally.items if not x.is_fixed()]
        facts.store.spend(10 * len(items) * len(tally.values))
        pairs = [(x, value) for value in tally.values for x in items if x.contains(value)]
        had = len([x for x, value in pairs if (x, value) in known or (x.min, x.max) == (0, 1)])
        of_modes = bool(facts.hard or facts.soft) and all(x.size() <= FEW_VALUES for x in items)
        if of_modes or 2 * had >= len(pairs):
            facts.source, tally.gone = tally.source, True
            for value, count in zip(tally.values, tally.counts, strict=True):
                sure = len([x for x in tally.items if x.min == x.max == value])
                booleans = [_boolean(facts, known, x, value) for x in items if x.contains(value)]
                facts.defer(Row([1] * len(booleans) + [-1], [*booleans, count], EQUAL, -sure))
        elif (first := kept.setdefault(tuple(tally.items), tally)) is not tally:
            first.values, first.counts = first.values + tally.values, first.counts + tally.counts
            tally.values, tally.counts = [], []


def _boolean(
    facts: Facts, known: dict[tuple[IntVar, int], IntVar], x: IntVar, value: int
) -> IntVar:
    if (x.min, x.max, value) == (0, 1, 1):
        return x
    if (x, value) not in known:
        row = Row([1], [x], EQUAL, value)
        known[x, value] = facts.store.new_var(0, 1)
        row.put_under(known[x, value], 1, True)
        facts.defer(row)
    return known[x, value]
