"""The temperature, over cycles that grow, since nobody says how much time there is."""

from math import exp
from typing import Final, final

from mypy_extensions import i64

from pyfz.search.annealing.walk import Walk

# The shares of the costly moves that are kept: as each kind of cycle begins, and after some parts
# of any cycle. In what is left of it, none are wanted.
HEATS: Final = [0.27, 0.15, 0.05]
COOL: Final = 0.0016
COOL_AFTER: Final = 0.8
COLD: Final = 0.0001
COLD_AFTER: Final = 0.97

COLDEST: Final = 0.05  # the objective is an integer
FIRST_CYCLE: Final = 400_000  # work for each decision, up to so many of them:
MOST_DECISIONS: Final = 200
GROWTH: Final = 1.7


@final
class Cooling:
    """The temperature is steered towards an acceptance rate, which falls along the cycle.

    So no price has to be known beforehand. Models of all kinds freeze at about the same rates.
    """

    def __init__(self, decisions: int) -> None:
        self.length: i64 = FIRST_CYCLE * min(decisions, MOST_DECISIONS)  # of this cycle, in work
        self.done: i64 = 0
        self.turn = 0
        self.kind = 0  # of this cycle, among the heats
        self.gains = [0.0] * len(HEATS)  # of the last cycle of each kind
        self.temperature = 0.0  # until the first moves have been seen

    def is_fresh(self) -> bool:
        """Whether the cycle is of the hottest kind, which owes nothing to the best solution."""
        return self.kind == 0

    def is_quenching(self) -> bool:
        return float(self.done) >= COLD_AFTER * float(self.length)

    def steer(self, walk: Walk) -> None:
        """By the moves since the last call."""
        first, cooled = HEATS[self.kind], float(self.done) / float(self.length)
        rate = first * (COOL / first) ** (cooled / COOL_AFTER)
        if cooled > COOL_AFTER:
            rate = COOL * (COLD / COOL) ** ((cooled - COOL_AFTER) / (COLD_AFTER - COOL_AFTER))
        wanted = 0.0 if self.is_quenching() else float(walk.uphill) * rate
        error = (wanted - float(walk.climbs)) / (wanted + 3.0)
        temperature = (self.temperature or 0.2 * walk.mean_rise) * exp(0.1 * max(-1.0, error))
        self.temperature = max(COLDEST, min(temperature, walk.mean_rise))
        walk.uphill = walk.climbs = 0

    def repeat(self) -> None:
        self.done = 0

    def advance(self, gain: float) -> None:
        """Each kind is tried. Then two cycles in three are of the kind that last gained most."""
        self.gains[self.kind] = gain if self.turn else 0.0
        self.done, self.turn, self.length = 0, self.turn + 1, i64(GROWTH * float(self.length))
        best = self.gains.index(max(self.gains))
        other = (best + 1 + self.turn // 3 % 2) % len(HEATS)
        self.kind = self.turn if self.turn < len(HEATS) else other if self.turn % 3 == 2 else best
