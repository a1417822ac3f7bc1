"""What the globals mean in the expression graph, but for the resources.

Most are written with sums and tables, which are incremental anyway. A chain of them, such as the
states of an automaton, is followed only as far as its values change.
"""

from itertools import pairwise
from typing import Final

from pyfz.core.integers import LIMIT, Ranges, require_fits
from pyfz.flatzinc.graphing.meanings import meaning
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.functions import REMAINDER, TIMES
from pyfz.structure.graph.indexed import Distinct, Mismatch, Overlap, Strays
from pyfz.structure.graph.nodes import Node

MOST_COUNTED: Final = 2_000_000  # pairs of an item and a value

Items = list[Expression]


def _nodes(algebra: Algebra, items: Items) -> list[Node]:
    return [algebra.node(item) for item in items]


def _forbid(algebra: Algebra, violation: Node) -> Items:
    algebra.require(algebra.of(violation), 0, 0)
    return []


def _loads(algebra: Algebra, items: Items, weights: list[int], values: list[int]) -> Items:
    """For each value, the weight of the items that have it."""
    require_fits(LIMIT // MOST_COUNTED * len(items) * len(values), "the number of counted pairs")
    return [
        algebra.sum([(weights[k], algebra.equals(x, value)) for k, x in enumerate(items)])
        for value in values
    ]


def _bins(algebra: Algebra, first: int, count: int, items: Items, weights: list[int]) -> Items:
    for item in items:
        algebra.require(item, first, first + count - 1)
    return _loads(algebra, items, weights, list(range(first, first + count)))


def _at_most(algebra: Algebra, item: Expression, bound: Expression, gap: int = 0) -> None:
    algebra.require(algebra.minus(item, bound), -LIMIT, -gap)


@meaning("fzn_nvalue", 2, 0)
def nvalue(algebra: Algebra, items: Items) -> Items:
    return [algebra.of(Distinct(_nodes(algebra, items)))]


@meaning("fzn_all_different_int", 1)
def all_different(algebra: Algebra, items: Items) -> Items:
    algebra.require(nvalue(algebra, items)[0], len(items), LIMIT)
    return []


@meaning("pyfz_table_int pyfz_table_bool", 2)
def table(algebra: Algebra, items: Items, cells: list[int]) -> Items:
    return _forbid(algebra, Mismatch(_nodes(algebra, items), [int(cell) for cell in cells]))


@meaning("pyfz_circuit", 3)
def circuit(algebra: Algebra, successors: Items, first: int, whole: bool) -> Items:
    return _forbid(algebra, Strays(_nodes(algebra, successors), first, whole))


@meaning("pyfz_inverse", 4, 2)
def inverse(algebra: Algebra, f: Items, f_first: int, count: int, g_first: int) -> Items:
    all_different(algebra, f)
    places = _bins(algebra, g_first, count, f, list(range(len(f))))
    return [algebra.sum([(1, place)], f_first) for place in places]


@meaning("pyfz_regular", 6)
def regular(
    algebra: Algebra,
    symbols: Items,
    first: int,
    width: int,
    moves: list[int],
    start: int,
    accepting: Ranges,
) -> Items:
    """A symbol that is refused is a violation, after which the automaton takes it as the first."""
    again = [max(1, moves[(start - 1) * width + k] or start) for k in range(width)]
    following = [move or again[k % width] for k, move in enumerate(moves)]
    refused, state = [int(move == 0) for move in moves], algebra.constant(start)
    for symbol in symbols:
        algebra.require(symbol, first, first + width - 1)
        place = algebra.sum([(width, state), (1, symbol)], -width - first)
        algebra.require(algebra.lookup(place, refused), 0, 0)
        state = algebra.lookup(place, following)
    algebra.confine(state, accepting)
    return []


@meaning("fzn_global_cardinality", 3, 2)
def cardinality(algebra: Algebra, items: Items, cover: list[int], _count: int) -> Items:
    counts = _loads(algebra, items, [1] * len(items), cover)
    if len(set(cover)) < len(cover):
        algebra.require(algebra.total(counts), 0, len(items))
    return counts


@meaning("fzn_global_cardinality_low_up", 4)
def bounded_cardinality(
    algebra: Algebra, items: Items, cover: list[int], lows: list[int], highs: list[int]
) -> Items:
    for k, count in enumerate(_loads(algebra, items, [1] * len(items), cover)):
        algebra.require(count, lows[k], highs[k])
    return []


@meaning("fzn_count_eq", 3, 2)
def count(algebra: Algebra, items: Items, value: Expression) -> Items:
    return [algebra.total([algebra.equals(algebra.minus(x, value), 0) for x in items])]


def _lexicographic(algebra: Algebra, xs: Items, ys: Items, ends_well: bool) -> Items:
    holds = algebra.constant(int(ends_well))  # from some place on
    for x, y in list(zip(xs, ys, strict=False))[::-1]:
        holds = algebra.at_least(algebra.sum([(1, y), (-1, x), (1, holds)]), 1)
    algebra.require(holds, 1, 1)
    return []


@meaning("fzn_lex_less_int fzn_lex_less_bool", 2)
def lex_less(algebra: Algebra, xs: Items, ys: Items) -> Items:
    return _lexicographic(algebra, xs, ys, len(xs) < len(ys))


@meaning("fzn_lex_lesseq_int fzn_lex_lesseq_bool", 2)
def lex_less_or_equal(algebra: Algebra, xs: Items, ys: Items) -> Items:
    return _lexicographic(algebra, xs, ys, len(xs) <= len(ys))


@meaning("pyfz_value_precede_chain", 2)
def precede(algebra: Algebra, chain: list[int], items: Items) -> Items:
    """A value's lead is how many items there are from its first place on."""
    size, leads = len(items), []
    for value in chain:
        own = [algebra.sum([(size - k, algebra.equals(x, value))]) for k, x in enumerate(items)]
        leads.append(algebra.extremum([algebra.constant(0), *own], 1))
    for ahead, behind in pairwise(leads):
        _at_most(algebra, algebra.total([behind, algebra.at_least(behind, 1)]), ahead)
    return []


@meaning("pyfz_diffn", 5)
def diffn(algebra: Algebra, x: Items, y: Items, dx: Items, dy: Items, strict: bool) -> Items:
    items = [item for box in zip(x, y, dx, dy, strict=True) for item in box]
    high = 2 * len(x) * sum([max(0, width.high) for width in dx])
    return _forbid(algebra, Overlap(_nodes(algebra, items), strict, high))


@meaning("fzn_smooth", 3)
def smooth(algebra: Algebra, jumps: Expression, tolerance: int, costs: Items) -> Items:
    steady = [
        algebra.within(algebra.minus(a, b), -tolerance, tolerance) for a, b in pairwise(costs)
    ]
    _at_most(algebra, algebra.sum([(-1, each) for each in steady], len(steady)), jumps)
    return []


@meaning("fzn_focus", 4)
def focus(
    algebra: Algebra, costs: Items, spells: Expression, longest: int, threshold: int
) -> Items:
    place, begun = algebra.constant(0), []  # an item's place in its spell, or 0
    for cost in costs:
        passed = algebra.operation(REMAINDER, place, algebra.constant(longest))
        is_high = algebra.at_least(cost, threshold + 1)
        place = algebra.operation(TIMES, is_high, algebra.sum([(1, passed)], 1))
        begun.append(algebra.equals(place, 1))
    _at_most(algebra, algebra.total(begun), spells)
    return []


@meaning("fzn_bin_packing", 3)
def bin_packing(algebra: Algebra, capacity: int, bins: Items, weights: list[int]) -> Items:
    first = min([item.window[0] for item in bins], default=0)
    count = max([item.window[1] for item in bins], default=0) - first + 1
    return bin_packing_capa(
        algebra, [capacity] * min(count, MOST_COUNTED + 1), first, bins, weights
    )


@meaning("pyfz_bin_packing_capa", 4)
def bin_packing_capa(
    algebra: Algebra, capacities: list[int], first: int, bins: Items, weights: list[int]
) -> Items:
    for k, load in enumerate(_bins(algebra, first, len(capacities), bins, weights)):
        algebra.require(load, 0, capacities[k])
    return []


@meaning("pyfz_bin_packing_load", 4, 0)
def bin_packing_load(
    algebra: Algebra, count: int, first: int, bins: Items, weights: list[int]
) -> Items:
    return _bins(algebra, first, count, bins, weights)


@meaning("pyfz_counted_bin_packing", 7, 0, 1)
def counted_bin_packing(
    algebra: Algebra,
    count: int,
    _count: int,
    first: int,
    bins: Items,
    weights: list[int],
    before: list[int],
    after: list[int],
) -> Items:
    for one, other in zip(before, after, strict=True):
        _at_most(algebra, bins[one - 1], bins[other - 1], 1)
    loads = _bins(algebra, first, count, bins, weights)
    return loads + _bins(algebra, first, count, bins, [1] * len(bins))


@meaning("pyfz_variable_bin_packing", 5, 1)
def variable_bin_packing(
    algebra: Algebra, sizes: Items, count: int, first: int, bins: Items, weights: list[int]
) -> Items:
    loads = _bins(algebra, first, count, bins, weights)
    for size, load in zip(sizes, loads, strict=True):
        _at_most(algebra, load, size)
    return [algebra.minus(size, load) for size, load in zip(sizes, loads, strict=True)]


@meaning("fzn_knapsack", 5, 3, 4)
def knapsack(algebra: Algebra, weights: list[int], profits: list[int], taken: Items) -> Items:
    for item in taken:
        algebra.require(item, 0, LIMIT)
    return [algebra.sum(list(zip(each, taken, strict=True))) for each in (weights, profits)]


@meaning("fzn_counted_knapsack", 5, 3, 4)
def counted_knapsack(
    algebra: Algebra, weights: list[int], groups: list[int], taken: Items
) -> Items:
    for group in sorted(set(groups) - {0}):
        algebra.require(algebra.total([x for k, x in enumerate(taken) if groups[k] == group]), 0, 1)
    return knapsack(algebra, weights, [1] * len(taken), taken)
