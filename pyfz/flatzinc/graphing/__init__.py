"""From checked constraints to the expression graph. Importing this enters every meaning."""

from pyfz.flatzinc.graphing import builtins, general, planning, resources

__all__ = ["builtins", "general", "planning", "resources"]
