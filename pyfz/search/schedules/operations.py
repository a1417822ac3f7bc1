"""A heuristic's view of the activities: each in the mode that it has at the moment."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import count_up_to
from pyfz.search.schedules.dominance import clamped
from pyfz.structure.graph.tables import Table
from pyfz.structure.schedule import Activity, Precedence, packed


@final
class Edge:
    """A precedence under the current modes: `second` starts at least `gap` after `first` ends."""

    def __init__(self, precedence: Precedence, operations: vec[Operation]) -> None:
        self.precedence = precedence
        self.first = operations[precedence.before]
        self.second = operations[precedence.after]
        self.gap: i64 = 0
        self.update()

    def update(self) -> None:
        first, lags = self.first, self.precedence
        self.gap = lags.leaving[first.choice] + lags.arriving[self.second.choice] - first.duration


@final
class Disjunction:
    """An operation must keep one of two edges with another: `lead` puts it first."""

    def __init__(self, lead: Edge, trail: Edge) -> None:
        self.lead = lead
        self.trail = trail


@final
class Operation:
    """`before` and `after` have no cycle. The other edges, such as maximal lags, are `checks`."""

    def __init__(self, index: i64, activity: Activity) -> None:
        self.index = index
        self.modes = activity.modes
        self.choice: i64 = 0
        self.mode = activity.modes[0]
        self.duration: i64 = self.mode.duration
        self.release: i64 = self.mode.release
        self.before = vec[Edge]()
        self.after = vec[Edge]()
        self.checks = vec[Edge]()
        self.disjunctions = vec[Disjunction]()
        self.is_dated = any(mode.starts for mode in activity.modes)  # its start decides its mode
        own = [x.starts or packed(activity.starts) for x in activity.modes if self.is_dated]
        self.edges = vec[vec[i64]]([vec[i64](each) for each in own or [packed(activity.starts)]])
        self.has_gaps = len(activity.starts) > 1 or self.is_dated
        dates, prices = activity.prices
        self.prices = Table(list(dates), [clamped(x) for x in prices]) if prices else None
        self.pinned = activity.starts[0][0] == activity.starts[-1][1]

    def choose(self, choice: i64) -> None:
        if choice == self.choice:
            return
        self.choice, self.mode = choice, self.modes[choice]
        self.duration, self.release = self.mode.duration, self.mode.release
        for edge in self.before:
            edge.update()
        for edge in self.after:
            edge.update()
        for edge in self.checks:
            edge.update()
        for disjunction in self.disjunctions:
            disjunction.lead.update()
            disjunction.trail.update()

    def next_start(self, date: i64) -> i64:
        """The first date from `date` on at which it may start, or `date` if there is none."""
        edges = self.edges[self.choice if self.is_dated else 0]
        passed = count_up_to(edges, len(edges), date)
        return date if passed & 1 or passed == len(edges) else edges[passed]

    def leaving(self) -> list[Edge]:
        """All the edges that it comes first in, but for the disjunctions."""
        return [*self.after, *[edge for edge in self.checks if edge.first is self]]


@final
class Individual:
    """A start, or a priority, and a choice of mode for each activity."""

    def __init__(self, size: i64) -> None:
        self.dates = filled(size)
        self.choices = filled(size)
        self.capacities = vec[i64]()  # of the resources whose capacity has a price
        self.score = 0.0
