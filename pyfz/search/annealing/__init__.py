"""Simulated annealing that scores the model itself, on its expression graph.

A `Move` changes a few decisions, the `Mender` repairs what that breaks, and the `Walk` keeps the
result or undoes it. The `Repertoire` chooses the moves from the graph and from `ScheduleData`.
"""
