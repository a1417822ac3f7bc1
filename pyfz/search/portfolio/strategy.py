# pyfz: interpreted
"""One way to search, and the bandit that shares the work among such strategies."""

from collections.abc import Callable
from math import sqrt

OVERRUN = 4  # a step that cannot be cut short anywhere may spend so many times its turn
FINDERS_FLOOR, PROVERS_FLOOR = 0.3, 0.1  # shared evenly, so that no strategy starves
MOST_PROOF = 0.8  # the share for refuting, which is approached as the headway grows
MOST_PROMISED = 0.7  # the share that the strategies can claim without having gained
PROMISING = 4.0  # the headway at which half of that is given

Step = Callable[[int], None]
"""It is told how much work it may spend."""


class Strategy:
    """Its name is what `-s` and `-v` print. If it `proves`, its runs cover the whole search tree.

    `work`, `gain` and `refuted` are sums over its steps, in which a later step weighs more.
    """

    def __init__(
        self,
        name: str,
        step: Step,
        proves: bool = False,
        is_aside: bool = False,
        promise: Callable[[], float] = float,
    ) -> None:
        self.name = name
        self.step = step
        self.proves = proves
        self.is_aside = is_aside  # it hardly propagates, so its work earns the optional rules none
        self.work = 1.0
        self.gain = 0.0  # shares of the gap between the best solution and the bound
        self.refuted = 0.0  # shares of the search tree
        self.promise = promise  # up to 1, for one whose gains come only at the end of long runs
        self.credit = 0.0  # the work that it is owed
        self.is_idle = False  # its last step found nothing to do


def headway(strategies: list[Strategy], elapsed: int) -> float:
    """How many search trees the provers would refute, at their recent rate, in `elapsed` work.

    Restarts refute much of a tree again, so a proof takes ten trees or more. Where none is in
    sight, the runs end deep in their trees and the headway is nearly 0.
    """
    provers = [each for each in strategies if each.proves]
    return elapsed * sum(x.refuted for x in provers) / (1 + sum(x.work for x in provers))


def shares(finders: list[Strategy], provers: list[Strategy], headway: float) -> list[float]:
    """Of the next round, for the finders and then the provers.

    A part that grows with the headway goes to the provers that refute fastest. Of the rest, all
    but the floors goes by recent gain for the work. Gains come by luck, so their root is taken.
    """
    strategies, proof = finders + provers, MOST_PROOF * headway**2 / (headway**2 + PROMISING**2)
    floors = [_even(finders, FINDERS_FLOOR)] * len(finders)
    floors += [_even(provers, PROVERS_FLOOR)] * len(provers)
    gains = _normalised([0 if x.is_idle else sqrt(x.gain / x.work) for x in strategies])
    if not any(gains):
        gains = [_even(strategies, 1)] * len(strategies)
    proofs = _normalised([(each.refuted / each.work) ** 2 for each in strategies])
    promises = [each.promise() for each in strategies]
    claims = [MOST_PROMISED * each / max(1, sum(promises)) for each in promises]
    rest, earned = 1 - sum(claims), 1 - FINDERS_FLOOR - PROVERS_FLOOR
    return [
        (1 - proof) * (claim + rest * (floor + earned * gaining)) + proof * refuting
        for claim, floor, gaining, refuting in zip(claims, floors, gains, proofs, strict=True)
    ]


def _even(strategies: list[Strategy], share: float) -> float:
    """One that was idle gets as much, but it is not counted, since it will hardly use it."""
    return share / max(1, sum(not each.is_idle for each in strategies))


def _normalised(weights: list[float]) -> list[float]:
    total = sum(weights) or 1
    return [weight / total for weight in weights]
