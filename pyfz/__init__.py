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
    "Propagator",
    "Result",
    "Rule",
    "Solution",
    "Span",
    "Status",
    "Timeline",
    "predicate",
    "rule",
    "solve",
    "solve_file",
]

_HOMES = (
    "core.variable",
    "extending",
    "api",
    "flatzinc.predicates.table",
    "propagators.scheduling.timeline",
)


def _public(name: str) -> object:
    from importlib import import_module

    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"pyfz.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'pyfz' has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker would take it as leave to accept any name
    __getattr__ = _public
