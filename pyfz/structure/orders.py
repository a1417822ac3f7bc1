"""Pairs of dates of which one must come before the other."""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, EQUAL
from pyfz.propagators.general.logic import Literal, negated
from pyfz.structure.facts import Clause, Fact, Facts, Row
from pyfz.structure.lags import Lag, Lags

MOST_USES: Final = 12  # of a guard, that are looked through for a clause
MOST_PAIRINGS: Final = 2500  # of the lags between two dates


@final
class Order:
    """If all the `premises` hold, so does `ahead` or `behind`. `choice` makes `ahead` hold."""

    def __init__(self, ahead: Lag, behind: Lag, choice: Literal, premises: list[Literal]) -> None:
        self.ahead = ahead
        self.behind = behind
        self.choice = choice
        self.premises = premises
        self.clause: Fact | None = None  # that makes one of the two hold, if it takes one
        self.cases: list[list[tuple[IntVar, int]]] = []  # values that each make the premises hold
        self.reasons: list[Fact] = []  # the rows that the cases were read from
        self.covered = False  # some resource says as much
        self.separated = False  # it is among the structure's separations


def read_orders(facts: Facts, lags: Lags) -> list[Order]:
    """Those with the same dates and premises are one order, with the longest lags."""
    between: dict[tuple[int, int], list[Lag]] = {}
    for lag in lags.all:
        if lag.premises and not (lag.earlier | lag.later) & 1:
            between.setdefault((lag.earlier, lag.later), []).append(lag)
    orders: list[Order] = []
    for (first, second), forth in between.items():
        back = between.get((second, first), []) if first < second else []
        facts.store.spend(100 * len(forth) * len(back))
        found: dict[frozenset[Literal], Order] = {}
        if len(forth) * len(back) <= MOST_PAIRINGS:
            for ahead in forth:
                for behind in back:
                    order = _paired(facts, ahead, behind)
                    if order is not None and _length(order) > 0:
                        key = frozenset(order.premises)
                        if key not in found or _length(found[key]) < _length(order):
                            found[key] = order
                        ahead.in_order = behind.in_order = True
        orders += found.values()
    return orders


def _length(order: Order) -> int:
    """Unless this is positive, both sides can hold at once, and the order keeps nothing apart."""
    return order.ahead.least() + order.behind.least() + len(order.ahead.extras)


def _paired(facts: Facts, ahead: Lag, behind: Lag) -> Order | None:
    for choice in ahead.premises:
        for other in behind.premises:
            clause, unless = (
                (None, []) if other == negated(choice) else _clause(facts, choice, other)
            )
            if other != negated(choice) and clause is None:
                continue
            premises = [each for each in ahead.premises if each != choice]
            premises += [each for each in behind.premises if each != other]
            premises += [negated(each) for each in unless]
            order = Order(ahead, behind, choice, list(dict.fromkeys(premises)))
            order.clause = clause
            return order
    return None


def _clause(facts: Facts, one: Literal, other: Literal) -> tuple[Fact | None, list[Literal]]:
    """A fact that makes one of two literals true unless some others are, and those others."""
    for fact in facts.on(one[0])[:MOST_USES]:
        if fact.gone or one[0] is other[0]:
            continue
        if isinstance(fact, Clause) and one in fact.literals and other in fact.literals:
            rest = [each for each in fact.literals if each != one and each != other]
            if not any(x.min == x.max == value for x, value in rest):
                return fact, [each for each in rest if not each[0].is_fixed()]
        elif isinstance(fact, Row) and _forbids(fact, dict([negated(one), negated(other)])):
            return fact, []
    return None, []


def _forbids(row: Row, values: dict[IntVar, int]) -> bool:
    """Whether the row is on just these variables, and rules out these values."""
    terms, bound = row.open_terms() if len(row.items) <= 3 and row.is_in_force() else ({}, 0)
    if terms.keys() != values.keys():
        return False
    total = sum([a * values[x] for x, a in terms.items()])
    return total > bound if row.relation == AT_MOST else (total == bound) != (row.relation == EQUAL)
