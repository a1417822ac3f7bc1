"""The differences between dates, however they were written, as a graph.

A node is a date or its negation, so that `early + start >= due` is a difference too. Node 0 is the
constant 0, which makes a bound on one date a difference as well.
"""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT
from pyfz.propagators.general.logic import Literal
from pyfz.structure.facts import (
    Extreme,
    Fact,
    Facts,
    Magnitude,
    Row,
    Terms,
    greatest,
    least,
    scaled,
)
from pyfz.structure.points import LONGEST_LAG, Points

ZERO: Final = 0


def node_of(variable: IntVar, sign: int = 1) -> int:
    return 2 * int(variable.index) + int(sign < 0)


def mirror(node: int) -> int:
    return node ^ 1 if node else ZERO


@final
class Lag:
    """`later >= earlier + gap + sum(extras)`, if all the `premises` hold."""

    def __init__(
        self, earlier: int, later: int, gap: int, extras: Terms, premises: list[Literal], fact: Fact
    ) -> None:
        self.earlier = earlier
        self.later = later
        self.gap = gap
        self.extras = extras
        self.premises = premises
        self.fact = fact
        self.in_order = False  # it is one side of an order

    def least(self) -> int:
        return self.gap + least(self.extras) if self.extras else self.gap

    def source(self, node: int) -> int:
        """The far end, seen from a node that the lag bounds from below."""
        return self.earlier if node == self.later else mirror(self.later)


@final
class Lags:
    def __init__(self, facts: Facts, points: Points) -> None:
        self.store = facts.store
        self.points = points
        self.all: list[Lag] = []
        self.into: dict[int, list[Lag]] = {}  # by node: the lags that bound it from below
        self.guarded: dict[Literal, list[Lag]] = {}  # the bounds on one date, by their premise
        self.exact: set[Fact] = set()  # the facts that say nothing but their lags
        for fact in facts.all:
            if fact.gone or fact.understood:
                continue
            if isinstance(fact, Row):
                self._read_row(fact)
            elif isinstance(fact, Extreme):
                for item in fact.items:
                    self._read(Row([fact.sign, -fact.sign], [item, fact.result], AT_MOST, 0), fact)
            elif isinstance(fact, Magnitude):
                for sign in (1, -1):
                    self._read(Row([sign, -1], [fact.item, fact.result], AT_MOST, 0), fact)

    def variable(self, node: int) -> IntVar:
        return self.store.variables[node >> 1]

    def tied_to(self, starts: list[IntVar]) -> set[IntVar]:
        """The variables that some chain of lags joins to these starts. No other is truly a date."""
        waiting = [x for x in starts if not x.is_fixed()]
        found = set(waiting)
        for date in waiting:
            for node in (node_of(date), node_of(date, -1)):
                for lag in self.into.get(node, []):
                    other = self.variable(lag.source(node))
                    if not (other.is_fixed() or other in found):
                        found.add(other)
                        waiting.append(other)
        return found

    def add(self, lag: Lag) -> None:
        self.all.append(lag)
        if len(lag.premises) == 1 and ZERO in (lag.earlier, lag.later):
            self.guarded.setdefault(lag.premises[0], []).append(lag)
        if lag.later:
            self.into.setdefault(lag.later, []).append(lag)
        if lag.earlier:
            self.into.setdefault(mirror(lag.earlier), []).append(lag)

    def _read_row(self, row: Row) -> None:
        if len(row.items) <= LONGEST_LAG:
            read = [self._read(side, row) for side in row.sides()]
            if all(read):
                self.exact.add(row)

    def _read(self, row: Row, fact: Fact) -> bool:
        self.store.spend(100)
        if row.relation == DIFFERENT:
            return False
        terms, bound = row.open_terms()
        terms, bound = self.points.resolved(terms, bound)
        guard = row.guard
        premises: list[Literal] = [] if guard is None or guard.is_fixed() else [(guard, row.value)]
        exact = self._read_sum(terms, bound, premises, fact)
        if row.relation == AT_MOST:
            return exact
        return self._read_sum(scaled(terms, -1), -bound, premises, fact) and exact

    def _read_sum(self, terms: Terms, bound: int, premises: list[Literal], fact: Fact) -> bool:
        """Read `sum(terms) <= bound`, and say whether nothing of it is lost."""
        dates = self.points.dates(terms)
        if not dates:
            return not terms and bound >= 0
        if len(terms) == 1 and not premises:
            return True
        first, last = dates[0], dates[-1]
        if terms[first] < 0:
            first, last = last, first
        earlier, later = node_of(first, terms[first]), node_of(last, -terms[last])
        if len(dates) == 1:
            earlier, later = (earlier, ZERO) if terms[first] > 0 else (ZERO, later)
        if len(terms) == len(dates):
            self.add(Lag(earlier, later, -bound, {}, premises, fact))
            return True
        extras = {x: a for x, a in terms.items() if x not in dates}
        switches = {x: a for x, a in extras.items() if self._is_switch(x, a)}
        lag = Lag(earlier, later, -bound, extras, premises, fact)
        if switches:
            self._read_big_m(lag, switches)
        else:
            self.add(lag)
        return True

    def _is_switch(self, x: IntVar, weight: int) -> bool:
        return x.min == 0 and x.max == 1 and abs(weight) > 1

    def _read_big_m(self, lag: Lag, switches: Terms) -> None:
        """Guard the lag at its longest. It is also kept as it is, if it can matter when shorter."""
        extras = {x: a for x, a in lag.extras.items() if x not in switches}
        gap = lag.gap + sum([max(a, 0) for a in switches.values()])
        on: list[Literal] = [(x, int(a > 0)) for x, a in switches.items()]
        slack = min([abs(a) for a in switches.values()])
        closest = self._low(lag.later) + self._low(mirror(lag.earlier))
        if gap - slack + greatest(extras) > closest:
            self.add(lag)
        self.add(Lag(lag.earlier, lag.later, gap, extras, lag.premises + on, lag.fact))

    def _low(self, node: int) -> int:
        variable = self.variable(node)
        return int(-variable.max if node & 1 else variable.min)
