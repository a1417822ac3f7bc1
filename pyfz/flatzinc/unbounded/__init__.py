"""Bounds for the variables declared `var int`: inferred where possible, else imposed.

An imposed range may cut off solutions, so exhausting it proves nothing by itself.
"""
