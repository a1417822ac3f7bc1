"""Bin packing and knapsacks: their rules, and how they are found in a model of plain sums."""
