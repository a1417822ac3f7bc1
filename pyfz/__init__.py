"""pyfz: a MiniZinc solver for scheduling with hard and soft capacities.

The public names are listed here, and imported on first use so that `fzn-pyfz` starts quickly.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyfz.api import Result, Solution, solve, solve_file
    from pyfz.core.errors import InputError
    from pyfz.core.variable import BOUNDS, DOMAIN, FIXED, IntVar
    from pyfz.extending import Propagator, Rule, predicate, rule
    from pyfz.flatzinc.predicates.table import Context
    from pyfz.flatzinc.run import Status
    from pyfz.options import Options
    from pyfz.planning import Plan, Report, describe, explain, plan
    from pyfz.propagators.scheduling.timeline import Span, Timeline

__version__ = "0.3.0"

__all__ = [
    "BOUNDS",
    "DOMAIN",
    "FIXED",
    "Context",
    "InputError",
    "IntVar",
    "Options",
    "Plan",
    "Propagator",
    "Report",
    "Result",
    "Rule",
    "Solution",
    "Span",
    "Status",
    "Timeline",
    "describe",
    "explain",
    "plan",
    "predicate",
    "rule",
    "solve",
    "solve_file",
]

_HOMES = {
    "api": "Result Solution solve solve_file",
    "core.errors": "InputError",
    "core.variable": "BOUNDS DOMAIN FIXED IntVar",
    "extending": "Propagator Rule predicate rule",
    "flatzinc.predicates.table": "Context",
    "flatzinc.run": "Status",
    "options": "Options",
    "planning": "Plan Report describe explain plan",
    "propagators.scheduling.timeline": "Span Timeline",
}


def _public(name: str) -> object:
    from importlib import import_module

    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"pyfz.{home}"), name)
    raise AttributeError(f"module 'pyfz' has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker would take it as leave to accept any name
    __getattr__ = _public
