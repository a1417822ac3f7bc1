"""Optional variables that MiniZinc writes with 0 for absent, as it does if 0 is not their value.

Whether `x` occurs then arrives as `b <-> x != 0`, and its value as `b -> x = s`. The graph needs
the reverse: `b` is chosen, and `x` follows.
"""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.cases import Case, cases_of, literals_of
from pyfz.flatzinc.graphing.definitions import (
    ByStatement,
    Definition,
    Definitions,
    Statement,
    posted,
)
from pyfz.structure.facts import Clause, Facts, Gate, Row


@final
class ByPresence(Definition):
    """The variable is as the `case` says if the `guard` holds, and else 0, as `test` then says."""

    def __init__(self, variable: IntVar, guard: object, case: Case, test: Statement) -> None:
        equation = case.equation.equation()
        others = [x for _, x in (equation[0] if equation else []) if posted(x) is not variable]
        super().__init__([guard, *others], True)
        self.guard = guard
        self.case = case
        self.test = test


@final
class ByEquivalence(Definition):
    """The Boolean equals another."""

    def __init__(self, other: object) -> None:
        super().__init__([other], True)


def take_absences(definitions: Definitions, facts: Facts) -> None:
    """Only where a global reads the presence, so that presolve has left its meaning as it is."""
    tests: dict[IntVar, tuple[Statement, IntVar]] = {}
    for b, definition in definitions.of.items():
        if isinstance(definition, ByStatement) and definition.statement.name == "int_ne_reif":
            first, second, _ = definition.statement.arguments
            x = posted(first)
            is_used = any(not isinstance(each, Row | Clause | Gate) for each in facts.live_on(b))
            if x is not None and second == 0 and is_used and definitions.is_open(x):
                tests[x] = definition.statement, b
    cases = cases_of(definitions) if tests else {}
    pairs = _pairs(definitions.statements) if tests else {}
    for x, (test, b) in tests.items():
        for case in [each for each in cases.get(x, []) if len(each.others) == 1]:
            guard, value = case.others[0]
            keys = [frozenset([(posted(guard), k), (b, 1 - k)]) for k in (0, 1)]
            both_ways = [pairs[key] for key in keys if key in pairs]
            if value == 0 and not case.rest and (posted(guard) is b or len(both_ways) == 2):
                definitions.of[x] = ByPresence(x, guard, case, test)
                definitions.clauses.update([case.clause, *both_ways])
                if posted(guard) is b:
                    del definitions.of[b]
                    definitions.chosen.add(b)
                else:
                    definitions.of[b] = ByEquivalence(guard)
                break


def _pairs(statements: list[Statement]) -> dict[frozenset[tuple[IntVar | None, int]], Statement]:
    """The clauses of two literals."""
    return {
        frozenset([(posted(x), value) for x, value in literals]): each
        for each in statements
        if len(literals := literals_of(each)) == 2
    }
