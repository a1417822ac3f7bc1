# pyfz: interpreted
"""What bounds each predicate implies for its arguments, given the bounds of the others."""

from collections.abc import Callable, Iterator
from math import isqrt
from typing import Any

from pyfz.flatzinc.syntax import IntSet, Text
from pyfz.propagators.general import intervals
from pyfz.propagators.general.intervals import HUGE, Interval

Bounds = Callable[[Any], Interval]
"""Those of a variable or a constant. A missing one is `HUGE`, or something computed from that."""

Findings = Iterator[tuple[object, Interval]]
Items = list[Any]

IMPLIED: dict[str, Callable[..., Findings]] = {}
"""By predicate. Each is called with `Bounds` and then the constraint's checked arguments."""

NOT_NEGATIVE = (0, HUGE)


def implies(names: str) -> Callable[[Callable[..., Findings]], Callable[..., Findings]]:
    def register(find: Callable[..., Findings]) -> Callable[..., Findings]:
        IMPLIED.update(dict.fromkeys(names.split(), find))
        return find

    return register


@implies("int_lin_le")
def _at_most(of: Bounds, weights: list[int], items: Items, bound: int) -> Findings:
    terms = [(a, x) for a, x in zip(weights, items, strict=False) if a]
    least = [a * of(x)[a < 0] for a, x in terms]
    total = sum(least)
    for (a, x), own in zip(terms, least, strict=True):
        room = bound - (total - own)
        yield x, ((-HUGE, room // a) if a > 0 else (-(room // -a), HUGE))


@implies("int_lin_eq")
def _equal(of: Bounds, weights: list[int], items: Items, bound: int) -> Findings:
    yield from _at_most(of, weights, items, bound)
    yield from _at_most(of, [-a for a in weights], items, -bound)


def _sum_is(of: Bounds, weights: list[int], items: Items, total: object) -> Findings:
    return _equal(of, [-1, *weights], [total, *items], 0)


IMPLIED["int_eq"] = IMPLIED["bool2int"] = lambda of, x, y: _equal(of, [1, -1], [x, y], 0)
IMPLIED["int_le"] = lambda of, x, y: _at_most(of, [1, -1], [x, y], 0)
IMPLIED["int_lt"] = lambda of, x, y: _at_most(of, [1, -1], [x, y], -1)
IMPLIED["int_plus"] = lambda of, x, y, z: _sum_is(of, [1, 1], [x, y], z)
IMPLIED["bool_lin_eq"] = _sum_is
IMPLIED["bool_lin_le"] = lambda of, weights, items, z: _at_most(of, [-1, *weights], [z, *items], 0)

NEGATED: dict[str, Callable[..., Findings]] = {
    "int_le": lambda of, x, y: IMPLIED["int_lt"](of, y, x),
    "int_lt": lambda of, x, y: IMPLIED["int_le"](of, y, x),
    "int_ne": IMPLIED["int_eq"],
    "int_lin_le": lambda of, weights, items, c: _at_most(of, [-a for a in weights], items, -c - 1),
    "int_lin_ne": _equal,
}
"""What a comparison implies where it does not hold."""


@implies("set_in")
def _member(of: Bounds, x: object, values: IntSet) -> Findings:
    yield x, intervals.hull([end for each in values.ranges for end in each])


@implies("int_times")
def _times(of: Bounds, x: Any, y: Any, z: object) -> Findings:
    if not isinstance(x, int) and not isinstance(y, int) and x.root() is y.root():
        yield from _power(of, x, 2, z)
        return
    yield z, intervals.product(of(x), of(y))
    yield x, intervals.factor(of(z), of(y))
    yield y, intervals.factor(of(z), of(x))


@implies("int_pow int_pow_fixed")
def _power(of: Bounds, x: object, y: object, z: object) -> Findings:
    yield z, intervals.power(of(x), of(y))
    most = intervals.absolute(of(z))[1]
    if of(y)[0] >= 1:
        base = isqrt(most) if of(y)[0] >= 2 and most < HUGE else most
        yield x, (-base, base)
    if intervals.absolute(of(x))[0] >= 2 and most < HUGE:
        yield y, (-HUGE, most.bit_length())


@implies("int_div")
def _divide(of: Bounds, x: object, y: object, z: object) -> Findings:
    yield z, intervals.quotient(of(x), of(y))
    low, high = intervals.product(of(y), of(z))
    rest = intervals.absolute(of(y))[1] - 1
    yield x, (low if low > 0 else low - rest, high if high < 0 else high + rest)
    if intervals.absolute(of(z))[0] > 0:
        most = intervals.absolute(of(x))[1]
        yield y, (-most, most)


@implies("int_mod")
def _modulo(of: Bounds, x: object, y: object, z: object) -> Findings:
    yield z, intervals.remainder(of(x), of(y))


@implies("int_abs")
def _absolute(of: Bounds, x: object, z: object) -> Findings:
    yield z, intervals.absolute(of(x))
    yield x, (-of(z)[1], of(z)[1])


@implies("array_int_maximum")
def _maximum(of: Bounds, result: object, items: Items) -> Findings:
    if items:
        yield result, (max(of(x)[0] for x in items), max(of(x)[1] for x in items))
    yield from _each(items, (-HUGE, of(result)[1]))


@implies("array_int_minimum")
def _minimum(of: Bounds, result: object, items: Items) -> Findings:
    if items:
        yield result, (min(of(x)[0] for x in items), min(of(x)[1] for x in items))
    yield from _each(items, (of(result)[0], HUGE))


IMPLIED["int_max"] = lambda of, x, y, z: _maximum(of, z, [x, y])
IMPLIED["int_min"] = lambda of, x, y, z: _minimum(of, z, [x, y])


@implies("array_int_element array_var_int_element array_bool_element array_var_bool_element")
def _element(of: Bounds, index: object, items: Items, result: object) -> Findings:
    yield index, (1, len(items))
    yield result, intervals.hull([end for x in items for end in of(x)])


@implies("pyfz_table_int")
def _table(of: Bounds, items: Items, cells: list[int]) -> Findings:
    for k, item in enumerate(items):
        yield item, intervals.hull(cells[k :: len(items)])


@implies("pyfz_circuit")
def _circuit(of: Bounds, nodes: Items, first: int, *_: object) -> Findings:
    return _each(nodes, (first, first + len(nodes) - 1))


@implies("pyfz_inverse")
def _inverse(of: Bounds, f: Items, f_first: int, g: Items, g_first: int) -> Findings:
    yield from _each(f, (g_first, g_first + len(g) - 1))
    yield from _each(g, (f_first, f_first + len(f) - 1))


@implies("pyfz_regular")
def _regular(of: Bounds, symbols: Items, first: int, width: int, *_: object) -> Findings:
    return _each(symbols, (first, first + width - 1))


@implies("fzn_global_cardinality")
def _cardinality(of: Bounds, items: Items, cover: list[int], counts: Items) -> Findings:
    return _each(counts, (0, len(items)))


IMPLIED["fzn_count_eq"] = lambda of, items, value, count: _each([count], (0, len(items)))
IMPLIED["fzn_nvalue"] = lambda of, number, items: _each([number], (0, len(items)))


@implies("fzn_lex_less_int fzn_lex_lesseq_int")
def _lexicographic(of: Bounds, xs: Items, ys: Items) -> Findings:
    return _at_most(of, [1, -1], [xs[0], ys[0]], 0) if xs and ys else iter(())


@implies("pyfz_cumulative_opt")
def _optional_cumulative(
    of: Bounds, s: Items, d: Items, r: Items, present: Items, capacity: object
) -> Findings:
    yield from _each(d + r + ([capacity] if s else []), NOT_NEGATIVE)
    for duration, use, presence in zip(d, r, present, strict=False):
        if of(duration)[0] > 0 and of(presence)[0]:
            yield from _at_most(of, [1, -1], [use, capacity], 0)


IMPLIED["fzn_cumulative"] = lambda of, s, d, r, capacity: _optional_cumulative(
    of, s, d, r, [True] * len(s), capacity
)


@implies("fzn_disjunctive fzn_disjunctive_strict pyfz_disjunctive_opt")
def _disjunctive(of: Bounds, s: Items, d: Items, *_: object) -> Findings:
    return _each(d, NOT_NEGATIVE)


@implies("fzn_soft_cumulative pyfz_soft_cumulative")
def _soft_cumulative(
    of: Bounds, s: Items, d: Items, r: Items, present: Items, *rest: Any
) -> Findings:
    capacity, boundary, _, costs, total, measure, _ = rest
    first, last = min(boundary, default=0), max(boundary, default=0)
    highest = capacity**2 if isinstance(measure, Text) and measure.value == "squares" else capacity
    yield from _each([*costs, total], (0, highest * (last - first)))
    for start, duration, use, presence in zip(s, d, r, present, strict=False):
        if of(presence)[0]:
            yield start, (first, last)
            yield duration, (-HUGE, last - first)
            yield use, (-HUGE, capacity if of(duration)[0] > 0 else HUGE)


@implies("fzn_soft_cumulative_priced")
def _soft_priced(of: Bounds, s: Items, d: Items, r: Items, present: Items, *rest: Any) -> Findings:
    boundary, limit, price, total, measure = rest
    capacity = sum(of(x)[1] for x in r)
    long_form: Items = [capacity, boundary, limit, [], total, measure, None]
    for item, (low, high) in _soft_cumulative(of, s, d, r, present, *long_form):
        yield item, (low, high * max([1, *price]) if item is total else high)


@implies("fzn_soft_cumulative_area pyfz_soft_cumulative_area")
def _soft_area(of: Bounds, s: Items, d: Items, r: Items, *rest: object) -> Findings:
    yield rest[-1], (0, sum(of(x)[1] * of(y)[1] for x, y in zip(d, r, strict=False)))


@implies("fzn_working_span")
def _working_span(of: Bounds, s: object, work: int, edges: list[int], span: object) -> Findings:
    first, last = min(edges, default=0), max(edges, default=0)
    yield s, (first, last)
    yield span, (0, last - first)


@implies("fzn_disjunctive_setups")
def _setups(of: Bounds, s: Items, d: Items, *rest: Any) -> Findings:
    *_, price, total = rest
    yield from _each(d, NOT_NEGATIVE)
    yield total, (len(s) * min([0, *price]), len(s) * max([0, *price]))


@implies("fzn_smooth")
def _smooth(of: Bounds, jumps: object, *_: object) -> Findings:
    yield jumps, NOT_NEGATIVE


@implies("fzn_focus")
def _focus(of: Bounds, costs: Items, spells: object, *_: object) -> Findings:
    yield spells, NOT_NEGATIVE


@implies("pyfz_bin_packing_capa")
def _bins(of: Bounds, sizes: Items, first: int, bins: Items, *_: object) -> Findings:
    return _each(bins, (first, first + len(sizes) - 1))


@implies("pyfz_bin_packing_load")
def _loads(of: Bounds, loads: Items, first: int, bins: Items, weights: list[int]) -> Findings:
    yield from _bins(of, loads, first, bins)
    yield from _each(loads, (0, sum(weights)))


@implies("pyfz_counted_bin_packing")
def _counted(of: Bounds, loads: Items, counts: Items, first: int, *rest: Any) -> Findings:
    yield from _loads(of, loads, first, *rest[:2])
    yield from _each(counts, (0, len(rest[0])))


@implies("pyfz_variable_bin_packing")
def _sized(of: Bounds, sizes: Items, wastes: Items, first: int, *rest: Any) -> Findings:
    yield from _bins(of, sizes, first, rest[0])
    for size, waste in zip(sizes, wastes, strict=False):
        yield waste, (0, of(size)[1])
        yield size, (0, of(waste)[1] + sum(rest[1]))


@implies("fzn_knapsack")
def _knapsack(
    of: Bounds, weights: list[int], profits: list[int], taken: Items, load: object, profit: object
) -> Findings:
    yield from _each(taken, NOT_NEGATIVE)
    yield from _sum_is(of, weights, taken, load)
    yield from _sum_is(of, profits, taken, profit)


@implies("fzn_counted_knapsack")
def _counted_knapsack(
    of: Bounds, weights: list[int], groups: list[int], taken: Items, load: object, count: object
) -> Findings:
    yield from _knapsack(of, weights, [1] * len(taken), taken, load, count)
    yield from _each([x for x, group in zip(taken, groups, strict=False) if group], (0, 1))


def _each(items: Items, interval: Interval) -> Findings:
    return ((item, interval) for item in items)
