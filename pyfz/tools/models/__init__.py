"""A MiniZinc model as its author wrote it: its text, its names and its data."""
