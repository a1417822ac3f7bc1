"""Building the expression graph of a problem."""

from typing import Any, final

from pyfz.core.integers import LIMIT, Ranges, intersection, union
from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.absences import ByEquivalence, ByPresence, take_absences
from pyfz.flatzinc.graphing.cases import ByCases, Case, take_cases
from pyfz.flatzinc.graphing.choices import ByChoice, take_modes, take_one_hots
from pyfz.flatzinc.graphing.definitions import (
    LONG_ARRAY,
    ByStatement,
    Definition,
    Definitions,
    Statement,
    posted,
)
from pyfz.flatzinc.graphing.grains import grains_of
from pyfz.flatzinc.graphing.machines import add_machines, covered_pairs
from pyfz.flatzinc.predicates.table import PREDICATES
from pyfz.flatzinc.problem import Problem
from pyfz.flatzinc.syntax import IntSet, Text
from pyfz.structure.graph.algebra import Algebra
from pyfz.structure.graph.expressions import Expression, tabulated
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Decision
from pyfz.structure.graph.reduction import reduce


def graph_of(problem: Problem, reduced: bool = True) -> ExpressionGraph:
    """Its decisions have the store's present domains. Raises `TooLarge` if it could overflow.

    Unless `reduced`, it has every solution of the model, and a value for every output.
    """
    translation = Translation(problem, reduced)
    algebra, goal = translation.algebra, problem.model.solve.objective
    cost = algebra.constant(0) if goal is None else translation.expression(goal)
    objective = algebra.node(algebra.sum([(problem.sign, cost)]))
    shown = [] if reduced else [translation.variable(x) for each in problem.outputs for x in each]
    if reduced:
        reduce(algebra, objective)
    problem.store.spend(300 * len(algebra.nodes))
    watched = [node for expression in shown for node, _, _ in expression.parts]
    graph = ExpressionGraph(objective, algebra.constraints, watched)
    graph.expressions, graph.foreign = translation.expressions, translation.foreign
    graph.free = {x: graph.expressions[x] for x in translation.free if graph.expressions[x].parts}
    graph.keeps_optimum = translation.keeps_optimum
    return graph


