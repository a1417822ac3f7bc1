"""Running the graph's readers, and reading the dates' costs and precedences that are left."""

from pyfz.core.integers import LIMIT
from pyfz.structure.facts import Fact, Terms, least
from pyfz.structure.graph.algebra import flattened, opened
from pyfz.structure.graph.expressions import Expression, points_of
from pyfz.structure.graph.functions import Extremum
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Decision, Node, Part, Row, Sum
from pyfz.structure.graph.ordering import in_order
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import LINEAR, Cost, Piece, Precedence, ScheduleData
from pyfz.structure.widening.additions import Additions
from pyfz.structure.widening.resources import Covers, add_purchases, read_levels, read_rosters
from pyfz.structure.widening.sequences import find_successions, read_sequences
from pyfz.structure.widening.setups import read_setups


def widen(data: ScheduleData, structure: Structure, graph: ExpressionGraph) -> Additions:
    """The result's `data` has all that the given one has, with the same numbers."""
    found, constant = Additions(data, structure, graph), -least(structure.objective.unread)
    for x, weight in [*structure.objective.unread.items(), *_dated_fees(found).items()]:
        expression = graph.expressions.get(x)
        if expression is None:
            constant += least({x: weight})
            continue
        parts, inner = flattened(expression.parts)
        constant += weight * (expression.constant + inner)
        found.parts[x] = [node for node, _, _ in parts]
        for node, factor, table in parts:
            found.terms.setdefault(node, []).append((node, weight * factor, table))
    covers: Covers = {}
    read_rosters(found, covers)
    read_levels(found, covers)
    add_purchases(found, covers)
    read_setups(found)
    read_sequences(found, find_successions(graph))
    _add_idle_tasks(found)
    found.confine_starts()
    _read_precedences(found)
    for node, parts in found.terms.items():
        if node in found.read or _read_prices(found, node, parts) or _read_cost(found, node, parts):
            found.read.add(node)
        else:
            constant += Expression(parts, 0).low
    constant += found.data.constant
    found.data = found.data._replace(activities=tuple(found.activities), constant=constant)
    return found


def _dated_fees(found: Additions) -> Terms:
    """Take out of the modes' fees the terms that a start decides, which counted their least."""
    objective, taken = found.structure.objective, {}
    for x, weight in objective.rough.items():
        expression, bearer = found.graph.expressions.get(x), objective.bearers[x]
        parts = [] if expression is None else expression.parts
        if points_of(parts) and parts[0][0] in found.starts:
            own, taken[x] = found.activities[bearer.index], weight
            fees = [mode.fee - bearer.modes[mode.number].least(x, weight) for mode in own.modes]
            modes = tuple([mode._replace(fee=fees[k]) for k, mode in enumerate(own.modes)])
            loosest = own.loosest._replace(fee=own.loosest.fee - least({x: weight}))
            found.activities[bearer.index] = own._replace(modes=modes, loosest=loosest)
    return taken


def _add_idle_tasks(found: Additions) -> None:
    """A date that precedences tie to the tasks, and that has a cost, is a task on no resource."""
    for x, expression in found.graph.free.items():
        node = expression.plain()
        if (
            isinstance(node, Decision)
            and node in found.terms
            and x in found.structure.objective.dates
        ):
            shift = found.shift_of(node)
            if shift is not None and node.leader is None and node not in found.read:
                found.activity(node, shift)


def _read_precedences(found: Additions) -> None:
    """Those that have an activity which only the graph shows."""
    precedences, added = list(found.data.precedences), set(found.added)
    for row in found.graph.rows if added else []:
        ends = {
            int(x.weight): x.node for x in row.terms if x.table is None and x.node in found.starts
        }
        if (
            len(row.terms) == 2
            and 1 in ends
            and -1 in ends
            and (ends[1] in added or ends[-1] in added)
        ):
            for sign, bound in ((1, int(row.most)), (-1, -int(row.least))):
                (before, early), (after, late) = found.starts[ends[sign]], found.starts[ends[-sign]]
                if bound < LIMIT:
                    lag, modes = late - early - bound, len(found.activities[before].modes)
                    arriving = (0,) * len(found.activities[after].modes)
                    precedences.append(Precedence(before, after, (lag,) * modes, arriving, lag))
            found.read.add(row)
    found.data = found.data._replace(precedences=tuple(precedences))


def _read_prices(found: Additions, node: Node, parts: list[Part]) -> bool:
    """Any function of a start: a tariff, a discount, a preference."""
    points = points_of(parts) if node in found.starts else []
    if points:
        number, shift = found.starts[node]
        costs = Expression(parts, 0).column(points)
        found.structure.store.spend(20 * len(points))
        prices = tuple([x + shift for x in points]), tuple(costs)
        found.activities[number] = found.activities[number]._replace(prices=prices)
    return bool(points)


def _read_cost(found: Additions, node: Node, parts: list[Part]) -> bool:
    """A price on a start, on a hinge of one, or on the latest of several dates."""
    weight, floor = sum([a for _, a, _ in parts]), int(node.low)
    if any(table is not None for _, _, table in parts) or weight == 0:
        return False
    items = [Expression([(node, 1 if weight > 0 else -1, None)], 0)]
    if weight < 0:
        floor = -int(node.high)
    elif isinstance(node, Extremum) and node.sign > 0:
        items = [opened(item, 1) for item in node.items if item.low < item.high]
    elif isinstance(node, Sum):
        items = [Expression(node.parts(), int(node.constant))]
    pieces: list[Piece] = []
    for item in items:
        start, sign, table = item.parts[0] if len(item.parts) == 1 else (node, 0, None)
        if start not in found.starts or abs(sign) != 1 or table is not None:
            return False
        number, shift = found.starts[start]
        offset = item.constant - sign * shift
        pieces.append(Piece(number, sign, (offset,) * len(found.activities[number].modes), offset))
    cost = Cost(abs(weight), LINEAR, floor, tuple(pieces))
    found.data = found.data._replace(costs=(*found.data.costs, cost))
    return True


def unread_terms(found: Additions) -> int:
    """How many of the terms that the first readers left are still not understood."""
    read = [x for x, nodes in found.parts.items() if all(node in found.read for node in nodes)]
    return len(found.structure.objective.unread) + len(found.structure.objective.rough) - len(read)


def still_left(found: Additions, sides: list[Fact]) -> list[Fact]:
    """Of the side constraints, those that the graph's readers have not accounted for in full.

    A constraint goes if all its rows were read, and its variables are only parts of what was.
    """
    graph = found.graph
    covered = set(in_order([*found.read, *found.added]))
    unread = {x.source for x in graph.rows if x not in found.read} | graph.foreign
    unread |= {x.source for load in graph.hard_loads for x in load.rows if x not in found.read}
    unread |= {load.source for load in graph.hard_loads}
    for node in graph.nodes:
        if isinstance(node, Decision) and node not in covered:
            unread.update(node.sources)

    def is_covered(node: Node) -> bool:
        if node in covered or node.index >= 0 or isinstance(node, Decision | Row):
            return node in covered
        return all(
            x in covered or x.low == x.high or x.index < 0 < len(x.inputs())
            for x, _ in node.inputs()
        )

    def is_read(fact: Fact) -> bool:
        expressions = [graph.expressions[x] for x in fact.variables if x in graph.expressions]
        nodes = [node for each in expressions for node, _, _ in each.parts]
        return fact.source not in unread and bool(nodes) and all(is_covered(x) for x in nodes)

    return [fact for fact in sides if fact.source not in found.sources and not is_read(fact)]
