# pyfz: interpreted
"""The `lp` rule of `disjunctive`. It starts once the cheaper rules have done what they can."""

from pyfz.core.errors import warn
from pyfz.flatzinc.predicates.table import FINISHERS, Context
from pyfz.propagators.disjunctive.post import DISJUNCTIVE
from pyfz.propagators.lp.filter import LpFilter, LpSettings


def start_filters(context: Context) -> None:
    options = context.options
    settings = LpSettings(options.lp_depth, options.lp_cuts, warn, context.statistics)
    for propagator in context.store.propagators:
        if isinstance(propagator, LpFilter):
            context.statistics["lpSolves"] = 0
            propagator.start(settings)


DISJUNCTIVE.rules["lp"] = LpFilter
FINISHERS.append(start_filters)
