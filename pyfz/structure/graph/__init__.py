"""The expression graph: the whole model as decisions, what follows from them, and what must hold.

`Algebra` makes its nodes, `reduction` finds the decisions that are none, and `ExpressionGraph`
keeps every value up to date while decisions change.
"""
