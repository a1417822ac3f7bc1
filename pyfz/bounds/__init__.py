"""Lower bounds from relaxations of the schedule."""
