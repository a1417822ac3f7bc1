"""A lower bound by linear programming.

`translation` and `workloads` each write a programme, and `relaxation` solves it.

A few decisions that belong together, such as a task's start and mode, make a *block*. It has a
column for each *label*, which is one way to take those decisions, so whatever depends on them alone
is linear and exact. Every other node has a column of its own, and rows that no solution breaks.

A solver only suggests a price for each row. The bound is summed in integers, so no tolerance can
make it false. These modules load numpy and HiGHS, so they are imported only when they are needed.
"""
