"""The predicates that pyfz takes natively. Importing a module here enters its own in the table."""

from pyfz.flatzinc.predicates import booleans, integers, lp, packing, scheduling, side, soft

__all__ = ["booleans", "integers", "lp", "packing", "scheduling", "side", "soft"]
