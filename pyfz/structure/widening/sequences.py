"""Tasks that follow one another with setup times, in the order of a circuit or a permutation."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.structure.graph.algebra import opened
from pyfz.structure.graph.functions import Element
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.indexed import Distinct, Strays
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Row, Term
from pyfz.structure.schedule import NEVER, Sequencing
from pyfz.structure.widening.additions import Additions

MOST_TASKS: Final = 400  # of a sequence whose lags are tabulated
NARROWEST_DATE: Final = 8  # values


@final
class Succession:
    """A circuit or a permutation, and the rows that keep each date after the one before it.

    `dates` has the date of each node, or of each value from `first` on. It may be empty.
    """

    def __init__(self, row: Row, members: list[Node], first: int, size: int) -> None:
        self.row = row
        self.members = members
        self.places = {member: k for k, member in enumerate(members) if member.low < member.high}
        self.first = first
        self.size = size
        self.dates: list[Node] = []
        self.is_forwards = True  # a node's successor comes later in time
        self.rows: list[Row] = []
        self.array: Node | None = None  # that the dates are from,
        self.width = 0  # and the width of its items


def find_successions(graph: ExpressionGraph) -> list[Succession]:
    found: list[Succession] = []
    for row in graph.rows:
        node = row.terms[0].node if len(row.terms) == 1 else None
        if isinstance(node, Strays):
            size = len(node.successors)
            found.append(Succession(row, list(node.successors), int(node.first), size))
        elif isinstance(node, Distinct) and row.least == len(node.items):
            first, last = int(node.first), max([int(item.high) for item in node.items])
            if last - first + 1 == len(node.items):
                found.append(Succession(row, list(node.items), first, len(node.items)))
    owners = {member: each for each in found for member in each.places}
    guarded: dict[Succession, dict[int, Node]] = {}
    for row in graph.rows if found else []:
        for term in row.terms if len(row.terms) <= 8 else []:
            node = term.node
            if isinstance(node, Element) and node.selector in owners and term.table is None:
                _note_lookup(owners[node.selector], row, term, node)
            elif node in owners and (pair := _guarded_pair(row, node)) is not None:
                owners[node].rows.append(row)
                own = guarded.setdefault(owners[node], {})
                own[owners[node].places[node]] = pair[1].left
                own[pair[0] - owners[node].first] = pair[1].right
    for each, dates in guarded.items():
        if not each.dates and isinstance(each.row.terms[0].node, Strays):
            each.dates = [_start(dates.get(k) or Node(0, 0)) for k in range(each.size)]
    return found


def _note_lookup(succession: Succession, row: Row, term: Term, element: Element) -> None:
    """The widest array that the members index holds the dates."""
    items, width = element.array.items, int(element.high - element.low)
    is_whole = len(items) == succession.size and element.offset == -succession.first
    dates = (
        [_start(item) for item in items]
        if is_whole and element.array is not succession.array
        else succession.dates
    )
    if is_whole and width > max(succession.width, NARROWEST_DATE):
        succession.dates, succession.width, succession.array = dates, width, element.array
        succession.is_forwards, succession.rows = (term.weight < 0) == (row.most < LIMIT), []
    if is_whole and dates == succession.dates and row not in succession.rows[-1:]:
        succession.rows.append(row)


def _start(node: Node) -> Node:
    """The widest plain term of a short sum."""
    plain = [x for x, weight, table in opened(node, 4).parts if weight == 1 and table is None]
    widths = [int(x.high - x.low) for x in plain]
    return plain[widths.index(max(widths))] if plain else node


def _guarded_pair(row: Row, member: Node) -> tuple[int, Comparison] | None:
    """The value and the comparison, if the row says `member = value -> left + lag <= right`."""
    others = [term for term in row.terms if term.node is not member]
    comparison = others[0].node if len(row.terms) == 2 and len(others) == 1 else None
    if not isinstance(comparison, Comparison) or comparison.least > -LIMIT:
        return None
    own = row.terms[1] if others[0] is row.terms[0] else row.terms[0]
    table, weight = own.table, others[0].weight
    if table is None or len(table.values) > 3 or not row.least <= own.at(member.low) + weight:
        return None
    values = {int(member.low), int(member.high), *[at for at, _ in table.steps()]}
    barred = [x for x in values if not row.least <= own.at(x) <= row.most]
    is_one = len(barred) == 1 and (
        table.is_spike() or table.edge(1) in (member.low + 1, member.high)
    )
    holds = is_one and row.least <= own.at(barred[0]) + weight <= row.most
    return (barred[0], comparison) if holds else None


def read_sequences(found: Additions, successions: list[Succession]) -> None:
    """The lags are measured, by giving the members each pair of values in turn."""
    for each in successions:
        dates = [
            x for x in each.dates if isinstance(x, Decision) and x.leader is None and x.low < x.high
        ]
        is_tour = isinstance(each.row.terms[0].node, Strays)
        if not (is_tour or dates) and all(len(x.lookups) for x in each.places):
            found.permutations.append(each.size)
        if not 1 < len(dates) <= MOST_TASKS or len(set(dates)) < len(dates):
            continue
        found.structure.store.spend(200 * len(dates) ** 2)
        numbers = {
            x: found.activity(x, -int(x.low) if (shift := found.shift_of(x)) is None else shift)
            for x in dates
        }
        lags: dict[tuple[Node, Node], int] = {}
        read = (
            [row for row in each.rows if _measure(found.graph, each, row, lags)]
            if is_tour
            else _measure_places(found.graph, each, lags)
        )
        shifts = {x: found.starts[x][1] for x in dates}
        matrix = [
            [lags[a, b] + shifts[b] - shifts[a] if (a, b) in lags else NEVER for b in dates]
            for a in dates
        ]
        machines = _machines(each) if is_tour else 1
        prices = _prices(found, each, dates) if is_tour else []
        sequence = Sequencing(
            tuple([numbers[x] for x in dates]),
            machines,
            tuple([tuple(x) for x in matrix]),
            tuple([tuple(x) for x in prices]),
        )
        found.data = found.data._replace(sequences=(*found.data.sequences, sequence))
        found.read.update(read)
        if len(read) == len(each.rows) and (is_tour or len(dates) == each.size):
            found.read.add(each.row)
        for x, place in ((x, k) for k, x in enumerate(each.dates) if is_tour and x in numbers):
            assert isinstance(x, Decision)
            found.successors[numbers[x]] = each.members[place]


def _machines(tour: Succession) -> int:
    """Each node without a date that can be followed by a task begins a route."""
    depots = [k for k, date in enumerate(tour.dates) if date.low == date.high]
    fixed = [tour.members[k] for k in depots if tour.members[k].low == tour.members[k].high]
    return max(1, len(depots) - len([x for x in fixed if int(x.low) - tour.first in depots]))


def _values(member: Node) -> list[int]:
    ranges = (
        member.ranges() if isinstance(member, Decision) else [(int(member.low), int(member.high))]
    )
    return [x for low, high in ranges for x in range(low, high + 1)]


def _lag(
    graph: ExpressionGraph, row: Row, chosen: dict[Node, int], before: Node, after: Node
) -> int | None:
    """How far the row keeps the later date after the earlier. None if it says something else."""
    evaluator, found = graph.evaluator, []
    for node, value in chosen.items():
        evaluator.assign(node, value)
    for date, value in (
        (before, before.low),
        (before, before.high),
        (after, after.low),
        (after, after.high),
    ):
        evaluator.assign(date, value)
        evaluator.propagate(row.level)
        need = row.total - row.most if row.most < LIMIT else row.least - row.total
        found.append(int(need + after.value - before.value))
    evaluator.undo()
    return found[0] if len(set(found)) == 1 else None


def _measure(
    graph: ExpressionGraph, tour: Succession, row: Row, lags: dict[tuple[Node, Node], int]
) -> bool:
    """A row of a tour is about one node and its successor."""
    inner = [x for term in row.terms for x in (term.node, *[y for y, _ in term.node.inputs()][:1])]
    member = next(x for x in inner if x in tour.places)
    own = tour.dates[tour.places[member]]
    if (pair := _guarded_pair(row, member)) is not None:
        left, right = opened(pair[1].left, 4), opened(pair[1].right, 4)
        lag = left.constant - right.constant - int(pair[1].most)
        key = own, tour.dates[pair[0] - tour.first]
        lags[key] = max(lags.get(key, NEVER), lag)
        return left.plain() is key[0] and right.plain() is key[1]
    for value in _values(member):
        other = tour.dates[value - tour.first]
        key = (own, other) if tour.is_forwards else (other, own)
        if own.low < own.high and other.low < other.high and own is not other:
            measured = _lag(graph, row, {member: value}, *key)
            if measured is None:
                return False
            lags[key] = max(lags.get(key, NEVER), measured)
    return row.least == -LIMIT or row.most == LIMIT


def _measure_places(
    graph: ExpressionGraph, order: Succession, lags: dict[tuple[Node, Node], int]
) -> list[Row]:
    """A row of a permutation is about two neighbouring places. The freest one stands for all.

    Each of the others must agree with it, on one pair of values for each value.
    """
    pairs: dict[Row, list[Node]] = {}
    for row in order.rows:
        sign = 1 if row.most < LIMIT else -1
        ends = {sign * int(x.weight): x.node for x in row.terms if isinstance(x.node, Element)}
        members = [x.selector for x in (ends.get(1), ends.get(-1)) if isinstance(x, Element)]
        places = [order.places[x] for x in members if x in order.places]
        if len(places) == 2 and abs(places[0] - places[1]) == 1:
            pairs[row] = members
    sizes = [len(_values(one)) * len(_values(other)) for one, other in pairs.values()]
    if not pairs:
        return []
    row = list(pairs)[sizes.index(max(sizes))]
    one, other = pairs[row]
    for a, b in [(a, b) for a in _values(one) for b in _values(other) if a != b]:
        before, after = order.dates[a - order.first], order.dates[b - order.first]
        measured = _lag(graph, row, {one: a, other: b}, before, after)
        if measured is None:
            return []
        lags[before, after] = measured
    for other_row, (one, other) in pairs.items():
        for a, b in zip(_values(one), _values(other)[1:], strict=False):
            key = order.dates[a - order.first], order.dates[b - order.first]
            if a != b and _lag(graph, other_row, {one: a, other: b}, *key) != lags.get(key):
                return []
    return list(pairs) if len(pairs) == order.size - 1 else []


def _prices(found: Additions, tour: Succession, dates: list[Decision]) -> list[list[int]]:
    """What the objective charges for each arc, if arcs to and from depots all cost the same."""
    prices = [[0] * len(dates) for _ in dates]
    places: dict[Node, int] = {x: k for k, x in enumerate(dates)}
    for member, node in tour.places.items():
        parts, own = found.terms.get(member, []), places.get(tour.dates[node])
        costs = {
            x: sum([a * int(x if t is None else t.at(x)) for _, a, t in parts])
            for x in _values(member)
        }
        ends = {cost for x, cost in costs.items() if tour.dates[x - tour.first] not in places}
        if parts and own is not None and len(ends) <= 1:
            base = min(ends, default=0)
            for value, cost in costs.items():
                if (other := places.get(tour.dates[value - tour.first])) is not None:
                    prices[own if tour.is_forwards else other][
                        other if tour.is_forwards else own
                    ] += cost - base
            found.data = found.data._replace(constant=found.data.constant + base)
            found.read.add(member)
    return prices
