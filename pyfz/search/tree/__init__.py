"""Depth-first search with branch and bound, restarts and nogoods."""
