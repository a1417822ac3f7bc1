"""The project network under one choice of modes, and what a schedule of it costs."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.general.graph import components
from pyfz.search.schedules.dominance import FAR, clamped
from pyfz.search.schedules.operations import Disjunction, Edge, Individual, Operation
from pyfz.structure.schedule import SQUARED, STEP, ScheduleData

BREACH: Final = 1e18
"""The score of each unit by which a deadline, a lag or a non-renewable resource is broken."""


@final
class Project:
    """Each heuristic has its own, since it changes the modes."""

    def __init__(self, data: ScheduleData) -> None:
        """The data must come from `without_dominated_modes`."""
        operations = [Operation(k, each) for k, each in enumerate(data.activities)]
        self.data = data
        self.operations = vec[Operation](operations)
        self.flexible = vec[Operation]([each for each in operations if len(each.modes) > 1])
        self.order = vec[i64]()  # one that respects `before` and `after`
        self.is_tidy = True  # sorting by start, or by end, always respects them too
        self.excesses = filled(len(data.nonrenewables))  # what is consumed, less what may be
        self.reached = filled(len(data.costs))  # each cost's date when it was last measured,
        self.paid = vec[float]([0.0] * len(data.costs))  # and its money
        self.lateness: i64 = 0  # the most by which the schedule last scored misses a deadline
        self.costs: list[list[int]] = [[] for _ in operations]  # those that each has a part in
        for k, cost in enumerate(data.costs):
            for index in {piece.activity for piece in cost.pieces}:
                self.costs[index].append(k)
        for k, most in enumerate(data.nonrenewables):
            consumed = sum([clamped(each.mode.consumption[k]) for each in operations])
            self.excesses[k] = clamped(consumed - most)
        self._add_edges()
        for one, other in data.disjunctions:
            ahead, behind = Edge(one, self.operations), Edge(other, self.operations)
            first, second = ahead.first, ahead.second
            first.disjunctions = append(first.disjunctions, Disjunction(ahead, behind))
            second.disjunctions = append(second.disjunctions, Disjunction(behind, ahead))

    def choose(self, individual: Individual) -> None:
        """Put each operation in the individual's mode."""
        for operation in self.flexible:
            self.switch(operation, individual.choices[operation.index])

    def switch(self, operation: Operation, choice: i64) -> None:
        old, new = operation.mode.consumption, operation.modes[choice].consumption
        for k in range(len(self.excesses)):
            self.excesses[k] += clamped(new[k]) - clamped(old[k])
        operation.choose(choice)

    def overconsumption(self) -> i64:
        """Of all the non-renewable resources together."""
        total: i64 = 0
        for excess in self.excesses:
            total += max(0, excess)
        return total

    def measure(self, k: i64, dates: vec[i64]) -> float:
        """The money that one of the data's costs takes."""
        cost, operations = self.data.costs[k], self.operations
        date: i64 = cost.floor
        for piece in cost.pieces:
            index, sign = i64(piece.activity), i64(piece.sign)
            date = max(date, sign * dates[index] + i64(piece.offsets[operations[index].choice]))
        units = float(date) * (float(date) if cost.growth == SQUARED else 1.0)
        if cost.growth == STEP:
            units = 1.0 if date > cost.floor else 0.0
        self.reached[k], self.paid[k] = date, float(cost.weight) * units
        return self.paid[k]

    def score(self, dates: vec[i64]) -> float:
        """The objective but for the meters, of a schedule that breaks nothing."""
        score, late, broken = float(self.data.constant), i64(0), self.overconsumption()
        for operation in self.operations:
            start = dates[operation.index]
            late = max(late, start - i64(operation.mode.deadline))
            score += float(operation.mode.fee)
            if operation.prices is not None:
                score += float(operation.prices.at(start))
            for edge in operation.checks:
                if edge.first is operation:
                    end = start + operation.duration + edge.gap
                    broken += max(0, end - dates[edge.second.index])
        for k in range(len(self.paid)):
            score += self.measure(k, dates)
        self.lateness = late
        return score + BREACH * float(late + broken)

    def latest_starts(self, latest: vec[i64], measured: bool) -> None:
        """How late each can start, with no cost above its last measure or else above its floor."""
        operations, overrun = self.operations, self.lateness if measured else i64(0)
        for operation in operations:
            latest[operation.index] = i64(operation.mode.deadline) + overrun
        for k, cost in enumerate(self.data.costs):
            date: i64 = self.reached[k] if measured else i64(cost.floor)
            if cost.growth == STEP and date > cost.floor:
                continue
            for piece in cost.pieces:
                if piece.sign > 0:
                    offset: i64 = piece.offsets[operations[piece.activity].choice]
                    latest[piece.activity] = min(latest[piece.activity], date - offset)

    def _add_edges(self) -> None:
        edges = [Edge(x, self.operations) for x in self.data.precedences if x.longest() > -FAR >> 1]
        cycles = self._components([edge for edge in edges if edge.precedence.longest() >= 0])
        ordering: list[Edge] = []
        for edge in edges:
            first, second, lags = edge.first, edge.second, edge.precedence
            across = lags.longest() >= 0 and cycles[first.index] != cycles[second.index]
            if across or lags.shortest() > 0:
                ordering.append(edge)
                first.after, second.before = append(first.after, edge), append(second.before, edge)
            else:
                first.checks = append(first.checks, edge)
                second.checks = append(second.checks, edge)
            lengths = [mode.duration for mode in first.modes]
            gaps = [lag - lengths[k] for k, lag in enumerate(lags.leaving)]
            if min(gaps) + min(lags.arriving) < 0 or min(lengths) == 0:
                self.is_tidy = False
        self.is_tidy = self.is_tidy and all(x.duration > 0 for x in self.operations)
        ranks = self._components(ordering)
        self.order = vec[i64](sorted(range(len(ranks)), key=ranks.__getitem__))

    def _components(self, edges: list[Edge]) -> list[int]:
        successors: list[list[int]] = [[] for _ in self.operations]
        for edge in edges:
            successors[edge.first.index].append(edge.second.index)
        return components(successors)
