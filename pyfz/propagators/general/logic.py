"""Clauses and parity over Booleans."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import FIXED, MAX, MIN, IntVar

Literal = tuple[IntVar, int]
"""A Boolean and the value that makes the literal true."""


@final
class Clause(Propagator):
    """Some literal is true. The two found open last are kept in front, so most calls stop there."""

    def __init__(self, literals: list[Literal]) -> None:
        super().__init__("clause", [variable for variable, _ in literals], FIXED, CONSTANT)
        self.booleans = vec[IntVar](self.variables)
        self.values = vec[i64]([value for _, value in literals])
        self.cost = 8

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(x, MAX if self.values[k] else MIN) for k, x in enumerate(self.variables)]

    def propagate(self) -> bool:
        booleans, values = self.booleans, self.values
        found: i64 = 0
        for k in range(len(booleans)):
            boolean = booleans[k]
            if boolean.min != boolean.max:
                booleans[k], booleans[found] = booleans[found], boolean
                values[k], values[found] = values[found], values[k]
                found += 1
                if found == 2:
                    return True
            elif boolean.min == values[k]:
                return self.retire()
        return found == 1 and booleans[0].fix(values[0]) and self.retire()


@final
class Parity(Propagator):
    """An odd number of the Booleans is true."""

    def __init__(self, booleans: list[IntVar]) -> None:
        super().__init__("parity", booleans, FIXED)

    def propagate(self) -> bool:
        missing: i64 = 1
        free: IntVar | None = None
        for boolean in self.variables:
            if boolean.is_fixed():
                missing ^= boolean.min
            elif free is None:
                free = boolean
            else:
                return True
        return missing == 0 if free is None else free.fix(missing)


def literals(positive: list[IntVar], negative: list[IntVar]) -> list[Literal]:
    return [(x, 1) for x in positive] + [(x, 0) for x in negative]


def negated(literal: Literal) -> Literal:
    return literal[0], 1 - literal[1]


def is_implied(store: Store, clause: list[Literal]) -> bool:
    """Whether propagation shows that one of the literals must be true."""
    store.push()
    may_fail = all(x.remove(value) for x, value in clause) and store.propagate()
    store.pop()
    return not may_fail


def post_clause(store: Store, clause: list[Literal]) -> None:
    wanted: dict[IntVar, int] = {}
    for boolean, value in clause:
        if not boolean.is_fixed():
            if wanted.setdefault(boolean, value) != value:
                return
        elif boolean.min == value:
            return
    store.post(Clause(list(wanted.items())))
