"""Random numbers for the moves."""

from math import exp, log
from typing import final

from librt.random import Random
from mypy_extensions import i64


@final
class Dice:
    def __init__(self, random: Random) -> None:
        self.random = random

    def below(self, count: i64) -> i64:
        """Given anything but an `i64`, such as a length, `randrange` is a slow call."""
        return self.random.randrange(count)

    def fraction(self) -> float:
        return self.random.random()

    def offset(self, reach: i64) -> i64:
        """At most `reach` either way, and not 0."""
        draw = self.below(2 * reach)
        return draw - reach if draw < reach else draw - reach + 1

    def any_scale(self, reach: i64) -> i64:
        """The same, with all orders of magnitude as likely."""
        draw = 2.0 * self.fraction() - 1.0
        size = i64(exp(abs(draw) * log(float(reach) + 1.0)))
        return size if draw > 0.0 else -size

    def allowance(self, temperature: float) -> float:
        """By how much a move may raise the energy, under the Metropolis rule."""
        return -temperature * log(1.0 - self.fraction())
