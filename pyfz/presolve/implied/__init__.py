"""Redundant constraints that follow from the structure."""
