"""Depth-first search with branch and bound, and the strategies built on it. Start at `solve`."""
