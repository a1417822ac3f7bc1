"""A model posted into a store."""

from typing import Final, cast, final

from pyfz.core.errors import InputError
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.predicates.table import FINISHERS, Context, Parameter, Predicate, look_up
from pyfz.flatzinc.syntax import Constraint, IntSet, Text, error_at
from pyfz.flatzinc.unbounded import Inference
from pyfz.options import Options
from pyfz.propagators.linear import EQUAL, post_linear

_EQUALITIES: Final = ("bool2int", "int_eq", "bool_eq")


def _is_merged(constraint: Constraint) -> bool:
    """Whether it makes two variables equal, which is settled by giving them one root."""
    return constraint.name in _EQUALITIES and all(
        isinstance(argument, Variable) for argument in constraint.arguments
    )


@final
class Problem:
    """`objective` is always minimised: `sign` is -1 if it is the negation of the model's own."""

    def __init__(self, model: Model, store: Store, options: Options) -> None:
        self.model = model
        self.store = store
        self.context = Context(store, options)
        self.inference: Inference | None = None
        self.objective: IntVar | None = None
        self.sign = -1 if model.solve.name == "maximize" else 1
        store.require(not model.infeasible)
        predicates = [self._prepare(constraint) for constraint in model.constraints]
        self._create_variables()
        for k, constraint in enumerate(model.constraints):
            if not _is_merged(constraint):
                self._post(constraint, predicates[k])
        if model.solve.objective is not None:
            self.objective = self._minimised(self.variable(model.solve.objective))
        self.outputs = [[self.variable(item) for item in each.items] for each in model.outputs]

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
        store = self.store
        self.context.annotations = []
        store.require(store.propagate())
        for finish in FINISHERS:
            if not store.infeasible:
                finish(self.context)
                store.require(store.propagate())
        return not store.infeasible

    def _prepare(self, constraint: Constraint) -> Predicate:
        """Check a constraint, and merge its variables if it makes two equal."""
        self.store.spend(200)
        try:
            predicate = look_up(constraint)
        except InputError as fault:
            raise error_at(constraint.line, fault) from None
        if _is_merged(constraint):
            first, second = constraint.arguments
            cast(Variable, first).merge(cast(Variable, second))
        return predicate

    def _create_variables(self) -> None:
        roots = [variable for variable in self.model.variables if variable.parent is None]
        if any(variable.domain is None for variable in roots):
            self.inference = Inference(self.model, self.store.clock)
            self.inference.assign_domains()
        for variable in roots:
            self.store.spend(100)
            domain = variable.domain or [(1, 0)]
            variable.posted = posted = self.store.new_var(domain[0][0], domain[-1][1])
            if len(domain) > 1:
                posted.restrict(domain)

    def _post(self, constraint: Constraint, predicate: Predicate) -> None:
        self.store.spend(500)
        self.context.annotations = constraint.annotations
        arguments = [
            self._convert(argument, predicate.parameters[k])
            for k, argument in enumerate(constraint.arguments)
        ]
        try:
            predicate.post(self.context, *arguments)
        except InputError as fault:
            raise error_at(constraint.line, f"{constraint.name}: {fault}") from None

    def _convert(self, argument: object, parameter: Parameter) -> object:
        if isinstance(argument, list):
            return [self._convert(item, parameter) for item in argument]
        if parameter.is_variable:
            return self.variable(argument)
        if isinstance(argument, IntSet):
            return argument.ranges
        return argument.value if isinstance(argument, Text) else argument

    def _minimised(self, objective: IntVar) -> IntVar:
        if self.sign > 0:
            return objective
        negation = self.store.new_var(-objective.max, -objective.min)
        try:
            post_linear(self.store, [1, 1], [objective, negation], EQUAL, 0)
        except InputError as fault:
            raise error_at(self.model.solve.line, f"the objective: {fault}") from None
        return negation
