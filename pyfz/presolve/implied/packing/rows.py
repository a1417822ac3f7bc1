"""The model's linear constraints, as detection reads them."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT, EQUAL, post_linear
from pyfz.propagators.packing.knapsack import Knapsack
from pyfz.propagators.rules import Choice
from pyfz.structure.facts import Facts, Row, Terms, greatest, least, scaled

SAFE: Final = LIMIT >> 6
"""Detection leaves larger sums alone, so that nothing it adds can overflow."""


@final
class PackingRow:
    """`sum(terms) <= bound`, or `= bound` if `exact`, over variables that are open at the root."""

    def __init__(self, terms: Terms, bound: int, exact: bool, choice: Choice) -> None:
        self.terms = terms
        self.bound = bound
        self.exact = exact
        self.choice = choice

    def negated(self) -> "PackingRow":
        """The same equation with the other sign."""
        return PackingRow(scaled(self.terms, -1), -self.bound, True, self.choice)

    def side(self, sign: int) -> Terms:
        """The terms of this sign, made positive."""
        return {x: sign * a for x, a in self.terms.items() if sign * a > 0}

    def without(self, items: Terms) -> Terms:
        return {x: a for x, a in self.terms.items() if x not in items}

    def restate(self, store: Store, items: Terms, sign: int, total: IntVar) -> None:
        """Post the row again, with `sign * total` in the place of `items`."""
        terms = self.without(items)
        post_terms(store, {**terms, total: sign}, EQUAL if self.exact else AT_MOST, self.bound)


def magnitude(terms: Terms) -> int:
    return sum([abs(a) * x.magnitude() for x, a in terms.items()])


def post_terms(store: Store, terms: Terms, relation: str, bound: int) -> None:
    post_linear(store, list(terms.values()), list(terms), relation, bound)


def has_counts(facts: Facts) -> bool:
    """Whether any row looks like a count or a demand. This is quick, and most models have none."""
    return bool(facts.knapsacks) or any(_is_count(row) for row in facts.rows)


def _is_count(row: Row) -> bool:
    if row.guard is not None or (len(row.weights) == 2 and row.weights[0] != row.weights[1]):
        return False
    weights = list(row.open_terms()[0].values())
    most = max(weights.count(1), weights.count(-1))
    return most >= (2 if len(weights) <= 2 else max(3, len(weights) - 1))


def read_rows(facts: Facts, choice: Choice) -> list[PackingRow]:
    """The plain sums, which go by `choice`, and those of the knapsacks."""
    stated = [(side, choice) for row in facts.rows for side in row.sides() if side.is_in_force()]
    for knapsack in facts.knapsacks:
        weights, items = [*knapsack.weights, -1], [*knapsack.items, knapsack.loads[0]]
        stated.append((Row([int(a) for a in weights], items, EQUAL, 0), knapsack.choice))
    rows: list[PackingRow] = []
    for row, own in stated:
        facts.store.spend(30 * len(row.items))
        terms, bound = row.open_terms()
        plain = len(terms) > 2 or (len(terms) == 2 and sum(terms.values()) != 0)
        if plain and row.relation != DIFFERENT and abs(bound) + magnitude(terms) <= SAFE:
            rows.append(PackingRow(terms, bound, row.relation == EQUAL, own))
    return rows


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
