# pyfz: interpreted
"""From a model to a posted problem, with a range for each variable that was declared without."""

from typing import TYPE_CHECKING

from pyfz.core.clock import Clock
from pyfz.core.errors import TooLarge
from pyfz.flatzinc.model import Model
from pyfz.flatzinc.problem import Problem, check_constraints
from pyfz.options import Options

if TYPE_CHECKING:
    from pyfz.flatzinc.unbounded.inference import Inference


def post_model(model: Model, clock: Clock, options: Options) -> tuple[Problem, "Inference | None"]:
    """Where the imposed ranges make a constraint too large, narrower ones are tried."""
    checked = check_constraints(model, clock)
    if any(each.name == "fzn_working_span" for each in model.constraints):
        from pyfz.flatzinc.twins import merge_twins

        merge_twins(model)
    if all(x.domain is not None for x in model.variables if x.parent is None):
        return Problem(model, checked, clock, options), None
    from pyfz.flatzinc.unbounded.inference import Inference

    inference = Inference(model, checked, clock, options)
    *wider, narrowest = inference.reaches()
    for reach in wider:
        inference.assign_domains(reach)
        try:
            return Problem(model, checked, clock, options), inference
        except TooLarge:
            if not inference.imposed:
                raise
    inference.assign_domains(narrowest)
    return Problem(model, checked, clock, options), inference
