"""The global constraints that are not about time or packing."""

from typing import Final

from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges, intersection, require_fits
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.integers import element
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.presolve.tallies import Tally
from pyfz.propagators.general.all_different import post_all_different
from pyfz.propagators.general.circuit import post_circuit
from pyfz.propagators.general.count import Count
from pyfz.propagators.general.diffn import Box, Side, post_diffn
from pyfz.propagators.general.element_2d import Axis, Element2d
from pyfz.propagators.general.inverse import post_inverse
from pyfz.propagators.general.lexicographic import Lexicographic
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.propagators.general.matching import Matching
from pyfz.propagators.general.nvalue import DistinctValues
from pyfz.propagators.general.precede import Precede
from pyfz.propagators.general.regular import Automaton, post_regular
from pyfz.propagators.general.table import post_table
from pyfz.structure.facts import Fact, Row

MANY_CELLS: Final = 10_000  # of a lookup with two indices

Variables = list[IntVar]


def _same_length(**lengths: int) -> None:
    if len(set(lengths.values())) > 1:
        listed = ", ".join([f"{name} has {length}" for name, length in lengths.items()])
        raise InputError(f"the arrays must have one length, but {listed}")


def _match(context: Context, variables: Variables) -> None:
    if context.has_annotation("domain", "domain_propagation") and len(set(variables)) > 2:
        context.store.post(Matching(list(dict.fromkeys(variables))))


@predicate("fzn_all_different_int", "[vi]")
def all_different(context: Context, variables: Variables) -> None:
    post_all_different(context.store, variables, context.throttles)
    _match(context, variables)


@predicate("pyfz_table_int", "[vi] [i]")
@predicate("pyfz_table_bool", "[vb] [b]")
def table(context: Context, variables: Variables, cells: list[int]) -> None:
    width = len(variables)
    if width == 0 or len(cells) % width:
        raise InputError(f"a table of {len(cells)} cells cannot have {width} columns")
    rows = [[int(cell) for cell in cells[k : k + width]] for k in range(0, len(cells), width)]
    post_table(context.store, variables, rows)


@predicate("pyfz_circuit", "[vi] i b")
def circuit(context: Context, nodes: Variables, first: int, whole: bool) -> None:
    require_fits(abs(first) + len(nodes), "the number of a node")
    post_circuit(context.store, nodes, first, whole)
    _match(context, nodes)


@predicate("pyfz_inverse", "[vi] i [vi] i")
def inverse(context: Context, f: Variables, f_first: int, g: Variables, g_first: int) -> None:
    require_fits(max(abs(f_first) + len(f), abs(g_first) + len(g)), "an index")
    post_inverse(context.store, f, f_first, g, g_first)
    _match(context, f)


@predicate("pyfz_regular", "[vi] i i [i] i set")
def regular(
    context: Context,
    symbols: Variables,
    first: int,
    width: int,
    moves: list[int],
    start: int,
    accepting: Ranges,
) -> None:
    """The `width` symbols count from `first`, and `moves` has a row of them for each state."""
    if width < 1 or not moves or len(moves) % width:
        raise InputError(f"{len(moves)} moves cannot be rows of {width} symbols")
    states = len(moves) // width
    if not 1 <= start <= states or min(moves) < 0 or max(moves) > states:
        raise InputError(f"the start must lie in 1..{states}, and each move in 0..{states}")
    require_fits(abs(first) + len(moves), "a symbol")
    ends = [x for low, high in intersection(accepting, [(1, states)]) for x in range(low, high + 1)]
    post_regular(context.store, symbols, Automaton(moves, first, width), start, ends)


@predicate("fzn_global_cardinality", "[vi] [i] [vi]")
def cardinality(context: Context, items: Variables, cover: list[int], counts: Variables) -> None:
    """As in MiniZinc's own definition, the counts of a repeated value all go into their sum."""
    _same_length(cover=len(cover), counts=len(counts))
    _tally(context, items, cover, counts, True)


