"""The objective as one weighted sum, with the sums inside it written out."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.structure.facts import Fact, Facts, Row, Terms, add_to

SHORTEST_BOUND = 5
"""Terms, in an inequality that is taken for a definition. Not `Final`, since a test lowers it."""


@final
class ObjectiveSum:
    """The objective is at least `constant + sum(terms)`, and no solution needs it to be more.

    `inner` has each variable that was written out, with its row.
    """

    def __init__(self, facts: Facts, objective: IntVar | None) -> None:
        self.facts = facts
        self.constant = 0
        self.terms: Terms = {}
        self.inner: dict[IntVar, Row] = {}
        self.used: set[Fact] = set()
        self.kept = {x for each in facts.hard for x in each.variables}
        self.kept |= {x for each in facts.soft for x in each.variables}
        waiting = [] if objective is None else [(objective, 1)]
        for variable, weight in waiting:
            if variable.is_fixed():
                self.constant += weight * int(variable.min)
                continue
            row = self.inner.get(variable) or self._definition(variable, weight)
            if (
                row is not None
                and row.relation == AT_MOST
                and self._own(row, variable) * weight > 0
            ):
                row = None
            if row is None or len(waiting) > 10 * len(facts.store.variables):
                add_to(self.terms, variable, weight)
                continue
            terms, bound = row.open_terms()
            factor = weight * terms.pop(variable)
            self.constant += factor * bound
            waiting += [(x, -factor * a) for x, a in terms.items()]
            facts.store.spend(50 * len(terms))

    def _definition(self, variable: IntVar, weight: int) -> Row | None:
        """The one row that gives the variable its value, or holds it down where it costs less."""
        if variable in self.kept or variable.max - variable.min == 1:
            return None
        uses = self.facts.live_on(variable)
        rows = [
            row
            for row in uses
            if isinstance(row, Row) and row.guard is None and row not in self.used
        ]
        equations = [row for row in rows if row.relation == EQUAL and self._own(row, variable)]
        bounds = [x for x in rows if x.relation == AT_MOST and self._own(x, variable) * weight < 0]
        if len(bounds) == 1 and not equations and len(bounds[0].items) >= SHORTEST_BOUND:
            equations = bounds
        if len(equations) != 1 or any(x in self.inner for x in equations[0].items):
            return None
        row = self.inner[variable] = equations[0]
        self.used.add(row)
        if all(each in self.used for each in uses):
            row.understood = True
        return row

    def _own(self, row: Row, variable: IntVar) -> int:
        """The variable's weight in the row if that is 1 or -1, and else 0."""
        weight = row.open_terms()[0].get(variable, 0)
        return weight if abs(weight) == 1 else 0
