"""Variables that the model gives case by case, as MiniZinc writes `if` and option types.

`x = if c then a else b endif` arrives as two clauses: `not c \\/ x = a`, and `c \\/ x = b`.
"""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.definitions import (
    ByStatement,
    Definition,
    Definitions,
    Statement,
    posted,
)

MOST_CASES: Final = 32

Literal = tuple[object, int]


@final
class Case:
    """The `equation` holds, and all of the `rest`, unless one of the clause's `others` does."""

    def __init__(
        self, clause: Statement, others: list[Literal], equation: Statement, rest: list[object]
    ) -> None:
        self.clause = clause
        self.others = others
        self.equation = equation
        self.rest = rest


@final
class ByCases(Definition):
    """If it `is_partition`, exactly one case applies, for all that the literals show."""

    def __init__(self, variable: IntVar, cases: list[Case], is_partition: bool) -> None:
        reads = [item for case in cases for item, _ in case.others]
        for case in cases:
            equation = case.equation.equation()
            reads += [x for _, x in (equation[0] if equation else []) if posted(x) is not variable]
        super().__init__(reads, True)
        self.cases = cases
        self.is_partition = is_partition


def cases_of(definitions: Definitions) -> dict[IntVar, list[Case]]:
    """For each variable that is still open."""
    found: dict[IntVar, list[Case]] = {}
    for clause in definitions.statements:
        literals = literals_of(clause)
        for k, (item, value) in enumerate(literals if 2 <= len(literals) <= MOST_CASES else []):
            for equation, rest in _equations(definitions, item) if value else []:
                for x in equation.solvable():
                    if definitions.is_open(x):
                        case = Case(clause, literals[:k] + literals[k + 1 :], equation, rest)
                        found.setdefault(x, []).append(case)
    return found


def take_cases(definitions: Definitions) -> None:
    found = cases_of(definitions)
    taken = set(definitions.clauses)
    for is_partition in (True, False):
        for x in sorted(found, key=lambda x: -x.index):
            cases = [case for case in found[x] if case.clause not in taken]
            is_open = x not in definitions.of and 2 <= len(cases) <= MOST_CASES
            if is_open and (not is_partition or _is_partition(cases)):
                definitions.of[x] = ByCases(x, cases, is_partition)
                taken.update([case.clause for case in cases])


def literals_of(clause: Statement) -> list[Literal]:
    arguments = clause.arguments
    if clause.name == "bool_clause":
        return [(x, 1) for x in arguments[0]] + [(x, 0) for x in arguments[1]]
    return (
        [(x, 1) for x in arguments[0]]
        if clause.name == "array_bool_or" and arguments[1] is True
        else []
    )


def _equations(definitions: Definitions, item: object) -> list[tuple[Statement, list[object]]]:
    """Those that hold if the Boolean does, each with the other Booleans that it asks for."""
    statement = _definer(definitions, item)
    if statement is None or not statement.name.startswith("array_bool_and"):
        return [] if statement is None else [(statement, [])]
    items = statement.arguments[0] if len(statement.arguments[0]) <= MOST_CASES else []
    parts = [(_definer(definitions, x), items[:k] + items[k + 1 :]) for k, x in enumerate(items)]
    return [(each, rest) for each, rest in parts if each is not None]


def _definer(definitions: Definitions, item: object) -> Statement | None:
    x = posted(item)
    definition = None if x is None else definitions.of.get(x)
    if isinstance(definition, ByStatement) and x in definition.statement.outputs:
        return definition.statement
    return None


def _is_partition(cases: list[Case]) -> bool:
    """Whether any two of the cases exclude each other, and together they leave nothing out."""
    cubes = [{(posted(item), value) for item, value in case.others} for case in cases]
    if any(len({x for x, _ in cube if x is not None}) < len(cube) for cube in cubes):
        return False
    for k, cube in enumerate(cubes):
        if not all(any((x, 1 - value) in cube for x, value in other) for other in cubes[:k]):
            return False
    return sum([1 << (MOST_CASES - len(cube)) for cube in cubes]) == 1 << MOST_CASES
