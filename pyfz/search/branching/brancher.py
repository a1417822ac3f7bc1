"""Decisions, and the branchers that make them."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar

# What a decision says of its variable and value, on its first branch.
AT_MOST: Final = 0
AT_LEAST: Final = 1
EQUAL: Final = 2
NOT_EQUAL: Final = 3


@final
class Decision:
    """One step of the path from the root. Search reuses these objects."""

    def __init__(self, variable: IntVar, owner: Brancher) -> None:
        self.variable = variable
        self.relation: i64 = AT_MOST
        self.value: i64 = 0
        self.low: i64 = 0  # the variable's bounds when it was made
        self.high: i64 = 0
        self.owner = owner
        self.tag: i64 = 0  # the owner's own
        self.depth: i64 = 0  # of the store when it was made
        self.second = False  # the first branch is refuted, and its negation is in force

    def set(self, owner: Brancher, variable: IntVar, relation: i64, value: i64) -> bool:
        """Returns True, as `Brancher.choose` then does. Equality at a bound becomes a bound."""
        if relation == EQUAL and value == variable.min:
            relation = AT_MOST
        elif relation == EQUAL and value == variable.max:
            relation = AT_LEAST
        self.owner, self.variable, self.relation, self.value = owner, variable, relation, value
        self.low, self.high, self.second = variable.min, variable.max, False
        return True

    def share(self) -> float:
        """Of the variable's range, in the first branch."""
        size = float(self.high - self.low) + 1.0
        if self.relation <= AT_LEAST:
            far = self.low if self.relation == AT_MOST else self.high
            return (abs(float(self.value - far)) + 1.0) / size
        return 1.0 / size if self.relation == EQUAL else 1.0 - 1.0 / size

    def post(self) -> bool:
        variable, value = self.variable, self.value
        if self.relation == AT_MOST:
            return variable.set_min(value + 1) if self.second else variable.set_max(value)
        if self.relation == AT_LEAST:
            return variable.set_max(value - 1) if self.second else variable.set_min(value)
        if (self.relation == EQUAL) == self.second:
            return variable.remove(value)
        return variable.fix(value)


class Brancher:
    def __init__(self) -> None:
        self.auxiliary = False  # one way to fix its variables is as good as another

    def choose(self, decision: Decision) -> bool:
        """Fill in the next decision, or return False if all this brancher's variables are fixed."""
        raise NotImplementedError

    def apply(self, decision: Decision) -> bool:
        return decision.post()

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        """Learn from a propagated branch, whose changes are on the trail from `trail_top`."""


@final
class Sequence(Brancher):
    """Each brancher in turn."""

    def __init__(self, branchers: list[Brancher]) -> None:
        super().__init__()
        self.branchers = vec[Brancher](branchers)

    def choose(self, decision: Decision) -> bool:
        for brancher in self.branchers:
            if brancher.choose(decision):
                return True
        return False
