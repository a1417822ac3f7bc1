"""What a conflict's constraints demand of its variables' bounds, as far as that is plain to see.

Any constraint that is not read is left out, so whatever follows here follows from the conflict.
"""

from typing import NamedTuple

from pyfz.core.clock import Clock
from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.problem import Problem, check_constraints
from pyfz.flatzinc.syntax import Constraint, flattened
from pyfz.options import Options
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT
from pyfz.propagators.general.logic import Literal
from pyfz.structure.facts import Clause, Extreme, Row, Terms, add_to, scaled
from pyfz.tools.names import unescaped

WIDE = 10**12  # the range in which a variable without bounds is posted
ENDLESS = 10**40  # stands for no bound
LONGEST_LAG = 4  # terms


class Demand(NamedTuple):
    """`sum(terms) <= most`. `key` is that of its part, if it is known."""

    terms: Terms
    most: int
    key: str


class Arc(NamedTuple):
    """`after >= before + gap`."""

    before: IntVar
    after: IntVar
    gap: int


class Demands:
    """`low` and `high` are the bounds that the declarations give, and the rows on one date."""

    def __init__(self, model: Model, clock: Clock) -> None:
        """The model has its parts under guards, which are taken to hold."""
        switches = [x.arguments for x in model.constraints if x.name == "pyfz_switch"]
        for variable in model.variables:
            variable.domain = [(-WIDE, WIDE)] if variable.domain is None else variable.domain
        model.constraints, model.solve.objective = list(filter(_is_whole, model.constraints)), None
        self.problem = problem = Problem(
            model, check_constraints(model, clock), clock, Options(), False
        )
        self.variables = {x.posted: x for x in model.variables if x.posted is not None}
        self.low = dict.fromkeys(problem.store.variables, -ENDLESS)
        self.high = dict.fromkeys(problem.store.variables, ENDLESS)
        for value, x in problem.store.constants.items():
            self.low[x] = self.high[x] = value
        for x, variable in self.variables.items():
            ranges = variable.domain or [(0, 0)]
            low, high = ranges[0][0], ranges[-1][1]
            self.low[x] = low if low > -WIDE else -ENDLESS
            self.high[x] = high if high < WIDE else ENDLESS
        self.limited_by: dict[IntVar, str] = {}  # the part that gave each its `high`
        self.rows = self._rows({(problem.variable(x), 1): unescaped(key) for key, x in switches})
        for row in sorted(self.rows, key=lambda each: len(each.terms)):
            if len(row.terms) <= LONGEST_LAG and len({a > 0 for a in row.terms.values()}) == 1:
                self._narrow(row)
        self.arcs = [arc for row in self.rows if (arc := self._arc(row)) is not None]

    def least(self, terms: Terms) -> int:
        return sum(a * (self.low if a > 0 else self.high)[x] for x, a in terms.items())

    def _rows(self, true: dict[Literal, str]) -> list[Demand]:
        facts, rows = self.problem.facts.all, []
        for clause in [x for x in facts if isinstance(x, Clause)]:
            left = [(x, value) for x, value in clause.literals if (x, 1 - value) not in true]
            if len(left) == 1 and len(clause.literals) == 2:
                keys = [true.get((x, 1 - value), "") for x, value in clause.literals]
                true.setdefault(left[0], "".join(keys))
        for fact in facts:
            if isinstance(fact, Extreme):
                sign = fact.sign
                own = [Row([sign, -sign], [x, fact.result], AT_MOST, 0) for x in fact.items]
            else:
                own = [fact, *[fact.negation()] * fact.reified] if isinstance(fact, Row) else []
            for row in own:
                key = "" if row.guard is None else true.get((row.guard, row.value))
                if key is not None and row.relation != DIFFERENT:
                    signs = (1,) if row.relation == AT_MOST else (1, -1)
                    rows += [self._demand(row, sign, key) for sign in signs]
        return rows

    def _demand(self, row: Row, sign: int, key: str) -> Demand:
        terms: Terms = {}
        most = row.bound
        for weight, x in zip(row.weights, row.items, strict=True):
            if x in self.variables or self.low[x] < self.high[x]:
                add_to(terms, x, weight)
            else:
                most -= weight * self.low[x]
        return Demand(scaled(terms, sign), sign * most, key)

    def _widest(self, terms: Terms, weight: int) -> IntVar | None:
        """The term that is most like a date."""
        own = [x for x, a in terms.items() if a == weight]
        return max(own, key=lambda x: self.high[x] - self.low[x], default=None)

    def _room(self, row: Demand, *dates: IntVar) -> int:
        return row.most - self.least({x: a for x, a in row.terms.items() if x not in dates})

    def _narrow(self, row: Demand) -> None:
        if len(row.terms) == 1 and (factor := abs(sum(row.terms.values()))) > 1:
            row = Demand({x: a // factor for x, a in row.terms.items()}, row.most // factor, "")
        if (x := self._widest(row.terms, 1)) is not None and self._room(row, x) <= self.high[x]:
            self.high[x], self.limited_by[x] = self._room(row, x), row.key
        elif (x := self._widest(row.terms, -1)) is not None:
            self.low[x] = max(self.low[x], -self._room(row, x))

    def _arc(self, row: Demand) -> Arc | None:
        before, after = self._widest(row.terms, 1), self._widest(row.terms, -1)
        if before is None or after is None or len(row.terms) > LONGEST_LAG:
            return None
        return Arc(before, after, -self._room(row, before, after))


def _is_whole(constraint: Constraint) -> bool:
    """Whether it is one of the model's own, and has no float."""
    floats = (isinstance(x, Variable) and x.is_float for x in flattened(constraint.arguments))
    is_note = constraint.name in ("pyfz_limit", "pyfz_named", "pyfz_switch")
    return not (is_note or "float" in constraint.name or any(floats))
