"""Linear constraints. `linear` picks the cheapest propagator for the shape it is given."""

from math import gcd
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, complement, require_fits
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, DOMAIN, FIXED, HOLE, MAX, MIN, IntVar
from pyfz.propagators.condition import Condition
from pyfz.propagators.membership import Member

AT_MOST: Final = "<="
EQUAL: Final = "="
DIFFERENT: Final = "!="


@final
class Term:
    def __init__(self, coefficient: i64, variable: IntVar) -> None:
        self.coefficient = coefficient
        self.variable = variable

    def least(self) -> i64:
        return self.coefficient * (self.variable.min if self.coefficient > 0 else self.variable.max)

    def spread(self) -> i64:
        size = self.variable.max - self.variable.min
        return size * (self.coefficient if self.coefficient > 0 else -self.coefficient)

    def cap(self, slack: i64, sign: i64) -> bool:
        """Keep `sign` times the term within `slack` of its least value."""
        variable, coefficient = self.variable, sign * self.coefficient
        if coefficient > 0:
            return variable.set_max(variable.min + slack // coefficient)
        return variable.set_min(variable.max - slack // -coefficient)


class Linear(Condition):
    """A sum of terms over distinct variables, compared with `bound`."""

    def __init__(self, terms: vec[Term], bound: i64, events: i64) -> None:
        super().__init__("linear", [term.variable for term in terms], events)
        self.terms = terms
        self.bound = bound

    def least(self) -> i64:
        least: i64 = 0
        for term in self.terms:
            least += term.least()
        return least

    def spread(self) -> i64:
        spread: i64 = 0
        for term in self.terms:
            spread += term.spread()
        return spread

    def cap_terms(self, slack: i64, sign: i64) -> bool:
        if slack < 0:
            return False
        for term in self.terms:
            if term.spread() > slack and not term.cap(slack, sign):
                return False
        return True


@final
class LinearAtMost(Linear):
    def __init__(self, terms: vec[Term], bound: i64) -> None:
        super().__init__(terms, bound, BOUNDS)
        self.idempotent = True

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(term.variable, MIN if term.coefficient > 0 else MAX) for term in self.terms]

    def negation(self) -> Condition:
        negated = vec[Term]([Term(-term.coefficient, term.variable) for term in self.terms])
        return LinearAtMost(negated, -self.bound - 1)

    def is_refuted(self) -> bool:
        return self.least() > self.bound

    def propagate(self) -> bool:
        return self.cap_terms(self.bound - self.least(), 1)


@final
class LinearEqual(Linear):
    def __init__(self, terms: vec[Term], bound: i64) -> None:
        super().__init__(terms, bound, BOUNDS)

    def negation(self) -> Condition:
        return LinearDifferent(self.terms, self.bound)

    def is_refuted(self) -> bool:
        return not 0 <= self.bound - self.least() <= self.spread()

    def propagate(self) -> bool:
        if not self.cap_terms(self.bound - self.least(), 1):
            return False
        return self.cap_terms(self.least() + self.spread() - self.bound, -1)


@final
class LinearDifferent(Linear):
    def __init__(self, terms: vec[Term], bound: i64) -> None:
        super().__init__(terms, bound, FIXED)

    def negation(self) -> Condition:
        terms = self.terms
        return Equal(terms, self.bound) if _is_difference(terms) else LinearEqual(terms, self.bound)

    def is_refuted(self) -> bool:
        return self.spread() == 0 and self.least() == self.bound

    def propagate(self) -> bool:
        rest = self.bound
        free: Term | None = None
        for term in self.terms:
            if term.variable.is_fixed():
                rest -= term.least()
            elif free is None:
                free = term
            else:
                return True
        if free is None:
            return rest != 0
        return rest % free.coefficient != 0 or free.variable.remove(rest // free.coefficient)


@final
class Precedence(Condition):
    """`before + lag <= after`. Enforcing it hands it to the store's precedence graph."""

    def __init__(self, before: IntVar, lag: i64, after: IntVar) -> None:
        super().__init__("precedence", [before, after], BOUNDS)
        self.before = before
        self.lag = lag
        self.after = after

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(self.before, MIN), (self.after, MAX)]

    def negation(self) -> Condition:
        return Precedence(self.after, 1 - self.lag, self.before)

    def settles(self) -> bool:
        return True

    def is_refuted(self) -> bool:
        return self.before.min + self.lag > self.after.max

    def propagate(self) -> bool:
        return self.store.add_precedence(self.before, self.lag, self.after)


@final
class Equal(Linear):
    """`x - y = bound`, holes included."""

    def __init__(self, terms: vec[Term], bound: i64) -> None:
        super().__init__(terms, bound, DOMAIN)
        self.x, self.y = _sides(terms)

    def negation(self) -> Condition:
        return LinearDifferent(self.terms, self.bound)

    def enforce(self, store: Store) -> None:
        """The bounds go through the precedence graph, which leaves only the holes to copy."""
        store.require(store.add_precedence(self.y, self.bound, self.x))
        store.require(store.add_precedence(self.x, -self.bound, self.y))
        self.events = HOLE
        self.implied = True
        store.post(self)

    def is_refuted(self) -> bool:
        x, y, offset = self.x, self.y, self.bound
        if x.is_fixed():
            return not y.contains(x.min - offset)
        if y.is_fixed():
            return not x.contains(y.min + offset)
        return x.min > y.max + offset or x.max < y.min + offset

    def propagate(self) -> bool:
        return copy_domain(self.y, self.bound, self.x) and copy_domain(self.x, -self.bound, self.y)


def copy_domain(source: IntVar, offset: i64, target: IntVar) -> bool:
    """Keep in `target` only the values of `source + offset`."""
    if not (target.set_min(source.min + offset) and target.set_max(source.max + offset)):
        return False
    gaps = source.gaps
    for k in range(0, len(gaps), 2):
        if not target.remove_range(gaps[k] + offset, gaps[k + 1] + offset):
            return False
    return True


def _is_difference(terms: vec[Term]) -> bool:
    if len(terms) != 2:
        return False
    first = terms[0].coefficient
    return (first == 1 or first == -1) and terms[1].coefficient == -first


def _sides(terms: vec[Term]) -> tuple[IntVar, IntVar]:
    """The variables of `x - y`."""
    first, second = terms[0].variable, terms[1].variable
    return (first, second) if terms[0].coefficient > 0 else (second, first)


def _compare_one(coefficient: int, variable: IntVar, relation: str, bound: int) -> Condition:
    """After division by the common factor, the coefficient is 1 or -1."""
    value = coefficient * bound
    if relation == AT_MOST:
        return Member(variable, [(-LIMIT, value) if coefficient > 0 else (value, LIMIT)])
    only = [(value, value)] if abs(value) <= LIMIT else []
    return Member(variable, only if relation == EQUAL else complement(only))


def _constant(holds: bool) -> Condition:
    return LinearAtMost(vec[Term](), 0 if holds else -1)


def linear(
    coefficients: list[int], variables: list[IntVar], relation: str, bound: int
) -> Condition:
    """The condition `sum(coefficients * variables) relation bound`."""
    merged: dict[IntVar, int] = {}
    for k, variable in enumerate(variables):
        if variable.is_fixed():
            bound -= coefficients[k] * int(variable.min)
        else:
            merged[variable] = merged.get(variable, 0) + coefficients[k]
    factor: int = gcd(*merged.values())
    if factor == 0:
        return _constant(bound >= 0 if relation == AT_MOST else (bound == 0) == (relation == EQUAL))
    if relation != AT_MOST and bound % factor:
        return _constant(relation == DIFFERENT)
    bound //= factor
    pairs = [(weight // factor, variable) for variable, weight in merged.items() if weight]
    if len(pairs) == 1:
        return _compare_one(pairs[0][0], pairs[0][1], relation, bound)
    require_fits(abs(bound) + sum([abs(a) * x.magnitude() for a, x in pairs]), "this sum")
    terms = vec[Term]([Term(weight, variable) for weight, variable in pairs])
    if relation == DIFFERENT:
        return LinearDifferent(terms, bound)
    if not _is_difference(terms):
        return LinearEqual(terms, bound) if relation == EQUAL else LinearAtMost(terms, bound)
    x, y = _sides(terms)
    return Equal(terms, bound) if relation == EQUAL else Precedence(x, -bound, y)


def post_linear(
    store: Store, coefficients: list[int], variables: list[IntVar], relation: str, bound: int
) -> None:
    linear(coefficients, variables, relation, bound).enforce(store)
