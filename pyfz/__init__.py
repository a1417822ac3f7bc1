"""pyfz: a MiniZinc solver for scheduling with hard and soft capacities."""

__version__ = "0.1.0"
