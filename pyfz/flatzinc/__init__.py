"""From FlatZinc text to a store and a search plan, and from solutions back to text.

`reader` yields items, `model` resolves their names, and `problem` posts them through the table
in `predicates`.
"""
