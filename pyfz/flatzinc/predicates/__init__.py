"""The predicates that pyfz takes natively. Importing a module here enters its own in the table."""

from pyfz.flatzinc.predicates import booleans, integers, scheduling

__all__ = ["booleans", "integers", "scheduling"]
