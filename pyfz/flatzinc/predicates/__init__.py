"""The predicates that pyfz takes natively. Importing a module here enters its own in the table."""

from pyfz.flatzinc.predicates import (
    booleans,
    general,
    integers,
    lp,
    packing,
    planning,
    scheduling,
    side,
    soft,
)

__all__ = [
    "booleans",
    "general",
    "integers",
    "lp",
    "packing",
    "planning",
    "scheduling",
    "side",
    "soft",
]
