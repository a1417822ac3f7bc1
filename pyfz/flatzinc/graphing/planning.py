"""What calendars, reservoirs and setups mean in the expression graph."""

from pyfz.core.integers import LIMIT, require_fits
from pyfz.flatzinc.graphing.meanings import meaning
from pyfz.flatzinc.predicates.planning import calendar_of
from pyfz.propagators.planning.setups import Changes
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression, tabulated
from pyfz.structure.graph.functions import TIMES
from pyfz.structure.graph.loads import Box, stock
from pyfz.structure.graph.setups import Bill, SetupMachine

Items = list[Expression]


@meaning("fzn_working_span", 4, 3)
def working_span(algebra: Algebra, s: Expression, work: int, edges: list[int]) -> Items:
    calendar = calendar_of(tuple(edges))
    algebra.confine(s, calendar.starts(work))
    start, offset = algebra.anchored(s)
    low, high = int(start.low), int(start.high)
    dates, spans = calendar.spans(work, low + offset, high + offset)
    points = [low] + [date - offset for date in dates[1:]]
    return [tabulated(start, points, spans or [0], algebra.tables)]


@meaning("fzn_reservoir_level", 5)
def reservoir_level(
    algebra: Algebra, time: Items, change: Items, present: Items, least: int, most: int
) -> Items:
    amounts = [algebra.operation(TIMES, x, present[k]) for k, x in enumerate(change)]
    counted = [k for k, amount in enumerate(amounts) if amount.low or amount.high]
    dates = [algebra.anchored(algebra.given(time[k], present[k])) for k in counted]
    for sign, limit in ((1, most), (-1, -least)):
        uses = [algebra.node(algebra.sum([(sign, amounts[k])])) for k in counted]
        if sum([max(0, int(use.high)) for use in uses]) > limit:
            load = stock([(x, at, uses[k]) for k, (x, at) in enumerate(dates)], limit)
            load.source = algebra.source
            algebra.constraints.append(load)
    return []


@meaning("fzn_disjunctive_setups", 7, 6)
def disjunctive_setups(
    algebra: Algebra,
    s: Items,
    d: Items,
    present: Items,
    kind: list[int],
    setup: list[int],
    price: list[int],
) -> Items:
    boxes: list[Box] = []
    for k, start in enumerate(s):
        algebra.require(algebra.minus(d[k], present[k]), 0, LIMIT)
        node, offset = algebra.anchored(algebra.given(start, present[k]))
        boxes.append(Box(node, offset, algebra.node(d[k]), algebra.node(present[k])))
    if len(boxes) < 2:
        return [algebra.constant(0)]
    high = sum([max(0, x.high) + max(setup) for x in d])
    require_fits(4 * high, "the dates on this machine")
    machine = SetupMachine(boxes, Changes(kind, setup, price), high)
    algebra.require(algebra.of(machine), 0, 0)
    return [algebra.of(Bill(machine))]
