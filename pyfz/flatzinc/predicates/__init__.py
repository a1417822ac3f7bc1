"""The predicates that pyfz takes natively. Importing a module here enters its own in the table."""

from pyfz.flatzinc.predicates import booleans, integers, packing, scheduling, side, soft

__all__ = ["booleans", "integers", "packing", "scheduling", "side", "soft"]
