"""The time unit: a factor of all durations, lags and dates, of which every start may be a multiple.

Fix all variables but the dates, and round each date `x` down to `unit * ((x + shift) // unit)`.
Whatever the shift, that keeps every difference whose lag is a multiple, and every resource: a date
then has the load that some date had before. With a shift of 0 nothing is later, and so an objective
that never gains from a delay is no worse. Over all shifts, each date and each overload area keeps
its mean, and so for one of them a linear objective is no worse either.
"""

from math import gcd
from typing import final

from pyfz.core.integers import Ranges
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Extreme, Fact, Hard, Lookup, Magnitude, Row, Soft
from pyfz.structure.reading import Structure


def _wants_less(fact: Fact, x: IntVar) -> bool:
    if not isinstance(fact, Row) or fact.reified or fact.guard is x:
        return False
    return fact.relation == AT_MOST and fact.open_terms()[0].get(x, 0) >= 0


@final
class TimeUnit:
    """If there is a solution, a best one has all the `multiples` at multiples of `unit`."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.facts = facts = structure.facts
        self.unit = 0
        self.deadlines = 0  # the factor of the upper bounds, which a shift of 0 keeps anyway
        self.shifts = False  # a shift of 0 may not do
        self.signs: dict[IntVar, int] = {}  # of the dates; with -1, its negation is rounded
        self.multiples: list[IntVar] = []
        self.held: set[IntVar] = set()  # the other terms of their rows
        self.seen: set[Fact] = set()
        for tasks in [each.tasks for each in facts.hard] + [each.tasks for each in facts.soft]:
            self._tasks(tasks)
        for activity in structure.activities:
            self._date(activity.start, 1)
        for each in facts.soft if self.unit != 1 else []:
            self._soft(each)
        for date in self.multiples:
            if self.unit != 1 and date in self.signs:
                self._follow(date)
        if self.unit != 1:
            self._objective()
        self.unit = max(1, gcd(self.unit, self.deadlines) if self.shifts else self.unit)

    def _require(self, holds: bool) -> None:
        if not holds:
            self.unit = 1

    def _step(self, x: IntVar) -> int:
        """The greatest factor of all the values that a variable takes."""
        owner, ranges, factor = self.structure.objective.owners.get(x), x.ranges(), 0
        if owner is not None and owner.exhaustive:
            ranges = [(mode.least(x, 1), mode.least(x, 1)) for mode in owner.modes]
        for low, high in ranges:
            factor = gcd(factor, low) if low == high else 1
        for row in self.facts.live_on(x) if factor == 1 else []:
            if isinstance(row, Row) and row.relation == EQUAL and row.guard is None:
                terms, bound = row.open_terms()  # as in x = 3600 * (2 + y)
                if abs(terms.get(x, 0)) == 1:
                    factor = max(factor, gcd(bound, *[a for y, a in terms.items() if y is not x]))
        return factor

    def _tasks(self, tasks: list[Task]) -> None:
        for task in tasks:
            self.unit = gcd(self.unit, self._step(task.duration))
            self._date(task.start, 1)

    def _date(self, x: IntVar, sign: int) -> None:
        if x.is_fixed():
            self.unit = gcd(self.unit, int(x.min))
        elif x in self.signs:
            self._require(self.signs[x] == sign)
        else:
            self._require(x not in self.structure.points.shapes)
            self.signs[x] = sign
            self.shifts = self.shifts or sign < 0
            self.multiples.append(x)
            self._domain(self.facts.declared(x))

    def _domain(self, ranges: Ranges) -> None:
        for low, high in ranges:
            self.unit, self.deadlines = gcd(self.unit, low), gcd(self.deadlines, high)

    def _follow(self, date: IntVar) -> None:
        sign = self.signs[date]
        for fact in self.facts.live_on(date):
            self.facts.store.spend(50)
            if isinstance(fact, Hard):
                self._require(date is not fact.capacity)
            elif isinstance(fact, Soft):
                self._require(date is not fact.soft.total and date not in list(fact.soft.costs))
            elif fact in self.seen or self._is_inner(fact):
                continue
            elif isinstance(fact, Row):
                for side in fact.sides():
                    if not self._only_adds_cost(side, fact):
                        self._row(side, date)
            elif isinstance(fact, Extreme):
                for x in fact.variables:
                    self._date(x, sign)
            elif isinstance(fact, Lookup) and date is not fact.index:
                self.held.add(fact.index)
                for x in [fact.result, *fact.items]:
                    self._date(x, sign)
            elif isinstance(fact, Magnitude) and date is not fact.result:
                self.shifts = True
                self._domain(self.facts.declared(fact.result))
                self._require(not self._others(fact.result, fact))
            else:
                self._require(False)
            if not isinstance(fact, Magnitude):
                self.seen.add(fact)

    def _only_adds_cost(self, side: Row, row: Row) -> bool:
        """Whether leaving this side of a reified row saves cost, as in a count of late jobs."""
        guard = side.guard
        if guard is None or guard.is_fixed() or not row.reified or self._others(guard, row):
            return False
        weight = self.structure.total.terms.get(guard, 0)
        return weight > 0 if side.value else weight < 0

    def _row(self, row: Row, date: IntVar) -> None:
        """It must be a difference. Its other terms stay as they are, so they cannot be dates."""
        terms, bound = row.open_terms()
        if row.guard is not None:
            self.held.add(row.guard)
        self._require(date in terms)
        if date not in terms:
            return
        others = [x for x in self.structure.points.dates(terms) if x is not date]
        self._require(
            abs(terms[date]) == 1 and len(others) < 2 and row.relation in (AT_MOST, EQUAL)
        )
        for x in others:
            self._date(x, -self.signs[date] * terms[date] * terms[x])
        for x, weight in terms.items():
            if x is not date and x not in others:
                self.unit = gcd(self.unit, weight * self._step(x))
                self.held.add(x)
        if not others and row.relation == AT_MOST and terms[date] > 0:
            self.deadlines = gcd(self.deadlines, bound)
        else:
            self.unit = gcd(self.unit, bound)

    def _soft(self, fact: Soft) -> None:
        """Peaks can only fall. Areas keep their mean, but each may rise."""
        soft = fact.soft
        for boundary in list(soft.boundaries) if fact.confined else []:
            self.unit = gcd(self.unit, int(boundary))
        self._require(len(fact.tasks) == fact.size or not fact.confined)
        self._require(soft.peak_measure or soft.summed or len(soft.costs) == 1)
        self.shifts = self.shifts or not soft.peak_measure
        for x in dict.fromkeys([*soft.costs, soft.total]):
            declared = self.facts.declared(x)
            low, high = (int(x.min), int(x.max)) if x.is_fixed() else declared[0]
            self._require(len(declared) == 1 and low <= 0)
            if soft.peak_measure:
                self._require(self.structure.total.terms.get(x, 0) >= 0)
                self._require(all(_wants_less(each, x) for each in self._others(x, fact)))
            else:
                self._require(x is self.structure.goal or high >= soft.most(x))
                self._require(not self._others(x, fact))
                self.multiples.append(x)

    def _others(self, x: IntVar, own: Fact) -> list[Fact]:
        return [
            each for each in self.facts.live_on(x) if each is not own and not self._is_inner(each)
        ]

    def _is_inner(self, fact: Fact) -> bool:
        return fact in self.structure.total.alone

    def _objective(self) -> None:
        """The sums within it must be free to follow their terms."""
        total, facts = self.structure.total, self.facts
        self._require(not any(x in self.held for x in self.signs))
        self.shifts = self.shifts or any(total.terms.get(x, 0) < 0 for x in self.signs)
        for x, row in total.inner.items():
            if row not in total.alone:
                continue
            low = high = own = 0
            for k, item in enumerate(row.items):
                if item is x:
                    own += row.weights[k]
                else:
                    ranges = (
                        [(int(item.min), int(item.max))]
                        if item.is_fixed()
                        else facts.declared(item)
                    )
                    ends = [row.weights[k] * ranges[0][0], row.weights[k] * ranges[-1][1]]
                    low, high = low + min(ends), high + max(ends)
            ends = sorted([(row.bound - low) // own, (row.bound - high) // own])
            declared, free = facts.declared(x), x is self.structure.goal and row.relation == AT_MOST
            self._require(len(declared) == 1 and (declared[0][0] <= ends[0] or free))
            self._require(x is self.structure.goal or ends[1] <= declared[0][1])
