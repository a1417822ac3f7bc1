# pyfz: interpreted
"""Giving each float variable a formula and a unit, in an order in which its inputs have theirs."""

import math
from collections import deque
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.integers import ranges_of, union
from pyfz.flatzinc.decimals import refusal
from pyfz.flatzinc.decimals.cases import Logic
from pyfz.flatzinc.decimals.literals import fraction_of, widened
from pyfz.flatzinc.decimals.reals import Real, Reals
from pyfz.flatzinc.decimals.relations import (
    Cases,
    Comparison,
    Floor,
    Formula,
    Function,
    Lookup,
    Number,
    Product,
    Quotient,
    Relation,
    Result,
    Sum,
    Value,
    inputs_of,
    relation_of,
    sum_of,
)
from pyfz.flatzinc.decimals.writing import Writer, wholes_within
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.predicates.table import look_up
from pyfz.flatzinc.syntax import Constraint, error_at

LONGEST_TABLE = 200_000  # of a function, such as exp

Interval = tuple[Fraction, Fraction]


class Scaling:
    """Construction defines every float variable, and writes every float constraint anew.

    One that gets no unit is in no integer constraint. `bounded` has those of them whose declared
    bounds say more than their formula does.
    """

    def __init__(self, model: Model, clock: Clock) -> None:
        self.model = model
        self.clock = clock
        self.reals = Reals()
        self.writer = Writer(model, self.reals)
        self.floats = [x for x in model.variables if x.is_float]
        self.bounded: dict[Variable, Interval] = {}
        self.relations: dict[Constraint, Relation] = {}  # those that are not written yet
        self.missing: dict[Constraint, set[Variable]] = {}
        self.users: dict[Variable, list[Constraint]] = {x: [] for x in self.floats}
        self.ready: deque[Constraint] = deque()
        self.doubtful: dict[Variable, None] = {}  # those that have got another case
        for constraint in model.constraints:
            self._read(constraint)
        for x in self.floats:
            self._define_by_domain(x)
        while self.ready or self.doubtful:
            clock.poll()
            if self.ready:
                self._use(self.ready.popleft())
            else:
                self._define_by_cases(self.doubtful.popitem()[0])
        if missing := [x for x in self.floats if x not in self.reals.known]:
            raise refusal.continuous(model, missing)

    def _read(self, constraint: Constraint) -> None:
        self.clock.poll()
        try:
            relation = relation_of(constraint)
            if relation is None and self.floats:
                look_up(constraint)  # while it can still tell a float from an integer
        except InputError as fault:
            raise error_at(constraint.line, fault) from None
        if relation is not None:
            self.relations[constraint], self.writer.written[constraint] = relation, []
            given = relation.formula if isinstance(relation, Result) else relation[0]
            inputs = inputs_of(given) if isinstance(given, tuple) else [given]
            self.missing[constraint] = {x for x in inputs if isinstance(x, Variable) and x.is_float}
            for x in self.missing[constraint]:
                self.users[x].append(constraint)
            self._review(constraint)

    def _review(self, constraint: Constraint) -> None:
        relation, missing = self.relations.get(constraint), self.missing[constraint]
        if isinstance(relation, Comparison) and relation.relation == "eq" and len(missing) == 1:
            if relation.guard is True:
                self.ready.append(constraint)
            else:
                self.doubtful[next(iter(missing))] = None
        elif relation is not None and not missing:
            self.ready.append(constraint)

    def _use(self, constraint: Constraint) -> None:
        relation, missing = self.relations.pop(constraint, None), self.missing[constraint]
        self.writer.source = constraint
        if isinstance(relation, Floor):
            self.writer.round_down(relation)
        elif isinstance(relation, Comparison) and missing:
            x = next(iter(missing))
            self._define(x, relation.total.solved_for(x))
        elif isinstance(relation, Comparison):
            self.writer.compare(relation)
        elif relation is not None:
            result, formula = relation.result, self._simplified(relation.formula)
            if isinstance(result, Variable) and self.reals.is_missing(result):
                self._define(result, formula)
            else:
                self.writer.compare(
                    Comparison(sum_of([1, -1], [self._named(formula), result]), "eq")
                )

    def _named(self, formula: Formula) -> Variable:
        x = self.writer.fresh(None)
        self._define(x, formula)
        return x

    def _simplified(self, formula: Formula) -> Formula:
        match formula:
            case Quotient(left, right) if right and not isinstance(right, Variable):
                return sum_of([1 / fraction_of(right)], [left])
            case Quotient(left, right):
                inverse = self._named(self._table(Function(lambda x: 1 / x, right)))
                return self._simplified(Product(left, inverse))
            case Lookup():
                return self._sliced(formula)
            case Product(left, right) if not isinstance(left, Variable):
                return sum_of([left], [right])
            case Product(left, right) if not isinstance(right, Variable):
                return sum_of([right], [left])
            case Function():
                return self._table(formula)
        return formula

    def _sliced(self, lookup: Lookup) -> Formula:
        """MiniZinc may look a row up in its whole matrix."""
        index, items = lookup
        if isinstance(index, Variable):
            index.restrict([(1, len(items))])
        _, low, high = self.reals.of(index)
        if not 1 <= low <= len(items):
            self.model.infeasible = True
            return sum_of([], [])
        if low == high:
            return sum_of([1], [items[int(low) - 1]])
        if isinstance(index, Variable) and 2 * (high - low + 1) <= len(items):
            place = self.writer.total([1], [index], 1 - int(low))
            return Lookup(place, items[int(low) - 1 : int(high)])
        return lookup

    def _table(self, function: Function) -> Lookup:
        """Over the variable that its argument is a linear function of, where it is defined."""
        item, slope, offset = function.item, Fraction(1), Fraction(0)
        while isinstance(item, Variable):
            inner = self.reals.formulas.get(item)
            if not isinstance(inner, Sum) or len(inner.terms) != 1:
                break
            [(item, weight)], offset = inner.terms.items(), offset + slope * inner.constant
            slope *= weight
        own = self.reals.of(item)
        span = own.unit is not None and wholes_within(own.low, own.high, own.unit or Fraction(1))
        if not isinstance(item, Variable):
            low, high, step, offset = 0, 0, Fraction(0), fraction_of(item)
        elif own.unit is not None and span and span[0][1] - span[0][0] < LONGEST_TABLE:
            (low, high), step = span[0], slope * own.unit
        else:
            name = refusal.name_of(self.model, [item])
            reason = (
                f"{self.writer.source.name} of a variable is tabulated, but {name} can have more "
                f"than {LONGEST_TABLE} values; give tighter bounds"
            )
            raise refusal.Unscalable(reason, self.writer.source, [item])
        values: dict[int, Number] = {}
        for k in range(high - low + 1):
            self.clock.poll()
            with suppress(ValueError, ArithmeticError):
                values[k + 1] = function.apply(offset + step * (low + k))
        index = self.writer.fresh(ranges_of(list(values)))
        if isinstance(item, Variable):
            self.writer.post("int_lin_eq", [1, -1], [item, index], low - 1, defines=index)
        filler = next(iter(values.values()), 0)
        items: list[Value] = [values.get(k + 1, filler) for k in range(high - low + 1)]
        return Lookup(index, items)

    def _define_by_domain(self, x: Variable) -> None:
        for each in x.limits:
            if all(low == high for low, high in each.ranges) and self.reals.is_missing(x):
                values = [low for low, _ in each.ranges] or [0]
                self._define(x, Cases([sum_of([], [], value) for value in values]))

    def _define_by_cases(self, x: Variable) -> None:
        """As in `c -> x = a` and `not c -> x = b`. One of the equations must hold."""
        own = [self.relations.get(each) for each in self.users[x] if self.missing[each] == {x}]
        cases = [y for y in own if isinstance(y, Comparison) and y.relation == "eq"]
        if cases and self.logic.needs_one_of([each.guard for each in cases]):
            self._define(x, Cases([each.total.solved_for(x) for each in cases]))

    @cached_property
    def logic(self) -> Logic:
        return Logic(self.model, set(self.floats), self.clock)

    def _define(self, x: Variable, formula: Formula) -> None:
        real = self.reals.result(formula)
        if real.unit is None and isinstance(formula, Cases):
            raise refusal.too_fine(self.model, refusal.declaration_of(x), [x])
        if real.unit is None:
            self._leave_rough(x, real)
        else:
            real = self._make_whole(x, real)
        self.reals.known[x], self.reals.formulas[x], x.unit = real, formula, real.unit
        x.defined = x.defined or not isinstance(formula, Cases)
        if real.unit is not None:
            self.writer.define(x, formula)
        for constraint in self.users.get(x, []):
            self.missing[constraint].discard(x)
            if len(self.missing[constraint]) <= 1:
                self._review(constraint)

    def _make_whole(self, x: Variable, real: Real) -> Real:
        unit = real.unit or Fraction(1)
        x.restrict(wholes_within(real.low, real.high, unit))
        for each in x.limits:
            parts = [wholes_within(*widened(low, high), unit) or [] for low, high in each.ranges]
            x.restrict(union([part for own in parts for part in own]))
        if not x.domain:
            return real._replace(unit=unit)
        return Real(unit, *(float(x.domain[k][k] * unit) for k in (0, -1)))

    def _leave_rough(self, x: Variable, real: Real) -> None:
        x.domain = [(0, 0)]
        if any(len(each.ranges) != 1 for each in x.limits):
            raise refusal.too_fine(self.model, refusal.declaration_of(x), [x])
        limits = [widened(*each.ranges[0]) for each in x.limits]
        low, high = (
            max((y[0] for y in limits), default=-math.inf),
            min((y[1] for y in limits), default=math.inf),
        )
        room = 1e-11 * real.size() if real.size() < math.inf else 0.0
        if low > real.low + room or high < real.high - room:
            self.bounded[x] = Fraction(low), Fraction(high)
