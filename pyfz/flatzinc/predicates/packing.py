"""Bin packing and knapsacks."""

from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import FAMILIES, Context, predicate
from pyfz.propagators.packing import post
from pyfz.propagators.packing.rules import PACKING

FAMILIES[PACKING.name] = PACKING

Variables = list[IntVar]


@predicate("fzn_bin_packing", "i [vi] [i]")
def bin_packing(context: Context, capacity: int, bins: Variables, weights: list[int]) -> None:
    packing = post.post_equal_bins(context.store, capacity, bins, weights, context.choice(PACKING))
    context.facts.packings += [] if packing is None else [packing]


@predicate("pyfz_bin_packing_capa", "[i] i [vi] [i]")
def bin_packing_capa(
    context: Context, capacities: list[int], first: int, bins: Variables, weights: list[int]
) -> None:
    store, choice = context.store, context.choice(PACKING)
    context.facts.packings.append(
        post.post_capacities(store, capacities, first, bins, weights, choice)
    )


@predicate("pyfz_bin_packing_load", "[vi] i [vi] [i]")
def bin_packing_load(
    context: Context, loads: Variables, first: int, bins: Variables, weights: list[int]
) -> None:
    store, choice = context.store, context.choice(PACKING)
    context.facts.packings.append(post.post_loads(store, loads, first, bins, weights, choice))


@predicate("pyfz_counted_bin_packing", "[vi] [vi] i [vi] [i] [i] [i]")
def counted_bin_packing(
    context: Context,
    loads: Variables,
    counts: Variables,
    first: int,
    bins: Variables,
    weights: list[int],
    before: list[int],
    after: list[int],
) -> None:
    """`before` and `after` are positions in `bins`, from 1."""
    post.require_length("counts", len(counts), len(loads), "loads")
    bin_packing_load(context, loads, first, bins, weights)
    bin_packing_load(context, counts, first, bins, [1] * len(bins))
    post.post_precedences(context.store, bins, before, after)


@predicate("pyfz_variable_bin_packing", "[vi] [vi] i [vi] [i]")
def variable_bin_packing(
    context: Context,
    sizes: Variables,
    wastes: Variables,
    first: int,
    bins: Variables,
    weights: list[int],
) -> None:
    store, choice = context.store, context.choice(PACKING)
    packing = post.post_sized_bins(store, sizes, wastes, first, bins, weights, choice)
    context.facts.packings.append(packing)


@predicate("fzn_knapsack", "[i] [i] [vi] vi vi")
def knapsack(
    context: Context,
    weights: list[int],
    profits: list[int],
    taken: Variables,
    load: IntVar,
    profit: IntVar,
) -> None:
    store, choice = context.store, context.choice(PACKING)
    context.facts.knapsacks += post.post_profits(
        store, weights, profits, taken, load, profit, choice, context.throttles
    )


@predicate("fzn_counted_knapsack", "[i] [i] [vi] vi vi")
def counted_knapsack(
    context: Context,
    weights: list[int],
    groups: list[int],
    taken: Variables,
    load: IntVar,
    count: IntVar,
) -> None:
    store, choice, throttles = context.store, context.choice(PACKING), context.throttles
    post.post_counted_knapsack(store, weights, groups, taken, load, count, choice, throttles)
