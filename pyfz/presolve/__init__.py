"""What is done to a model before search: simplifying it, and adding what it implies.

`guards`, `encodings` and `tallies` rewrite facts before they are posted. `implied` posts redundant
constraints. `unit` and `regularity` find the dominance that lets search discard solutions.
"""
