"""A variable that keeps to the multiples of a number."""

from typing import final

from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.variable import BOUNDS, IntVar


@final
class Multiple(Propagator):
    """Rounds both bounds inwards."""

    def __init__(self, x: IntVar, factor: i64) -> None:
        super().__init__("multiple", [x], BOUNDS, CONSTANT)
        self.x = x
        self.factor = factor
        self.implied = True
        self.cost = 4

    def propagate(self) -> bool:
        x = self.x
        return x.set_min(x.min + -x.min % self.factor) and x.set_max(x.max - x.max % self.factor)
