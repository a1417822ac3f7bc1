"""Linear constraints. `linear` picks the cheapest propagator for the shape it is given."""

from math import gcd
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.arcs import Difference
from pyfz.core.integers import LIMIT, complement, require_fits
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, DOMAIN, FIXED, HOLE, MAX, MIN, IntVar
from pyfz.propagators.general.condition import Condition
from pyfz.propagators.general.membership import Member

AT_MOST: Final = "<="
EQUAL: Final = "="
DIFFERENT: Final = "!="

SHORT_SUM: Final = 12  # terms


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
            if term.spread() > slack and not self._cap(term, slack, sign):
                return False
        return True

    def _cap(self, term: Term, slack: i64, sign: i64) -> bool:
        """In a short sum, a term that is pushed up follows the opposite one that was pushed most.

        The two make a difference, so a cycle through the sum is noticed as one through arcs is.
        """
        if len(self.terms) > SHORT_SUM or sign * term.coefficient > 0:
            return term.cap(slack, sign)
        leader: IntVar | None = None
        for other in self.terms:
            if other.coefficient == -term.coefficient and (
                leader is None or other.variable.chain() > leader.chain()
            ):
                leader = other.variable
        if leader is None:
            return term.cap(slack, sign)
        variable = term.variable
        return variable.follow(leader, variable.max - slack // (-sign * term.coefficient))


@final
class LinearAtMost(Linear):
    def __init__(self, terms: vec[Term], bound: i64) -> None:
        super().__init__(terms, bound, BOUNDS)
        self.idempotent = True

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(term.variable, MIN if term.coefficient > 0 else MAX) for term in self.terms]

    def negation(self) -> Condition:
        return LinearAtMost(_negated(self.terms), -self.bound - 1)

    def post_arcs(self, store: Store, guard: IntVar, value: i64) -> bool:
        return _post_difference(store, self.terms, self.bound, guard, value)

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

    def enforce(self, store: Store) -> None:
        if _post_difference(store, self.terms, self.bound, store.constant(1), 1):
            LinearAtMost(_negated(self.terms), -self.bound).enforce(store)
        else:
            store.post(self)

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

    def enforce(self, store: Store) -> None:
        if 0 <= self.bound - self.least() <= self.spread():
            store.post(self)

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
    if not (target.follow(source, source.min + offset) and target.set_max(source.max + offset)):
        return False
    gaps = source.gaps
    for k in range(0, len(gaps), 2):
        if not target.remove_range(gaps[k] + offset, gaps[k + 1] + offset):
            return False
    return True


def _negated(terms: vec[Term]) -> vec[Term]:
    return vec[Term]([Term(-term.coefficient, term.variable) for term in terms])


def _post_difference(store: Store, terms: vec[Term], bound: i64, guard: IntVar, value: i64) -> bool:
    """Hand `sum(terms) <= bound` to the store, if it is a difference with at most one more term.

    A short sum of Booleans is no schedule, and stays a propagator.
    """
    before, after = _widest(terms, 1), _widest(terms, -1)
    if before is None or after is None or len(terms) > 3:
        return False
    if len(terms) == 2 and guard.is_fixed():
        store.require(store.add_precedence(before.variable, -bound, after.variable))
        return True
    weight, length = i64(0), store.constant(0)
    for term in terms:
        if term is not before and term is not after:
            weight, length = term.coefficient, term.variable
    if weight and min(before.spread(), after.spread()) < 2:
        return False
    store.add_difference(
        Difference(before.variable, -bound, weight, length, after.variable, guard, value)
    )
    return True


def _widest(terms: vec[Term], coefficient: i64) -> Term | None:
    widest: Term | None = None
    for term in terms:
        if term.coefficient == coefficient and (widest is None or term.spread() > widest.spread()):
            widest = term
    return widest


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
    if relation == AT_MOST:
        return LinearAtMost(terms, bound)
    return Equal(terms, bound) if _is_difference(terms) else LinearEqual(terms, bound)


def post_linear(
    store: Store, coefficients: list[int], variables: list[IntVar], relation: str, bound: int
) -> None:
    linear(coefficients, variables, relation, bound).enforce(store)
