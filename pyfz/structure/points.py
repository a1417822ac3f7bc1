"""Dates that are only another name for a start: `end = start + duration`, `next = start + 1`."""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import EQUAL
from pyfz.structure.facts import Extreme, Facts, Magnitude, Paused, Row, Terms, add_to

LONGEST_LAG: Final = 7  # terms


@final
class Point:
    """`anchor + offset + sum(extras)`."""

    def __init__(self, anchor: IntVar, offset: int, extras: Terms) -> None:
        self.anchor = anchor
        self.offset = offset
        self.extras = extras


@final
class Points:
    """Tells the dates in a row from its other terms, and knows each date's anchor.

    A task's start is always its own anchor.
    """

    def __init__(self, facts: Facts) -> None:
        tasks = [task for each in facts.hard for task in each.tasks]
        tasks += [task for each in facts.soft for task in each.tasks]
        self.starts = {task.start for task in tasks}
        self.shapes = {x for task in tasks for x in (task.duration, task.use, task.presence)}
        self.shapes |= {fact.span for fact in facts.all if isinstance(fact, Paused)}
        self.results = {  # however narrow, these are dates: the greater of two, or a distance
            fact.result
            for fact in facts.all
            if isinstance(fact, Extreme) and any(x.max - x.min > 2 for x in fact.items)
        }
        self.results |= {
            x for fact in facts.all if isinstance(fact, Magnitude) for x in fact.variables
        }
        self.named: dict[IntVar, Point] = {}
        for row in facts.rows:
            if len(row.items) <= 3 and not row.understood:
                for side in row.sides():
                    if side.relation == EQUAL and side.is_in_force() and self._name(side):
                        row.understood = True

    def dates(self, terms: Terms) -> list[IntVar]:
        """The two terms, or fewer, that are most like dates: starts, or else the widest."""
        found = [x for x, a in terms.items() if (a == 1 or a == -1) and self.is_date(x)]
        if len(found) > 2:
            found.sort(key=self._rank)
            other = [x for x in found if terms[x] != terms[found[0]]]
            return [found[0], other[0] if other else found[1]]
        return found

    def is_date(self, x: IntVar) -> bool:
        is_wide = x.max - x.min > 1 or (x.max > x.min and x in self.results)
        return x in self.starts or (is_wide and x not in self.shapes)

    def resolved(self, terms: Terms, bound: int) -> tuple[Terms, int]:
        """A row with each named date written out."""
        while True:
            names = [x for x in terms if x in self.named]
            if not names:
                return terms, bound
            terms = dict(terms)
            for name in names:
                weight, point = terms.pop(name, 0), self.named[name]
                bound -= weight * point.offset
                add_to(terms, point.anchor, weight)
                for extra, factor in point.extras.items():
                    add_to(terms, extra, weight * factor)

    def _rank(self, x: IntVar) -> tuple[bool, int]:
        return x not in self.starts, int(x.min - x.max)

    def _name(self, row: Row) -> bool:
        """Name the date on the side without the duration, or else the one declared later."""
        terms, bound = row.open_terms()
        terms, bound = self.resolved(terms, bound)
        dates = self.dates(terms)
        if len(dates) < 2 or terms[dates[0]] == terms[dates[1]] or len(terms) > 4:
            return False
        anchor, name = dates if dates[0].index < dates[1].index else dates[::-1]
        lean = sum([a for x, a in terms.items() if x not in dates])
        if name in self.starts or (anchor not in self.starts and lean * terms[name] > 0):
            anchor, name = name, anchor
        if name in self.starts:
            return False
        sign = terms[name]
        extras = {x: -sign * a for x, a in terms.items() if x not in dates}
        self.named[name] = Point(anchor, sign * bound, extras)
        return True
