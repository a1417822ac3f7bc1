# pyfz: interpreted
"""Float variables that follow from integer ones, turned into integers before anything is posted.

Each becomes a whole number of its own unit, which is a fraction. `relations.py` reads the float
builtins, `scaling.py` finds the units, and `writing.py` writes integer constraints. What no unit
fits is left to `rounding.py`, and `values.py` gives a solution back in the model's own numbers.
"""
