"""The time unit: a factor of all durations, lags and dates, of which every start may be a multiple.

Take a solution, and round each date `x` down to `unit * ((x + shift) // unit)`. Whatever the shift,
that keeps every difference whose lag is a multiple, and every resource: a date then has the load
that some date had before. With a shift of 0 nothing is later, and so an objective that never gains
from a delay is no worse. Over all shifts, each date and each overload area keeps its mean, and so
for one of them a linear objective is no worse either.

So each open variable has exactly one of three roles. A *date* is rounded. A *derived* variable,
such as an overload, is worked out anew by the one constraint that defines it. Any other is *held*
at its value. Every use of a date or a derived variable must be on this list, or the unit is 1:

- a date: a start, a term of a difference, an item or the result of a maximum, a minimum or a
  lookup, or the argument of `abs`;
- a derived variable: its definition, which is an overload, an `abs`, or whether a date is late;
- a peak overload, which can only fall: a term that an inequality keeps down;
- either: a term of one of the objective's free sums.
"""

from math import gcd
from typing import final

from pyfz.core.variable import IntVar
from pyfz.presolve.free_sums import FreeSums
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.facts import Extreme, Fact, Hard, Lookup, Magnitude, Row, Soft
from pyfz.structure.reading import Structure


def _keeps_down(fact: Fact, x: IntVar) -> bool:
    """Whether the fact is an inequality that still holds if the variable falls."""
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
        self.held: set[IntVar] = set()  # those whose value a rounding relies on
        self.derived: set[IntVar] = set()
        self.seen: set[Fact] = set()
        for hard in facts.hard:
            self._tasks(hard.tasks)
            self.held.add(hard.capacity)
        for soft in facts.soft:
            self._tasks(soft.tasks)
        self.sums = FreeSums(facts, structure.goal if self.unit != 1 else None)
        for activity in structure.activities:
            if activity.start not in self.sums.variables:
                self._date(activity.start, 1)
        for soft in facts.soft:
            self._soft(soft)
        for date in self.multiples:  # which grows
            if self.unit != 1 and date in self.signs:
                self._follow(date)
        self._require(self.held.isdisjoint(self.signs) and self.held.isdisjoint(self.derived))
        self._require(self.derived.isdisjoint(self.signs))
        if self.shifts or any(self.sums.weights.get(x, 0) < 0 for x in self.signs):
            self.unit = gcd(self.unit, self.deadlines)
        self.unit = max(1, self.unit)

    def _require(self, holds: bool) -> None:
        if not holds:
            self.unit = 1

    def _step(self, x: IntVar) -> int:
        """The greatest factor of all the values that a variable takes."""
        owner, ranges, factor = self.structure.objective.owners.get(x), x.ranges(), 0
        if owner is not None and owner.exact:
            ranges = [(mode.least(x, 1), mode.least(x, 1)) for mode in owner.modes]
        for low, high in ranges:
            factor = gcd(factor, low) if low == high else 1
        if factor != 1:
            return factor
        for row in self.facts.live_on(x):
            if isinstance(row, Row) and row.relation == EQUAL and row.guard is None:
                terms, bound = row.open_terms()  # as in x = 3600 * (2 + y)
                if abs(terms.get(x, 0)) == 1:
                    factor = max(factor, gcd(bound, *[a for y, a in terms.items() if y is not x]))
        return factor

    def _tasks(self, tasks: list[Task]) -> None:
        for task in tasks:
            self.unit = gcd(self.unit, self._step(task.duration))
            self.held.update([task.duration, task.use, task.presence])
            self._date(task.start, 1)

    def _date(self, x: IntVar, sign: int) -> None:
        if x.is_fixed():
            self._domain(x)
        elif x in self.signs:
            self._require(self.signs[x] == sign)
        else:
            self.signs[x] = sign
            self.shifts = self.shifts or sign < 0
            self.multiples.append(x)
            self._domain(x)

    def _domain(self, x: IntVar) -> None:
        """Rounding must not leave the domain. A fixed variable has only its value."""
        for low, high in x.ranges() if x.is_fixed() else self.facts.declared(x):
            self.unit, self.deadlines = gcd(self.unit, low), gcd(self.deadlines, high)

    def _follow(self, date: IntVar) -> None:
        for fact in self.sums.other_uses(date):
            if fact not in self.seen:
                self.seen.add(fact)
                self._use(fact, date)

    def _use(self, fact: Fact, date: IntVar) -> None:
        """Give a role to the fact's other variables. The resources' have theirs."""
        self.facts.store.spend(50)
        if isinstance(fact, Row):
            for side in self._sides_to_keep(fact):
                self._difference(side, date)
        elif isinstance(fact, Extreme):
            for x in fact.variables:
                self._date(x, self.signs[date])
        elif isinstance(fact, Lookup):
            self.held.add(fact.index)
            for x in [fact.result, *fact.items]:
                self._date(x, self.signs[date])
        elif isinstance(fact, Magnitude):
            self._magnitude(fact)
        else:
            self._require(isinstance(fact, Hard | Soft))

    def _magnitude(self, fact: Magnitude) -> None:
        """`abs` is linear between two multiples, so its result is rounded and keeps its mean."""
        self._domain(fact.result)
        if not fact.result.is_fixed():
            self.shifts = True
            self.derived.add(fact.result)
            self._require(self.sums.other_uses(fact.result) == [fact])

    def _sides_to_keep(self, row: Row) -> list[Row]:
        """Where a guard only counts the late jobs, leaving its costly side does no harm."""
        guard = row.guard
        if guard is None or guard.is_fixed():
            return row.sides()
        weight = self.sums.weights.get(guard, 0)
        if row.reified and weight and self.sums.other_uses(guard) == [row]:
            self.derived.add(guard)
            return [side for side in row.sides() if side.value == int(weight < 0)]
        self.held.add(guard)
        return row.sides()

    def _difference(self, row: Row, date: IntVar) -> None:
        """The row must bound the date or its distance from one other, by a multiple."""
        terms, bound = row.open_terms()
        own = terms.pop(date, 0)
        self._require(abs(own) == 1 and row.relation in (AT_MOST, EQUAL))
        others = [x for x in self.structure.points.dates({date: own, **terms}) if x is not date]
        self._require(len(others) < 2)
        for x in others:
            self._date(x, -self.signs[date] * own * terms.pop(x))
        for x, weight in terms.items():
            self.unit = gcd(self.unit, weight * self._step(x))
            self.held.add(x)
        if not others and row.relation == AT_MOST and own > 0:
            self.deadlines = gcd(self.deadlines, bound)
        else:
            self.unit = gcd(self.unit, bound)

    def _soft(self, fact: Soft) -> None:
        """Peaks can only fall. Areas keep their mean, but each may rise. A cost of 0 stays 0."""
        soft = fact.soft
        if fact.confined:
            self.unit = gcd(self.unit, *[int(boundary) for boundary in soft.boundaries])
            self._require(len(fact.tasks) == fact.size)
        self._require(soft.peak_measure or soft.summed or len(soft.costs) == 1)
        self.shifts = self.shifts or not soft.peak_measure
        costs = list(soft.costs)
        for x in costs if costs == [soft.total] else [*costs, soft.total]:
            if x.is_fixed():
                self._require(x.min == 0)
            elif self.unit != 1:
                self._overload(x, fact)

    def _overload(self, x: IntVar, fact: Soft) -> None:
        declared = self.facts.declared(x)
        others = [each for each in self.sums.other_uses(x) if each is not fact]
        self._require(x not in self.derived and len(declared) == 1 and declared[0][0] <= 0)
        self.derived.add(x)
        if fact.soft.peak_measure:
            self._require(self.sums.weights.get(x, 0) >= 0)
            self._require(all(_keeps_down(each, x) for each in others))
        else:
            self._require(x is self.structure.goal or declared[0][1] >= fact.soft.most(x))
            self._require(not others)
            self.multiples.append(x)
