# pyfz: interpreted
"""The gap between a solution and the bound, and stopping before the time is up."""

import math
from collections.abc import Callable
from fractions import Fraction

from pyfz.core.clock import Clock
from pyfz.options import Options
from pyfz.search.progress import Progress


class Contentment:
    """Whether `--relGap` or `--stall` is met. Neither is before the first solution."""

    def __init__(
        self, options: Options, progress: Progress, gap: Callable[[], Fraction | None]
    ) -> None:
        self.widest = Fraction(str(options.rel_gap or 0))
        self.patience = options.stall or math.inf
        self.progress = progress
        self.clock: Clock = progress.store.clock
        self.gap = gap
        self.seen = 0, progress.lower  # the number of solutions, and the bound
        self.found_at = math.inf  # the time of the best solution
        self.is_close = False

    def is_met(self) -> bool:
        progress = self.progress
        if progress.solutions > self.seen[0]:
            self.found_at = self.clock.elapsed()
        if self.widest and (progress.solutions, progress.lower) != self.seen:
            gap = self.gap()
            self.is_close = gap is not None and gap <= self.widest
        self.seen = progress.solutions, progress.lower
        return self.is_close or self.clock.elapsed() - self.found_at >= self.patience


def gap_between(objective: Fraction | int, bound: Fraction | int) -> Fraction | None:
    """Their distance, as a share of the one that is nearer to 0. None unless they have one sign."""
    if objective == bound:
        return Fraction(0)
    if objective * bound <= 0:
        return None
    return abs(Fraction(objective - bound)) / min(abs(Fraction(x)) for x in (objective, bound))


def percent(gap: Fraction) -> str:
    """It is rounded up, so that "at most" stays true."""
    digits = 2 if gap < Fraction(1, 100) else 1 if gap < 1 else 0
    return f"{math.ceil(gap * 100 * 10**digits) / 10**digits:.{digits}f}%"
