# pyfz: interpreted
"""Whether one of some Booleans must hold, as those of the cases of a variable must."""

from pyfz.core.clock import Clock
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.problem import Problem, check_constraints
from pyfz.flatzinc.syntax import flattened
from pyfz.options import Options
from pyfz.propagators.general.logic import is_implied

_LOGIC = ("bool", "array_bool_", "int_eq", "int_ne", "int_le", "int_lt", "int_lin_", "set_in")


class Logic:
    """The model's Boolean constraints and comparisons of integers, in a store of their own."""

    def __init__(self, model: Model, floats: set[Variable], clock: Clock) -> None:
        part = Model()
        kept = {x for x in model.variables if x not in floats and x.root().domain is not None}
        part.variables = list(dict.fromkeys(x.root() for x in model.variables if x in kept))
        part.constraints = [
            each
            for each in model.constraints
            if each.name.startswith(_LOGIC)
            and all(x in kept for x in flattened(each.arguments) if isinstance(x, Variable))
        ]
        problem = Problem(part, check_constraints(part, clock), clock, Options(), whole=False)
        self.store = problem.store
        self.store.require(self.store.propagate())
        self.booleans = {x: problem.variable(x) for x in kept if x.is_bool}
        for x in part.variables:
            x.posted = None

    def needs_one_of(self, guards: list[object]) -> bool:
        clause = [(self.booleans[x], 1) for x in guards if isinstance(x, Variable)]
        return self.store.infeasible or is_implied(self.store, clause)
