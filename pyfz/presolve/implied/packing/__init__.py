"""Finding bin packings and knapsacks in plain sums."""
