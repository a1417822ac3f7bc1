"""Choosing what is a decision, so that a move shows its whole gain at once.

A model often says `late >= end - due`, and leaves it to the objective to keep `late` down. Then
`late` is better computed. A peak is the reverse case: most moves leave it as it is, so it is better
chosen, with a penalty on each date that exceeds it. Neither change loses a best solution.
"""

from typing import Final

from pyfz.core.integers import LIMIT
from pyfz.propagators.general.graph import components
from pyfz.structure.graph.algebra import Algebra, flattened
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.functions import QUOTIENT
from pyfz.structure.graph.levels import find_levels, samples_of
from pyfz.structure.graph.loads import MOST_CELLS, Band, HardLoad, stock
from pyfz.structure.graph.nodes import Comparison, Decision, Inputs, Node, Row, Term
from pyfz.structure.graph.ordering import (
    BOTH,
    DOWN,
    UP,
    in_order,
    is_bound,
    pressure_of,
    pressures,
    turned,
)
from pyfz.structure.graph.overloads import Peak, SoftLoad

MOST_LONG_BOUNDS: Final = 2
LONG_BOUND: Final = 8  # terms


def reduce(algebra: Algebra, objective: Node) -> None:
    """Changes the constraints, and the leaders of decisions."""
    _load_stocks(algebra)
    order = in_order([objective, *algebra.constraints])
    if _choose_peaks(algebra, objective, order):
        order = in_order([objective, *algebra.constraints])
    for pressure in (DOWN, UP):
        if _follow_bounds(algebra, objective, order, pressure):
            order = in_order([objective, *algebra.constraints])


def _load_stocks(algebra: Algebra) -> None:
    """A level that is checked at each task, by comparing it with every other, becomes a load."""
    rows = [each for each in algebra.constraints if isinstance(each, Row)]
    rows = [x for x in rows if pressure_of(x) != BOTH and _compares(x)]
    samples = [each for row in rows for each in samples_of(row) if each.is_level]
    gone: set[Node] = set()
    for level in find_levels(samples):
        most, changes = level.bound(), level.offsets
        dates = [int(x) + at for (node, _), at in changes.items() for x in (node.low, node.high)]
        if most is not None and max(dates) + 1 - min(dates) < MOST_CELLS:
            steps = [(x, at, algebra.node(algebra.constant(a))) for (x, a), at in changes.items()]
            load = stock(steps, most)
            load.rows = [each.owner for each in level.samples if isinstance(each.owner, Row)]
            gone.update(load.rows)
            algebra.constraints.append(load)
    algebra.constraints = [each for each in algebra.constraints if each not in gone]


def _compares(row: Row) -> bool:
    parts, _ = flattened(row.parts())
    return len(parts) > 1 and all(isinstance(node, Comparison) for node, _, _ in parts)


def _choose_peaks(algebra: Algebra, objective: Node, order: dict[Node, Inputs]) -> bool:
    """A resource's peaks are chosen, if nothing would suffer from their being lower in truth."""
    levels: dict[SoftLoad, list[tuple[Decision, Peak]]] = {}
    for node in order:
        if isinstance(node, Decision) and isinstance(node.leader, Peak):
            levels.setdefault(node.leader.load, []).append((node, node.leader))
    pressed = pressures(order, [objective, *algebra.constraints], True) if levels else {}
    for load, own in levels.items():
        if not any(pressed[level] & UP for level, _ in own):
            bands = [Band(load.scale, load.scale.horizon, load.height, Node(0, 0))]
            for level, peak in own:
                limit = load.limits[peak.period] - load.height
                dates = load.dates[peak.period : peak.period + 2]
                bands.append(Band(load.scale, dates, limit, level))
                level.leader = None
            hard = HardLoad(list(load.boxes), load.scale, bands)
            hard.source = load.source
            algebra.constraints.append(hard)
    return bool(levels)


def _follow_bounds(
    algebra: Algebra, objective: Node, order: dict[Node, Inputs], pressure: int
) -> bool:
    """A decision that only rows hold against the pressure becomes the tightest of their bounds."""
    pressed = pressures(order, [objective, *algebra.constraints], False)
    held: dict[Decision, list[Term]] = {
        node: []
        for node, own in pressed.items()
        if isinstance(node, Decision) and own in (0, pressure) and _can_follow(node)
    }
    for row in algebra.constraints if held else []:
        if isinstance(row, Row):
            for term in row.terms:
                node = term.node
                is_held = isinstance(node, Decision) and node in held and is_bound(term, row)
                if is_held and turned(pressure_of(row), term.slope()) != pressure:
                    assert isinstance(node, Decision)
                    held[node].append(term)
    held = {
        node: terms
        for node, terms in held.items()
        if len([x for x in terms if len(x.target.terms) >= LONG_BOUND]) <= MOST_LONG_BOUNDS
    }
    followers = _without_cycles(order, held) if held else []
    gone: set[Node] = {term.target for node in followers for term in held[node]}
    algebra.constraints = [each for each in algebra.constraints if each not in gone]
    sign = 1 if pressure == DOWN else -1
    for node in followers:
        loosest = algebra.constant(int(node.low if sign > 0 else node.high))
        bounds = [_bound(algebra, term, sign) for term in held[node]]
        node.sources = [x.target.source for x in held[node] if isinstance(x.target, Row)]
        node.leader = algebra.node(algebra.extremum([loosest, *bounds], sign))
    return bool(followers)


def _can_follow(decision: Decision) -> bool:
    return decision.leader is None and len(decision.edges) == 0


def _without_cycles(order: dict[Node, Inputs], held: dict[Decision, list[Term]]) -> list[Decision]:
    """Those that would not come to depend on themselves."""
    numbers = {node: k for k, node in enumerate(order)}
    arcs = [[numbers[each] for each, _ in inputs] for inputs in order.values()]
    for node, terms in held.items():
        others = [x for term in terms for x in term.target.terms if x is not term]
        arcs[numbers[node]] = [numbers[x.node] for x in others]
    homes, sizes = components(arcs), [0] * len(arcs)
    for home in homes:
        sizes[home] += 1
    return [x for x in held if sizes[homes[numbers[x]]] == 1 and numbers[x] not in arcs[numbers[x]]]


def _bound(algebra: Algebra, term: Term, sign: int) -> Expression:
    """What the term's row asks of its decision: so much or more, or with a `sign` of -1 or less.

    The row stays as a constraint on its other terms, for when the decision can yield no further.
    """
    row, node, size = term.target, term.node, abs(int(term.weight))
    assert isinstance(row, Row)
    others = [(x.node, int(x.weight), x.table) for x in row.terms if x is not term]
    side, limit = (1, int(row.most)) if row.most < LIMIT else (-1, int(row.least))
    need = algebra.sum([(side, Expression(others, 0))], -side * limit)  # of size * sign * node
    algebra.source = row.source
    algebra.require(need, -LIMIT, size * sign * int(node.high if sign > 0 else node.low))
    if size > 1:
        base = need.low // size  # so that a positive number is divided
        shifted = algebra.sum([(1, need)], size - 1 - size * base)
        need = algebra.sum(
            [(1, algebra.operation(QUOTIENT, shifted, algebra.constant(size)))], base
        )
    return algebra.sum([(sign, need)])
