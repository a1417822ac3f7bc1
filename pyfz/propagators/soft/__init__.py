"""`soft_cumulative`: a resource whose limit may be exceeded, period by period, at a cost.

The source of most rules is chapter 5 of De Clercq's thesis (2012); docs/thesis.md says where they
depart from it. There are `n` tasks, `p` periods, and at most `2n + p` plateaus.
"""
