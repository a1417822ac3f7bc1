"""Branchers: each picks the next decision of a depth-first search."""
