"""What the heuristics that work outside the store share: a schedule, and its way back in."""