@final
class Translation:
    """Construction translates every constraint that has a meaning. Others are left to the store."""

    def __init__(self, problem: Problem, reduced: bool) -> None:
        structure = problem.structure
        assert structure is not None
        self.store = problem.store
        self.facts = problem.facts
        self.algebra = Algebra()
        self.expressions: dict[IntVar, Expression] = {}
        self.free: list[IntVar] = []
        self.arrays: dict[int, list[Expression]] = {}
        self.results: dict[Statement, list[Expression]] = {}
        self.spent: set[Statement] = set()  # those that a definition says in full
        self.pending: list[tuple[Case, Expression]] = []  # whose rest holds if the expression does
        self.grains, self.keeps_optimum = grains_of(structure) if reduced else ({}, True)
        self.definitions = definitions = Definitions(problem)
        self.foreign = set(range(len(problem.constraints)))
        self.foreign -= {each.number for each in definitions.statements}
        definitions.take_announced()
        take_absences(definitions, self.facts)
        take_modes(definitions, structure.activities)
        definitions.take_functions()
        take_one_hots(definitions)
        definitions.take_equations()
        take_cases(definitions)
        definitions.settle()
        for x, definition in definitions.of.items():
            self._define(x, definition)
        if reduced and structure.orders:
            add_machines(self.algebra, structure, self.variable)
            self.spent |= covered_pairs(structure, definitions)
        for statement in definitions.statements:
            if statement not in self.spent:
                self._require(statement)
        for case, applies in self.pending:
            self.algebra.source = case.clause.number
            for item in case.rest:
                self.algebra.require(self.algebra.minus(self.expression(item), applies), 0, LIMIT)

    def expression(self, item: object) -> Expression:
        x = posted(item)
        if x is not None:
            return self.variable(x)
        assert isinstance(item, int)
        return self.algebra.constant(int(item))

    def variable(self, x: IntVar) -> Expression:
        """A variable that nothing has defined by now is a decision."""
        if x not in self.expressions:
            is_own = self._is_own(x)
            ranges = x.ranges() if is_own else self.facts.declared(x)
            grain = self.grains.get(x, 1)
            is_even = len(ranges) == 1 and ranges[0][0] % grain == ranges[0][1] % grain == 0
            self.expressions[x] = self.algebra.of(Decision(ranges, grain if is_even else 1))
            if is_own:
                self.free.append(x)
        return self.expressions[x]

    def _is_own(self, x: IntVar) -> bool:
        """Whether it means in the store what the model says. Presolve reuses private Booleans."""
        is_private = self.facts.declared(x) == [(0, 1)] and x not in self.definitions.chosen
        return x in self.facts.public or not is_private

    def _define(self, x: IntVar, definition: Definition) -> None:
        algebra, found = self.algebra, None
        if isinstance(definition, ByChoice):
            found = tabulated(
                definition.decision, definition.points, definition.values, algebra.tables
            )
            if self._is_own(x):
                self.free.append(x)
        elif isinstance(definition, ByCases):
            found = self._by_cases(x, definition)
        elif isinstance(definition, ByEquivalence):
            found = self.expression(definition.reads[0])
        elif isinstance(definition, ByPresence):
            self._by_presence(x, definition)
        elif isinstance(definition, ByStatement):
            statement = definition.statement
            if x in statement.outputs:
                found = self._results(statement)[statement.outputs.index(x)]
            else:
                found = self._solved(statement, x)
                self.spent.add(statement)
            algebra.source = statement.number
        if found is not None:
            self.expressions[x] = self._confined(algebra.shared(found), self.facts.declared(x))

    def _confined(self, expression: Expression, ranges: Ranges) -> Expression:
        low, high = ranges[0][0], ranges[-1][1]
        if len(ranges) == 1 and low <= expression.low and expression.high <= high:
            return expression
        self.algebra.confine(expression, ranges)
        narrower = Expression(expression.parts, expression.constant)
        narrower.window = max(low, expression.low), min(high, expression.high)
        return narrower

    def _solved(self, statement: Statement, x: IntVar) -> Expression:
        equation, sign = statement.equation(), statement.solvable()[x]
        assert equation is not None
        self.store.spend(200 * len(equation[0]))
        others = [(-sign * a, self.expression(y)) for a, y in equation[0] if posted(y) is not x]
        return self.algebra.sum(others, sign * equation[1])

    def _by_cases(self, x: IntVar, definition: ByCases) -> Expression | None:
        """None if the cases turn out not to be exclusive and complete."""
        algebra, cases, applies = self.algebra, definition.cases, []
        for case in cases:
            held = [(2 * value - 1, self.expression(item)) for item, value in case.others]
            count = algebra.sum(held, len([sign for sign, _ in held if sign < 0]))
            applies.append(algebra.within(count, -LIMIT, 0))
        total = algebra.total(applies)
        if not (definition.is_partition or total.low == total.high == 1):
            return None
        algebra.source = cases[0].clause.number
        self.spent.update([case.clause for case in cases])
        self.pending += [(case, applies[k]) for k, case in enumerate(cases) if case.rest]
        place = algebra.sum(list(enumerate(applies)))
        return algebra.element(place, [self._solved(case.equation, x) for case in cases])

    def _by_presence(self, x: IntVar, definition: ByPresence) -> None:
        """Its domain and its test say no more, if whatever it equals is in the one and not 0."""
        algebra, value = self.algebra, self._solved(definition.case.equation, x)
        algebra.source = definition.case.clause.number
        found = algebra.element(self.expression(definition.guard), [algebra.constant(0), value])
        declared = self.facts.declared(x)
        self.spent.add(definition.case.clause)
        needed = union([(0, 0), (value.low, value.high)])
        if intersection(needed, declared) == needed and not value.low <= 0 <= value.high:
            self.spent.add(definition.test)
            self.expressions[x] = found
        else:
            self.expressions[x] = self._confined(found, declared)

    def _results(self, statement: Statement) -> list[Expression]:
        if statement not in self.results:
            self.store.spend(600)
            self.algebra.source = statement.number
            self.results[statement] = statement.meaning.build(
                self.algebra, *self._inputs(statement)
            )
        return self.results[statement]

    def _require(self, statement: Statement) -> None:
        """Each output that it has not defined must equal what it makes of it."""
        algebra = self.algebra
        for k, result in enumerate(self._results(statement)):
            x = statement.outputs[k]
            definition = None if x is None else self.definitions.of.get(x)
            is_defined = isinstance(definition, ByStatement) and definition.statement is statement
            if not (is_defined and statement.outputs.index(x) == k):
                algebra.source = statement.number
                gap = algebra.minus(result, self.expression(statement.results[k]))
                algebra.require(gap, 0, LIMIT if statement.meaning.is_half else 0)

    def _inputs(self, statement: Statement) -> list[Any]:
        arguments = statement.arguments
        found: list[Any] = []
        parameters = PREDICATES[statement.name][len(arguments)].parameters
        for k, argument in enumerate(arguments):
            if k in statement.meaning.outputs:
                found += [len(argument)] if isinstance(argument, list) else []
            elif parameters[k].is_variable:
                found.append(self._converted(argument))
            elif isinstance(argument, IntSet):
                found.append(argument.ranges)
            else:
                found.append(argument.value if isinstance(argument, Text) else argument)
        return found

    def _converted(self, argument: object) -> Any:
        if not isinstance(argument, list):
            return self.expression(argument)
        if id(argument) in self.arrays:
            return self.arrays[id(argument)]
        self.store.spend(50 * len(argument))
        items = [self.expression(item) for item in argument]
        if len(items) >= LONG_ARRAY:
            self.arrays[id(argument)] = items
        return items