@predicate("fzn_global_cardinality_low_up", "[vi] [i] [i] [i]")
def bounded_cardinality(
    context: Context, items: Variables, cover: list[int], lows: list[int], highs: list[int]
) -> None:
    _same_length(cover=len(cover), lower=len(lows), upper=len(highs))
    counts = [context.store.new_var(low, highs[k]) for k, low in enumerate(lows)]
    _tally(context, items, cover, counts, len(set(cover)) == len(cover))


def _tally(
    context: Context, items: Variables, cover: list[int], counts: Variables, summed: bool
) -> None:
    for count in counts:
        context.store.require(count.set_min(0) and count.set_max(len(items)))
    context.facts.defer(Tally(items, cover, counts))
    if summed and len(cover) > 1:
        values = set(cover)
        closed = len(values) == len(cover) and all(_lies_within(x, values) for x in items)
        Row([1] * len(counts), counts, EQUAL if closed else AT_MOST, len(items)).post(context.store)


def _lies_within(x: IntVar, values: set[int]) -> bool:
    own = x.ranges() if x.size() <= len(values) else None
    return own is not None and all(v in values for low, high in own for v in range(low, high + 1))


@predicate("fzn_count_eq", "[vi] vi vi")
def count(context: Context, items: Variables, value: IntVar, number: IntVar) -> None:
    if value.is_fixed():
        _tally(context, items, [value.min], [number], False)
    else:
        context.store.post(Count(items, value, number))


@predicate("fzn_nvalue", "vi [vi]")
def nvalue(context: Context, number: IntVar, items: Variables) -> None:
    context.store.post(DistinctValues(number, list(dict.fromkeys(items))))


@predicate("fzn_lex_less_int", "[vi] [vi]")
@predicate("fzn_lex_less_bool", "[vb] [vb]")
def lex_less(context: Context, xs: Variables, ys: Variables) -> None:
    context.store.post(Lexicographic(context.store, xs, ys, True))


@predicate("fzn_lex_lesseq_int", "[vi] [vi]")
@predicate("fzn_lex_lesseq_bool", "[vb] [vb]")
def lex_less_or_equal(context: Context, xs: Variables, ys: Variables) -> None:
    context.store.post(Lexicographic(context.store, xs, ys, False))


@predicate("pyfz_value_precede_chain", "[i] [vi]")
def precede(context: Context, chain: list[int], items: Variables) -> None:
    context.store.post(Precede(chain, items))


@predicate("pyfz_diffn", "[vi] [vi] [vi] [vi] b")
def diffn(
    context: Context, x: Variables, y: Variables, dx: Variables, dy: Variables, strict: bool
) -> None:
    _same_length(x=len(x), y=len(y), dx=len(dx), dy=len(dy))
    boxes = [Box(Side(x[k], dx[k]), Side(y[k], dy[k])) for k in range(len(x))]
    post_diffn(context.store, boxes, strict)


@predicate("pyfz_element_2d", "[vi] [i] i i i [vi] vi")
def element_2d(
    context: Context,
    indices: Variables,
    strides: list[int],
    offset: int,
    first: int,
    last: int,
    items: Variables,
    result: IntVar,
) -> None:
    """`result` is item number `offset + sum(strides * indices)`, which lies in `first..last`.

    In `fee[b - a]` the pairs of values far outnumber the items. That is no table, and stays a sum.
    """
    _same_length(indices=len(indices), strides=len(strides), dimensions=2)
    reach = sum([abs(strides[k]) * x.magnitude() for k, x in enumerate(indices)])
    require_fits(abs(offset) + reach, "the position")
    first, last = max(first, 1), min(last, len(items))
    heights = [int(x.max - x.min) + 1 for x in indices]
    if heights[0] * heights[1] > max(MANY_CELLS, 4 * len(items)):
        position = context.store.new_var(first, last)
        context.facts.domains[position] = position.ranges()
        context.facts.post(Row([*strides, -1], [*indices, position], EQUAL, -offset))
        element(context, position, items, result)
        return
    cells, loose = context.shared(items)
    rows, columns = [Axis(x, strides[k]) for k, x in enumerate(indices)]
    lookup = Element2d(rows, columns, offset - 1, cells, result)
    lookup.first, lookup.last = first - 1, last - 1
    lookup.variables += loose
    context.store.post(lookup)
    context.facts.state(Fact(lookup.variables))
