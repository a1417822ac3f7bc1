"""The activities as machine integers, each in the mode that it has at the moment."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.variable import IntVar
from pyfz.structure.activities import Mode

FAR: Final = 1 << 58
"""Beyond every date. A lag of `-FAR` does not apply."""


def clamped(value: int) -> i64:
    return max(-FAR, min(value, FAR))


@final
class Way:
    """A mode. Dates count from the project's origin, and `deadline` is the latest start."""

    def __init__(self, mode: Mode, origin: int) -> None:
        self.mode = mode
        self.duration: i64 = mode.duration
        self.release: i64 = mode.release - origin
        self.deadline: i64 = clamped(mode.deadline - origin)
        self.fee = float(mode.fee)
        self.amounts = vec[i64]()  # of each budget
        self.tail: i64 = 0  # see `Project.aim`
        self.words: i64 = 0  # where a calendar keeps its uses
        self.machine: i64 = 0  # in a job shop, and its number among the operations there
        self.number: i64 = 0


@final
class Edge:
    """`second` starts at least `gap` after `first` ends. The gap follows the modes of both."""

    def __init__(
        self, first: Operation, second: Operation, leaving: list[int], arriving: list[int]
    ) -> None:
        self.first = first
        self.second = second
        self.leaving = vec[i64]([clamped(lag) for lag in leaving])
        self.arriving = vec[i64]([clamped(lag) for lag in arriving])
        self.gap: i64 = 0
        self.update()

    def update(self) -> None:
        first = self.first
        self.gap = self.leaving[first.choice] + self.arriving[self.second.choice] - first.duration

    def shortest(self) -> int:
        """From start to start."""
        return min(list(self.leaving)) + min(list(self.arriving))

    def longest(self) -> int:
        return max(list(self.leaving)) + max(list(self.arriving))


@final
class Rivalry:
    """An operation must keep one of two edges with another: `lead` puts it first."""

    def __init__(self, lead: Edge, trail: Edge) -> None:
        self.lead = lead
        self.trail = trail


@final
class Operation:
    """`before` and `after` have no cycle. The other edges, such as maximal lags, are `checks`."""

    def __init__(self, index: i64, start: IntVar, ways: list[Way]) -> None:
        self.index = index
        self.start = start
        self.ways = vec[Way](ways)
        self.choice: i64 = 0
        self.way = ways[0]
        self.duration = ways[0].duration
        self.before = vec[Edge]()
        self.after = vec[Edge]()
        self.checks = vec[Edge]()
        self.rivals = vec[Rivalry]()
        self.has_gaps = len(start.gaps) > 0
        self.pinned = start.is_fixed()

    def choose(self, choice: i64) -> None:
        if choice == self.choice:
            return
        self.choice, self.way = choice, self.ways[choice]
        self.duration = self.way.duration
        for edge in self.before:
            edge.update()
        for edge in self.after:
            edge.update()
        for edge in self.checks:
            edge.update()
        for rivalry in self.rivals:
            rivalry.lead.update()
            rivalry.trail.update()


@final
class Timing:
    """A start, or a priority, and a choice of mode for each operation."""

    def __init__(self, size: i64) -> None:
        self.dates = filled(size)
        self.choices = filled(size)
        self.capacities = vec[i64]()  # of the resources whose capacity has a price
        self.score = 0.0
