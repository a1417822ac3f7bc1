"""A profile as the periods see it."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import walk_to
from pyfz.propagators.scheduling.profile import Profile

# What a period's cost measures of the load above its limit, by the names that models use.
PEAK: Final = 0
AREA: Final = 1
SQUARES: Final = 2
MEASURES: Final = {"max": PEAK, "sum": AREA, "squares": SQUARES}


@final
class Plateaus:
    """A profile cut at the periods' boundaries, from the first to the last.

    Plateau `k` is `[times[k], times[k + 1])`, lies in `periods[k]`, and stands `excesses[k]` above
    that period's limit, or below it if that is negative.
    """

    def __init__(
        self, profile: Profile, boundaries: vec[i64], limits: vec[i64], measure: i64
    ) -> None:
        most = len(profile.times) + len(boundaries)
        self.profile = profile
        self.boundaries = boundaries
        self.limits = limits
        self.measure = measure
        self.size: i64 = 0
        self.times = filled(most)
        self.excesses = filled(most)
        self.periods = filled(most)
        self.firsts = filled(len(boundaries))  # by period: its first plateau
        self.costs = filled(len(limits))  # by period: what this profile costs
        self.highest: i64 = 0  # the largest excess

    def build(self) -> None:
        """Read the profile as it is now."""
        dates, heights, boundaries = self.profile.times, self.profile.heights, self.boundaries
        times, excesses, periods = self.times, self.excesses, self.periods
        time = boundaries[0]
        segment = self.profile.find(time, 0)
        highest = -self.limits[0]
        size: i64 = 0
        squared = self.measure == SQUARES
        for period in range(len(self.limits)):
            limit, end = self.limits[period], boundaries[period + 1]
            self.firsts[period] = size
            peak = -limit
            area: i64 = 0
            while time < end:
                excess, until = heights[segment] - limit, dates[segment + 1]
                times[size], excesses[size], periods[size] = time, excess, period
                size += 1
                if until <= end:
                    segment += 1
                else:
                    until = end
                peak = max(peak, excess)
                area += max(excess, 0) * (until - time) * (excess if squared else i64(1))
                time = until
            self.costs[period] = max(peak, 0) if self.measure == PEAK else area
            highest = max(highest, peak)
        times[size] = time
        self.size = self.firsts[len(self.limits)] = size
        self.highest = highest

    def find(self, time: i64, hint: i64) -> i64:
        """The plateau that holds `time`, which is within the horizon, walking from `hint`."""
        return walk_to(self.times, time, min(hint, self.size - 1))
