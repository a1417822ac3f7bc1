"""Free search: the strategies, and how they share the work. Start at `turns`."""
