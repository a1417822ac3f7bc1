"""The model's linear constraints, as detection reads them."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.linear import AT_MOST, EQUAL, Linear, LinearAtMost, LinearEqual, post_linear
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.rules import Choice

SAFE: Final = LIMIT >> 6
"""Detection leaves larger sums alone, so that nothing it adds can overflow."""

Terms = dict[IntVar, int]


@final
class Row:
    """`sum(terms) <= bound`, or `= bound` if `exact`, over variables that are open at the root."""

    def __init__(self, terms: Terms, bound: int, exact: bool, choice: Choice) -> None:
        self.terms = terms
        self.bound = bound
        self.exact = exact
        self.choice = choice

    def negated(self) -> "Row":
        """The same equation with the other sign."""
        return Row(scaled(self.terms, -1), -self.bound, True, self.choice)

    def side(self, sign: int) -> Terms:
        """The terms of this sign, made positive."""
        return {x: sign * a for x, a in self.terms.items() if sign * a > 0}

    def without(self, items: Terms) -> Terms:
        return {x: a for x, a in self.terms.items() if x not in items}

    def restate(self, store: Store, items: Terms, sign: int, total: IntVar) -> None:
        """Post the row again, with `sign * total` in the place of `items`."""
        terms = self.without(items)
        post_terms(store, {**terms, total: sign}, EQUAL if self.exact else AT_MOST, self.bound)


def scaled(terms: Terms, factor: int) -> Terms:
    return {x: factor * a for x, a in terms.items()}


def least(terms: Terms) -> int:
    return sum([a * int(x.min if a > 0 else x.max) for x, a in terms.items()])


def greatest(terms: Terms) -> int:
    return -least(scaled(terms, -1))


def magnitude(terms: Terms) -> int:
    return sum([abs(a) * x.magnitude() for x, a in terms.items()])


def post_terms(store: Store, terms: Terms, relation: str, bound: int) -> None:
    post_linear(store, list(terms.values()), list(terms), relation, bound)


def has_counts(store: Store) -> bool:
    """Whether any row looks like a count or a demand. This is quick, and most models have none."""
    for each in store.propagators:
        if isinstance(each, Knapsack) or (isinstance(each, Linear) and _is_count(each)):
            return True
    return False


def _is_count(linear: Linear) -> bool:
    plus = minus = size = 0
    for term in linear.terms:
        if not term.variable.is_fixed():
            size += 1
            plus += 1 if term.coefficient == 1 else 0
            minus += 1 if term.coefficient == -1 else 0
    return max(plus, minus) >= (2 if size <= 2 else max(3, size - 1))


def read_rows(store: Store, choice: Choice) -> list[Row]:
    """The plain sums, which go by `choice`, and those of knapsacks that have no count."""
    rows: list[Row] = []
    for each in store.propagators:
        if isinstance(each, LinearAtMost | LinearEqual):
            _read(store, each, choice, rows)
        elif isinstance(each, Knapsack) and len(each.counts) == 0:
            _read(store, each.sums[0], each.choice, rows)
    return rows


def _read(store: Store, linear: Linear, choice: Choice, rows: list[Row]) -> None:
    store.spend(30 * len(linear.terms))
    terms: Terms = {}
    bound = int(linear.bound)
    for term in linear.terms:
        variable, coefficient = term.variable, int(term.coefficient)
        if variable.is_fixed():
            bound -= coefficient * int(variable.min)
        elif total := terms.pop(variable, 0) + coefficient:
            terms[variable] = total
    if terms and abs(bound) + magnitude(terms) <= SAFE:
        rows.append(Row(terms, bound, isinstance(linear, LinearEqual), choice))


@final
class Totals:
    """A variable for each sum that detection wants, and a knapsack to define it."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.variables: dict[frozenset[tuple[IntVar, int]], IntVar] = {}
        self.knapsacks: list[Knapsack] = []  # to be posted
        self.defined: dict[IntVar, Knapsack] = {}

    def of(self, items: Terms) -> IntVar:
        key = frozenset(items.items())
        if key not in self.variables:
            self.variables[key] = self.store.new_var(least(items), greatest(items))
        return self.variables[key]

    def define(self, items: Terms, counted: Terms | None, choice: Choice) -> Knapsack:
        """The knapsack of these items, with a count over `counted`, which includes them."""
        load, count = self.of(items), None if counted is None else self.of(counted)
        variables = list(counted or items)
        weights = [items.get(x, 0) for x in variables]
        knapsack = Knapsack(self.store, variables, weights, load, count, choice)
        self.knapsacks.append(knapsack)
        self.defined[load] = knapsack
        if count is not None:
            self.defined.setdefault(count, knapsack)
        return knapsack
