"""Posting the packing constraints. Bin packings get their optional rules in `detection`."""

from typing import Final

from pyfz.core.errors import InputError
from pyfz.core.integers import require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.cumulative.post import post_cumulative
from pyfz.propagators.general.linear import AT_MOST, EQUAL, post_linear
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.packing.rules import post_knapsack
from pyfz.propagators.rules import Choice, Throttles
from pyfz.propagators.scheduling.resource import make_tasks

SPARE_BINS: Final = 10_000

Variables = list[IntVar]


def require_length(name: str, length: int, items: int, what: str = "items") -> None:
    if length != items:
        raise InputError(f"there are {items} {what} but {length} {name}")


def require_amounts(name: str, amounts: list[int], items: int) -> None:
    """Refuse weights, or the like, unless there is one an item and none is negative."""
    require_length(name, len(amounts), items)
    for k, amount in enumerate(amounts):
        if amount < 0:
            raise InputError(f"{name} must not be negative, but number {k + 1} is {amount}")


def post_loads(
    store: Store, loads: Variables, first: int, items: Variables, weights: list[int], choice: Choice
) -> Loads:
    """The bins are numbered from `first`."""
    require_amounts("weights", weights, len(items))
    require_fits(abs(first) + len(loads), "the number of a bin")
    for item in items:
        store.require(item.set_min(first) and item.set_max(first + len(loads) - 1))
    total = sum(weights)
    for load in loads:
        store.require(load.set_min(0) and load.set_max(min(int(load.max), total)))
    packing = Loads(store, items, weights, loads, first, choice)
    store.post(packing)
    return packing


def post_capacities(
    store: Store,
    capacities: list[int],
    first: int,
    items: Variables,
    weights: list[int],
    choice: Choice,
) -> Loads:
    require_amounts("capacities", capacities, len(capacities))
    loads = [store.new_var(0, capacity) for capacity in capacities]
    return post_loads(store, loads, first, items, weights, choice)


def post_equal_bins(
    store: Store, capacity: int, items: Variables, weights: list[int], choice: Choice
) -> Loads | None:
    """Any integer is a bin. Where there are far more than items, a time-table stands in."""
    require_amounts("weights", weights, len(items))
    if capacity < 0:
        raise InputError(f"the capacity must not be negative, but is {capacity}")
    store.require(max(weights, default=0) <= capacity)
    if sum(weights) <= capacity:
        return None
    first = min([int(item.min) for item in items])
    bins = max([int(item.max) for item in items]) - first + 1
    if bins <= len(items) + SPARE_BINS:
        return post_capacities(store, [capacity] * bins, first, items, weights, choice)
    uses = [store.constant(weight) for weight in weights]
    tasks = make_tasks(store, items, [store.constant(1)] * len(items), uses)
    post_cumulative(store, tasks, store.constant(capacity), [], {})
    return None


def post_sized_bins(
    store: Store,
    sizes: Variables,
    wastes: Variables,
    first: int,
    items: Variables,
    weights: list[int],
    choice: Choice,
) -> Loads:
    """Each bin's load and waste make up its size."""
    require_length("wastes", len(wastes), len(sizes), "bins")
    capacities = [max(0, int(size.max)) for size in sizes]
    packing = post_capacities(store, capacities, first, items, weights, choice)
    packing.sizes, packing.wastes = sizes, wastes
    for b, size in enumerate(sizes):
        store.require(wastes[b].set_min(0) and wastes[b].set_max(size.max))
        post_linear(store, [1, 1, -1], [packing.loads[b], wastes[b], size], EQUAL, 0)
    return packing


def post_precedences(store: Store, items: Variables, before: list[int], after: list[int]) -> None:
    """Each item of `before`, counted from 1, goes in an earlier bin than its match in `after`."""
    require_length("successors", len(after), len(before), "predecessors")
    for position in before + after:
        if not 1 <= position <= len(items):
            raise InputError(f"a precedence names item {position}, but there are {len(items)}")
    for k, position in enumerate(before):
        store.require(store.add_precedence(items[position - 1], 1, items[after[k] - 1]))


def post_profits(
    store: Store,
    weights: list[int],
    profits: list[int],
    items: Variables,
    load: IntVar,
    profit: IntVar,
    choice: Choice,
    throttles: Throttles,
) -> list[Knapsack]:
    require_amounts("profits", profits, len(items))
    by_weight = _knapsack(store, weights, items, load, None, choice)
    by_weight.profits = by_profit = _knapsack(store, profits, items, profit, None, choice)
    post_knapsack(by_weight, throttles)
    post_knapsack(by_profit, throttles)
    return [by_weight, by_profit]


def post_counted_knapsack(
    store: Store,
    weights: list[int],
    groups: list[int],
    items: Variables,
    load: IntVar,
    count: IntVar,
    choice: Choice,
    throttles: Throttles,
) -> None:
    """Of the items in a group above 0, at most one is taken, and once."""
    require_amounts("groups", groups, len(items))
    members: dict[int, Variables] = {}
    for k, group in enumerate(groups):
        if group:
            store.require(items[k].set_min(0) and items[k].set_max(1))
            members.setdefault(group, []).append(items[k])
    for rivals in members.values():
        post_linear(store, [1] * len(rivals), rivals, AT_MOST, 1)
    knapsack = _knapsack(store, weights, items, load, count, choice)
    knapsack.groups = groups
    post_knapsack(knapsack, throttles)


def _knapsack(
    store: Store,
    weights: list[int],
    items: Variables,
    load: IntVar,
    count: IntVar | None,
    choice: Choice,
) -> Knapsack:
    require_amounts("weights", weights, len(items))
    for k, item in enumerate(items):
        store.require(item.set_min(0))
        if weights[k]:
            store.require(item.set_max(int(load.max) // weights[k]))
    heaviest = sum([weights[k] * int(item.max) for k, item in enumerate(items)])
    store.require(load.set_min(0) and load.set_max(max(-1, min(int(load.max), heaviest))))
    return Knapsack(store, items, weights, load, count, choice)
