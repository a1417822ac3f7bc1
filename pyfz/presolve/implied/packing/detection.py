"""What is added once the whole model is known: pairs, aggregated rows, and the packings' rules."""

from typing import Final

from pyfz.core.store import Store
from pyfz.presolve.implied.packing.aggregate import Aggregator
from pyfz.presolve.implied.packing.families import find_families, implied_demands
from pyfz.presolve.implied.packing.pairs import pair_packings, pair_sums
from pyfz.presolve.implied.packing.rows import Totals, has_counts, read_rows
from pyfz.propagators.packing.cardinality import BinCardinality
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.packing.rules import PACKING, allows, post_knapsack
from pyfz.propagators.packing.subset_sum import SubsetSum
from pyfz.propagators.rules import Choice, Throttles, statistic_name
from pyfz.propagators.throttle import Throttle
from pyfz.structure.facts import Facts

SHORT_ROW: Final = 24  # `auto` filters a longer row only while that pays


def strengthen(facts: Facts, choice: Choice, throttles: Throttles) -> dict[str, int]:
    """Add what the model implies, at the root's fixpoint. Returns the statistics of what it was.

    `choice` goes for plain sums; a packing constraint has its own.
    """
    store, packings, demands = facts.store, facts.packings, implied_demands(facts)
    if not (packings or demands or has_counts(facts)):
        return {}
    rows = read_rows(facts, choice)
    totals, aggregator = Totals(store), Aggregator(facts, rows)
    for family in find_families(store, rows, demands):
        aggregator.add_family(family, totals)
    for packing in packings:
        if allows(packing.choice, "aggregate"):
            aggregator.add_packing(packing)
    paired_sums = pair_sums(rows, totals)
    _post_totals(totals, aggregator, choice, throttles)
    paired_packings = _post_rules(store, packings, throttles)
    added = {
        "packingPairedSums": paired_sums,
        "packingPairedPackings": paired_packings,
        "packingAggregatedRows": aggregator.aggregated,
        "packingWasteVariables": aggregator.wastes,
        "packingBudgets": aggregator.budgets,
    }
    return {name: number for name, number in added.items() if number}


def _post_totals(
    totals: Totals, aggregator: Aggregator, choice: Choice, throttles: Throttles
) -> None:
    """Post the knapsacks that detection made, and filter each aggregated row by subset sums."""
    store, name = totals.store, statistic_name("packing", "aggregate")
    for load, items in aggregator.loads.items():
        knapsack = totals.defined.get(load) or totals.define(items, None, [])
        if max(items.values()) > 1:
            rule = SubsetSum(knapsack)
            rule.name, rule.makes_holes = name, True
            if choice is None and len(items) > SHORT_ROW:
                rule.throttle = throttles.setdefault(name, Throttle(store, 16, 2))
            store.post(rule)
            knapsack.followers.append(rule)
            knapsack.choice = ["cardinality"]
    for knapsack in totals.knapsacks:
        post_knapsack(knapsack, throttles)


def _post_rules(store: Store, packings: list[Loads], throttles: Throttles) -> int:
    """Post each bin packing's optional rules. Returns how many were given counts."""
    counters = dict(pair_packings(store, packings))
    for packing in packings:
        packing.followers += PACKING.post(store, packing, packing.choice, throttles)
    for packing, counter in counters.items():
        counter.followers += [
            each for each in packing.followers if isinstance(each, BinCardinality)
        ]
    return len(counters)
