"""The `lp` rule of `disjunctive`, which removes start values from inside domains.

`filter` is the rule, `relaxation` its linear program, and `schedules` spares it most solves.
"""
