"""Which constraint defines which variable. The variables that are left are the decisions."""

from typing import Any, Final, final

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.meanings import MEANINGS, Meaning
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.problem import Problem
from pyfz.flatzinc.syntax import Call, Constraint, flattened
from pyfz.propagators.general.graph import components

LONG_ARRAY: Final = 16  # from so many items on, an array is looked through only once


def posted(item: object) -> IntVar | None:
    return item.root().posted if isinstance(item, Variable) else None


@final
class Statement:
    """A constraint that has a meaning. `outputs` has None in the place of a constant."""

    def __init__(self, number: int, constraint: Constraint, meaning: Meaning) -> None:
        self.number = number
        self.name = constraint.name
        self.arguments: list[Any] = constraint.arguments
        self.meaning = meaning
        self.inputs = [x for k, x in enumerate(self.arguments) if k not in meaning.outputs]
        self.results = flattened([self.arguments[k] for k in meaning.outputs])
        self.outputs = [posted(item) for item in self.results]
        self.announced: IntVar | None = None  # by `defines_var`
        for each in constraint.annotations:
            if isinstance(each, Call) and each.name == "defines_var" and each.arguments:
                self.announced = posted(each.arguments[0])

    def equation(self) -> tuple[list[tuple[int, object]], int] | None:
        """Weighted items and their sum, if it says or reifies that they have that sum."""
        name, arguments = self.name.removesuffix("_reif").removesuffix("_imp"), self.arguments
        if name == "int_lin_eq":
            return list(zip(arguments[0], arguments[1], strict=True)), arguments[2]
        return ([(1, arguments[0]), (-1, arguments[1])], 0) if name in _EQUALITIES else None

    def solvable(self) -> dict[IntVar, int]:
        """The variables that its equation can be solved for, each with its weight: 1 or -1."""
        equation = self.equation()
        weights: dict[IntVar, int] = {}
        for weight, item in [] if equation is None else equation[0]:
            if (x := posted(item)) is not None:
                weights[x] = weights.get(x, 0) + weight
        return {x: weight for x, weight in weights.items() if abs(weight) == 1}


_EQUALITIES: Final = ("int_eq", "bool_eq")


class Definition:
    """How a variable follows from the items that it `reads`. Only a weak one may be in a cycle."""

    def __init__(self, reads: list[object], is_weak: bool) -> None:
        self.reads = reads
        self.is_weak = is_weak


@final
class ByStatement(Definition):
    """The variable is one of the statement's outputs, or a term of its equation."""

    def __init__(self, statement: Statement, variable: IntVar, is_weak: bool) -> None:
        reads = statement.inputs
        if variable not in statement.outputs:
            reads = [x for x in flattened(statement.arguments) if posted(x) is not variable]
        super().__init__(reads, is_weak)
        self.statement = statement


@final
class Definitions:
    """`of` has a definition for each variable that has one. After `settle`, in a sound order."""

    def __init__(self, problem: Problem) -> None:
        self.store = problem.store
        self.public = problem.facts.public
        self.statements = [
            Statement(number, each, MEANINGS[each.name, len(each.arguments)])
            for number, each in enumerate(problem.constraints)
            if (each.name, len(each.arguments)) in MEANINGS
        ]
        self.store.spend(200 * len(self.statements))
        self.of: dict[IntVar, Definition] = {}
        self.chosen: set[IntVar] = set()  # the presences that their own test must not define
        self.clauses: set[Statement] = set()  # that define an optional variable
        circuits = [each.arguments[0] for each in self.statements if each.name == "pyfz_circuit"]
        self.toured = {posted(x) for successors in circuits for x in successors}

    def is_open(self, x: IntVar) -> bool:
        """Whether it is not defined yet. The successors of a circuit are left to its moves."""
        return x not in self.of and x not in self.toured and not (x.is_fixed() and x in self.public)

    def take_announced(self) -> None:
        for each in self.statements:
            x = each.announced
            if x is not None and self.is_open(x) and x in (each.outputs or each.solvable()):
                self.of[x] = ByStatement(each, x, x in self.public)

    def take_functions(self) -> None:
        for each in self.statements:
            is_mirror = each.name == "pyfz_inverse" and all(
                posted(x) in self.toured for x in each.arguments[0]
            )
            for x in [] if each.meaning.is_half else each.outputs:
                if x is None or x in self.chosen:
                    continue
                if self.is_open(x) or (is_mirror and x not in self.of):
                    self.of[x] = ByStatement(each, x, True)

    def take_equations(self) -> None:
        """An equation defines its widest variable, or the one that stands alone on its side."""
        taken = {x.statement for x in self.of.values() if isinstance(x, ByStatement)}
        for each in self.statements:
            weights = {} if each.outputs or each in taken else each.solvable()
            signs = list(weights.values())
            lone = [sign for sign in (1, -1) if signs.count(sign) == 1]
            ranks = {
                x: (int(x.max - x.min), a in lone) for x, a in weights.items() if self.is_open(x)
            }
            top = max(ranks.values(), default=None)
            best = [x for x, rank in ranks.items() if rank == top]
            if len(best) == 1 or (len(best) == 2 and len(weights) <= 3):
                x = best[-1] if best[-1].index > best[0].index else best[0]
                self.of[x] = ByStatement(each, x, True)

    def settle(self) -> None:
        """Drop the weak definitions that lie on cycles, and then any others. Order the rest."""
        for only_weak in (True, False):
            ranks, cyclic = self._ranks()
            for x in cyclic:
                if self.of[x].is_weak or not only_weak:
                    del self.of[x]
            if not cyclic:
                break
        self.of = dict(sorted(self.of.items(), key=lambda pair: -ranks[pair[0]]))

    def _ranks(self) -> tuple[dict[IntVar, int], list[IntVar]]:
        """A number for each variable, above those of its readers, and the variables on cycles."""
        numbers = {x: k for k, x in enumerate(self.of)}
        arcs: list[list[int]] = [[] for _ in numbers]
        arrays: dict[int, int] = {}

        def known(items: list[object]) -> list[int]:
            variables = [posted(item) for item in items]
            return [numbers[x] for x in variables if x is not None and x in numbers]

        for k, definition in enumerate(self.of.values()):
            self.store.spend(100)
            for each in definition.reads:
                if not isinstance(each, list) or len(each) < LONG_ARRAY:
                    arcs[k] += known(each if isinstance(each, list) else [each])
                    continue
                if id(each) not in arrays:
                    arrays[id(each)] = len(arcs)
                    arcs.append(known(each))
                arcs[k].append(arrays[id(each)])
        homes, sizes = components(arcs), [0] * len(arcs)
        for home in homes:
            sizes[home] += 1
        cyclic = [x for x, k in numbers.items() if sizes[homes[k]] > 1 or k in arcs[k]]
        return {x: homes[k] for x, k in numbers.items()}, cyclic
