"""What `cumulative`, `disjunctive` and `soft_cumulative` mean in the expression graph."""

from typing import Final

from pyfz.core.integers import LIMIT, require_fits
from pyfz.flatzinc.graphing.meanings import meaning
from pyfz.propagators.soft.plateaus import AREA, MEASURES, PEAK
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression
from pyfz.structure.graph.functions import TIMES
from pyfz.structure.graph.loads import Band, Box, HardLoad, Scale
from pyfz.structure.graph.nodes import Decision
from pyfz.structure.graph.overloads import Overload, Peak, SoftLoad

# The mean number of cells that a task covers, beyond which the cells grow wider.
HARD_CELLS: Final = 200
SOFT_CELLS: Final = 24

Items = list[Expression]


class Tasks:
    """Those that can take something, and the dates that they can reach."""

    def __init__(self, algebra: Algebra, s: Items, d: Items, r: Items, present: Items) -> None:
        self.algebra = algebra
        self.boxes: list[Box] = []
        self.height = 0
        dates: list[int] = []
        for k, start in enumerate(s):
            algebra.require(d[k], 0, LIMIT)
            algebra.require(r[k], 0, LIMIT)
            use = algebra.operation(TIMES, r[k], present[k]) if present else r[k]
            if use.high > 0 and d[k].high > 0:
                node, offset = algebra.anchored(
                    algebra.given(start, present[k]) if present else start
                )
                self.boxes.append(Box(node, offset, algebra.node(d[k]), algebra.node(use)))
                self.height += use.high
                dates += [start.window[0], start.window[1] + d[k].window[1]]
        self.dates = [min(dates, default=0), max(dates, default=0)]
        require_fits(4 * self.height * (self.dates[1] - self.dates[0]), "a resource's energy")

    def limit(self, capacity: Expression) -> None:
        algebra = self.algebra
        if self.boxes and self.height > capacity.low:
            scale = Scale(self.boxes, self.dates, HARD_CELLS)
            room = algebra.extremum([capacity, algebra.constant(0)], 1)
            node, offset = algebra.anchored(room)
            require_fits(room.high << int(scale.shift) + 2, "a capacity")
            load = HardLoad(self.boxes, scale, [Band(scale, scale.horizon, offset, node)])
            load.source = algebra.source
            algebra.constraints.append(load)

    def overloads(self, boundary: list[int], limits: list[int], measure: int) -> Items:
        scale, algebra = Scale(self.boxes, boundary, SOFT_CELLS), self.algebra
        limits = [min(limit, self.height) for limit in limits]
        require_fits((self.height << int(scale.shift)) ** 2 * (measure > AREA), "a load's square")
        load, found = SoftLoad(self.boxes, scale, boundary, limits), []
        load.source = algebra.source
        for period, limit in enumerate(limits):
            if measure == PEAK:
                level = Decision([(0, self.height - limit)])
                level.leader = Peak(load, period, self.height - limit)
                found.append(algebra.of(level))
            else:
                prices = (1, 0) if measure == AREA else (0, 1)
                found.append(algebra.of(Overload(load, {period: prices})))
        return found


@meaning("pyfz_cumulative_opt", 5)
def optional_cumulative(
    algebra: Algebra, s: Items, d: Items, r: Items, present: Items, capacity: Expression
) -> Items:
    if s:
        algebra.require(capacity, 0, LIMIT)
    Tasks(algebra, s, d, r, present).limit(capacity)
    return []


@meaning("fzn_cumulative", 4)
def cumulative(algebra: Algebra, s: Items, d: Items, r: Items, capacity: Expression) -> Items:
    return optional_cumulative(algebra, s, d, r, [], capacity)


@meaning("pyfz_disjunctive_opt", 4)
def optional_disjunctive(
    algebra: Algebra, s: Items, d: Items, present: Items, strict: bool
) -> Items:
    """If `strict`, a task of no length may not lie inside another."""
    one = algebra.constant(1)
    for i in [k for k in range(len(s)) if strict and d[k].low <= 0]:
        for j in [k for k in range(len(s)) if k != i]:
            gaps = [algebra.sum([(1, s[b]), (-1, s[a]), (-1, d[a])]) for a, b in ((i, j), (j, i))]
            ways = [algebra.at_least(gap, 0) for gap in gaps]
            ways += [algebra.negation(present[k]) for k in (i, j) if present]
            algebra.require(algebra.total(ways), 1, LIMIT)
    return optional_cumulative(algebra, s, d, [one] * len(s), present, one)


@meaning("fzn_disjunctive", 2)
def disjunctive(algebra: Algebra, s: Items, d: Items) -> Items:
    return optional_disjunctive(algebra, s, d, [], False)


@meaning("fzn_disjunctive_strict", 2)
def strict_disjunctive(algebra: Algebra, s: Items, d: Items) -> Items:
    return optional_disjunctive(algebra, s, d, [], True)


def _confine(algebra: Algebra, s: Items, d: Items, present: Items, boundary: list[int]) -> None:
    """A task that is present lies within the periods."""
    for k, item in enumerate(s):
        start = algebra.given(item, present[k])
        for date in (start, algebra.total([start, d[k]])):
            if present[k].low:
                algebra.require(date, boundary[0], boundary[-1])
            else:
                fits = algebra.within(date, boundary[0], boundary[-1])
                algebra.require(algebra.minus(fits, present[k]), 0, LIMIT)


@meaning("fzn_soft_cumulative pyfz_soft_cumulative", 11, 7, 8)
def soft_cumulative(
    algebra: Algebra,
    s: Items,
    d: Items,
    r: Items,
    present: Items,
    capacity: int,
    boundary: list[int],
    limit: list[int],
    _periods: int,
    measure: str,
    aggregate: str,
) -> Items:
    _confine(algebra, s, d, present, boundary)
    tasks = Tasks(algebra, s, d, r, present)
    tasks.limit(algebra.constant(capacity))
    costs = tasks.overloads(boundary, limit, MEASURES[measure])
    if aggregate == "max":
        return [*costs, algebra.extremum(costs, 1)]
    is_rigid = all(
        x.duration.low == x.duration.high and x.use.low == x.use.high for x in tasks.boxes
    )
    if is_rigid and MEASURES[measure] == AREA and not any(limit):
        energy = sum([int(box.duration.low) * int(box.use.low) for box in tasks.boxes])
        return [*costs, algebra.constant(energy)]
    return [*costs, algebra.total(costs)]


@meaning("fzn_soft_cumulative_priced", 9, 7)
def soft_cumulative_priced(
    algebra: Algebra,
    s: Items,
    d: Items,
    r: Items,
    present: Items,
    boundary: list[int],
    limit: list[int],
    price: list[int],
    measure: str,
) -> Items:
    _confine(algebra, s, d, present, boundary)
    costs = Tasks(algebra, s, d, r, present).overloads(boundary, limit, MEASURES[measure])
    return [algebra.sum(list(zip(price, costs, strict=True)))]


@meaning("fzn_soft_cumulative_area pyfz_soft_cumulative_area", 6, 5)
def soft_cumulative_area(
    algebra: Algebra, s: Items, d: Items, r: Items, present: Items, limit: int
) -> Items:
    tasks = Tasks(algebra, s, d, r, present)
    return tasks.overloads(tasks.dates, [limit], AREA)
