"""Machines that the model spells out pair by pair, as loads in the place of those pairs.

A load costs a move a few cells and says how much is overlapped, where the pairs cost it every
other task and say only whether.
"""

from collections.abc import Callable

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.cases import literals_of
from pyfz.flatzinc.graphing.definitions import Definitions, Statement, posted
from pyfz.flatzinc.graphing.resources import Tasks
from pyfz.structure.facts import Fact, Row
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.reading import Structure


def add_machines(
    algebra: Algebra, structure: Structure, variable: Callable[[IntVar], Expression]
) -> None:
    algebra.source, one = -1, algebra.constant(1)
    for seats in structure.machines:
        starts, lengths, present = [variable(seat.start) for seat in seats], [], []
        for seat in seats:
            extra = [] if seat.extra is None else [(1, variable(seat.extra))]
            lengths.append(algebra.sum(extra, seat.length))
            present.append(algebra.equals(variable(seat.condition[0]), seat.condition[1]))
        Tasks(algebra, starts, lengths, [one] * len(seats), present).limit(one)


def covered_pairs(structure: Structure, definitions: Definitions) -> set[Statement]:
    """The constraints that say no more than a machine, and whose Booleans serve nothing else."""
    facts, orders = structure.facts, [x for x in structure.orders if x.covered and x.ahead.earlier]
    own: set[Fact | None] = {x for y in orders for x in (y.ahead.fact, y.behind.fact, y.clause)}
    own -= {x for y in structure.orders if not y.covered for x in (y.ahead.fact, y.behind.fact)}
    sources: set[int] = set()
    for order in orders:
        sides = [order.ahead.fact, order.behind.fact]
        guards = [x.guard for x in sides if isinstance(x, Row) and x.guard is not None]
        uses = [fact for x in (order.choice[0], *guards) for fact in facts.live_on(x)]
        facts.store.spend(20 * len(uses))
        if own.issuperset(sides) and own.issuperset(uses):
            sources.update([each.source for each in sides])
    found = {each for each in definitions.statements if each.number in sources}
    booleans = {x for each in found for x in each.outputs}
    for each in definitions.statements if booleans else []:
        if any(value and posted(item) in booleans for item, value in literals_of(each)):
            found.add(each)
    return found
