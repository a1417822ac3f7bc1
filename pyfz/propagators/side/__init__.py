"""Constraints on the sequence of overload costs."""
