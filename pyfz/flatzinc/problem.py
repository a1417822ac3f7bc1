"""A model posted into a store."""

from typing import Final, cast, final

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.flatzinc.fusing import LOOKUPS, Checked, fuse_lookups
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.predicates.table import FINISHERS, Context, Parameter, Predicate, look_up
from pyfz.flatzinc.syntax import Constraint, IntSet, Text, error_at, flattened
from pyfz.options import Options
from pyfz.presolve.encodings import post_encodings
from pyfz.presolve.guards import open_gates, simplify_guards
from pyfz.presolve.implied.posting import read_and_strengthen
from pyfz.presolve.tallies import spell_out_tallies
from pyfz.propagators.general.linear import EQUAL
from pyfz.structure.facts import Fact, Row
from pyfz.structure.reading import Structure

_EQUALITIES: Final = ("bool2int", "int_eq", "bool_eq")


def _is_merged(constraint: Constraint) -> bool:
    """Whether it makes two variables equal, which is settled by giving them one root."""
    return constraint.name in _EQUALITIES and all(
        isinstance(argument, Variable) for argument in constraint.arguments
    )


def _within(constraint: Constraint, fault: InputError) -> InputError:
    return fault.at(f"line {constraint.line}: {constraint.name}")


def check_constraints(model: Model, clock: Clock) -> Checked:
    """Check each constraint's arguments, and merge the variables that one makes equal."""
    checked: Checked = []
    for constraint in model.constraints:
        clock.poll()
        try:
            predicate = look_up(constraint)
        except InputError as fault:
            raise error_at(constraint.line, fault) from None
        if _is_merged(constraint):
            first, second = constraint.arguments
            cast(Variable, first).merge(cast(Variable, second))
        else:
            checked.append((constraint, predicate))
    return checked


@final
class Problem:
    """`objective` is always minimised: `sign` is -1 if it is the negation of the model's own."""

    def __init__(
        self, model: Model, checked: Checked, clock: Clock, options: Options, whole: bool = True
    ) -> None:
        """Every variable must have a domain. Unless `whole`, constraints were left out."""
        self.model = model
        self.store = store = Store(clock)
        store.constant(0)
        self.context = Context(store, options)
        self.facts = self.context.facts
        checked, unused = fuse_lookups(model, checked) if whole else (checked, [])
        self.converted: dict[int, list[object]] = {}  # the arrays of lookups, by their identity
        self.constraints = [constraint for constraint, _ in checked]  # as the facts number them
        self.structure: Structure | None = None  # once `propagate` has found no contradiction
        self.objective: IntVar | None = None
        self.sign = -1 if model.solve.name == "maximize" else 1
        store.require(not model.infeasible)
        self._create_variables()
        for index in map(self.variable, unused):
            index.fix(index.min)
        for number, (constraint, predicate) in enumerate(checked):
            self.facts.source = number
            self._post(constraint, predicate)
        self.facts.source = -1
        if model.solve.objective is not None:
            self.objective = self._minimised(self.variable(model.solve.objective))
        self.outputs = [[self.variable(item) for item in each.items] for each in model.outputs]
        self._post_waiting(whole)

    def variable(self, item: object) -> IntVar:
        """The engine's variable for a variable or a constant of the model."""
        if isinstance(item, Variable):
            posted = item.root().posted
            assert posted is not None
            return posted
        assert isinstance(item, int)
        return self.store.constant(int(item))

    def propagate(self) -> bool:
        """Reach the root's fixpoint, with whatever the model as a whole implies."""
        store, context = self.store, self.context
        context.annotations = []
        store.require(store.propagate())
        if not store.infeasible:
            self.structure = read_and_strengthen(
                self.facts, self.objective, context.choice, context.throttles, context.statistics
            )
        for finish in FINISHERS:
            if not store.infeasible:
                finish(context)
                store.require(store.propagate())
        return not store.infeasible

    def _create_variables(self) -> None:
        roots = [variable for variable in self.model.variables if variable.parent is None]
        for variable in roots:
            self.store.spend(100)
            domain = variable.domain or [(1, 0)]
            variable.posted = posted = self.store.new_var(domain[0][0], domain[-1][1])
            self.facts.domains[posted] = domain
            if not variable.introduced:
                self.facts.public.add(posted)
            if len(domain) > 1:
                posted.restrict(domain)

    def _post(self, constraint: Constraint, predicate: Predicate) -> None:
        self.store.spend(500)
        self.context.annotations = constraint.annotations
        arguments = [
            self._convert(argument, predicate.parameters[k], constraint.name in LOOKUPS)
            for k, argument in enumerate(constraint.arguments)
        ]
        stated = len(self.facts.all)
        try:
            predicate.post(self.context, *arguments)
        except InputError as fault:
            raise _within(constraint, fault) from None
        if len(self.facts.all) == stated:
            self.facts.state(Fact([x for x in flattened(arguments) if isinstance(x, IntVar)]))

    def _post_waiting(self, whole: bool) -> None:
        facts = self.facts
        facts.public |= {x for output in self.outputs for x in output}
        facts.public |= {self.variable(x) for x in self.model.searched()}
        if facts.waiting:
            spell_out_tallies(facts)
            (simplify_guards if whole else open_gates)(facts)
        posted = post_encodings(facts)
        for fact in facts.waiting:
            self.store.spend(300)
            try:
                if not (fact.gone or fact in posted):
                    fact.post(self.store)
            except InputError as fault:
                raise _within(self.constraints[fact.source], fault) from None
        facts.waiting = []

    def _convert(self, argument: object, parameter: Parameter, shared: bool = False) -> object:
        if isinstance(argument, list):
            if not (shared and parameter.is_variable):
                return [self._convert(item, parameter) for item in argument]
            if id(argument) not in self.converted:
                self.converted[id(argument)] = [self.variable(item) for item in argument]
            return self.converted[id(argument)]
        if parameter.is_variable:
            return self.variable(argument)
        if isinstance(argument, IntSet):
            return argument.ranges
        return argument.value if isinstance(argument, Text) else argument

    def _minimised(self, objective: IntVar) -> IntVar:
        if self.sign > 0:
            return objective
        negation = self.store.new_var(-objective.max, -objective.min)
        self.facts.domains[negation] = [(-LIMIT, LIMIT)]
        try:
            self.facts.post(Row([1, 1], [objective, negation], EQUAL, 0))
        except InputError as fault:
            raise fault.at(f"line {self.model.solve.line}: the objective") from None
        return negation
