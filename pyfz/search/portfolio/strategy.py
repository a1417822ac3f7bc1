# pyfz: interpreted
"""One way to search, with its share of the work."""

from collections.abc import Callable

OVERRUN = 4  # a step that cannot be cut short anywhere may spend so many times its turn

Step = Callable[[int], None]
"""It is told how much work it may spend."""


class Strategy:
    """It has one share where the model is a schedule, and another where it is not.

    It counts as idle once the run is `patience` times as long as it was at its last gain.
    """

    def __init__(
        self, name: str, step: Step, on_schedules: float, otherwise: float, patience: float = 2
    ) -> None:
        self.name = name  # for whoever reads a profile or a debugger
        self.step = step
        self.on_schedules = on_schedules
        self.otherwise = otherwise
        self.patience = patience
        self.stands_in_for: Strategy | None = None  # whose share it takes if that one lags
        self.credit = 0.0
        self.last_gain = 0  # the store's work when it last improved a bound
        self.last_solution = 0
