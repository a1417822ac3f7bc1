"""The sums in the objective that only add up: no constraint or domain restricts their terms."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.structure.facts import Fact, Facts, Row, Terms, scaled


@final
class FreeSums:
    """Change some terms so that `sum(weights * terms)` does not rise, and these sums can follow.

    A sum is free if its variable is the objective or a term of free sums, has no other use but its
    own row, and has a domain that holds whatever its terms can add up to. In `cost = flow + fee`
    with `cost >= least`, `cost` has another use. So neither it nor `flow` is free.

    `ObjectiveSum` looks further, but only bounds the objective from below.
    """

    def __init__(self, facts: Facts, goal: IntVar | None) -> None:
        self.facts = facts
        self.goal = goal
        self.rows: set[Fact] = set()
        self.variables: set[IntVar] = set()  # those that the rows define
        self.weights: Terms = {} if goal is None or goal.is_fixed() else {goal: 1}
        waiting = list(self.weights)
        for x in waiting:
            uses = self.other_uses(x)
            row = uses[0] if len(uses) == 1 else None
            if isinstance(row, Row) and self._is_free(x, row):
                waiting += self._write_out(x, row)

    def other_uses(self, x: IntVar) -> list[Fact]:
        """The facts on a variable, but for the free sums."""
        uses = self.facts.live_on(x)
        self.facts.store.spend(10 * len(uses))
        return [fact for fact in uses if fact not in self.rows]

    def _is_free(self, x: IntVar, row: Row) -> bool:
        terms, bound = row.open_terms()
        own, declared = terms.pop(x, 0), self.facts.declared(x)
        is_floor = row.relation == AT_MOST and own * self.weights[x] <= 0  # on the cheap side
        if row.guard is not None or abs(own) != 1 or len(declared) != 1:
            return False
        if row.relation != EQUAL and not is_floor:
            return False
        low, high = declared[0]
        reaches_down = low <= own * bound + self._least(scaled(terms, -own))
        reaches_up = high >= own * bound - self._least(scaled(terms, own))
        if x is self.goal:  # it never has to rise, and above a floor it may stay as it is
            return reaches_down or is_floor
        return reaches_down and reaches_up

    def _least(self, terms: Terms) -> int:
        """By the declared domains, since the propagated ones may be narrowed by the sum's own."""
        declared = self.facts.declared
        return sum(
            [a * (declared(x)[0][0] if a > 0 else declared(x)[-1][1]) for x, a in terms.items()]
        )

    def _write_out(self, x: IntVar, row: Row) -> list[IntVar]:
        """Put the row's other terms in the variable's place, and return them."""
        terms = row.open_terms()[0]
        factor = self.weights.pop(x) * terms.pop(x)
        for term, weight in terms.items():
            self.weights[term] = self.weights.get(term, 0) - factor * weight
        self.rows.add(row)
        self.variables.add(x)
        return list(terms)
