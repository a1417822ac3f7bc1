# pyfz: interpreted
"""The error for floats that pyfz cannot take."""

from pyfz.core.errors import InputError
from pyfz.flatzinc.model import UNNAMED, Model, Variable
from pyfz.flatzinc.syntax import Constraint


class Unscalable(InputError):
    """`variables` are the floats at fault. `source` has the path to the user's model, if any."""

    def __init__(self, reason: str, source: Constraint, variables: list[Variable]) -> None:
        super().__init__(f"line {source.line}: {reason}")
        self.reason = reason
        self.source = source
        self.variables = variables


def declaration_of(x: Variable) -> Constraint:
    return Constraint(x.line, x.name, [], x.annotations)


def name_of(model: Model, variables: list[Variable], otherwise: str = "an expression") -> str:
    name = model.label(variables)
    return otherwise if name == UNNAMED else name


def continuous(model: Model, missing: list[Variable]) -> Unscalable:
    """It names one that the others follow from."""
    x = min(missing, key=lambda x: (x.defined, x.introduced))
    reason = (
        f"{name_of(model, [x], 'a var float')} is continuous, and pyfz decides only integers and "
        "Booleans; give it by an equation on those, such as a max, or declare it as a var int in "
        "a finer unit"
    )
    return Unscalable(reason, declaration_of(x), missing)


def too_fine(model: Model, source: Constraint, variables: list[Variable]) -> Unscalable:
    reason = (
        f"possible overflow: the decimals around {name_of(model, variables)} need too fine a "
        "scale to be held exactly; round the coefficients, such as to cents, or give tighter bounds"
    )
    return Unscalable(reason, source, variables)
