"""Capacities that the model lets a schedule buy."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.search.evolution.calendar import Calendar
from pyfz.search.progress import Progress
from pyfz.search.schedules.operations import Timing
from pyfz.search.schedules.project import Project


@final
class Capacities:
    """Each timing has capacities of its own, which breed with it.

    Where nothing else costs, they are kept just cheaper than the best solution's, so that a timing
    which meets the deadlines is a better solution.
    """

    def __init__(self, project: Project, progress: Progress) -> None:
        hard, prices = project.structure.facts.hard, project.structure.objective.capacity_prices
        bought = [k for k, price in enumerate(prices) if price]
        lows = [int(hard[k].capacity.min) for k in bought]
        for way in [way for operation in project.operations for way in operation.ways]:
            for k, resource in enumerate(bought):
                taken = sum([use.amount for use in way.mode.uses if use.resource == resource])
                lows[k] = max(lows[k], min(taken, project.capacities[resource]))
        self.project = project
        self.progress = progress
        self.resources = vec[i64](bought)
        self.prices = vec[float]([float(prices[k]) for k in bought])
        self.lows = vec[i64](lows)
        self.highs = vec[i64]([project.capacities[k] for k in bought])
        self.is_all = len(bought) > 0 and not (project.costs or project.structure.objective.fees)

    def choose(self, timing: Timing, fresh: bool, calendar: Calendar) -> float:
        """Vary the timing's capacities and give them to the calendar. Returns what they cost."""
        count, random, progress = len(self.resources), self.progress.random, self.progress
        if fresh:
            hard = self.project.structure.facts.hard
            best = [progress.best[hard[k].capacity.index] for k in self.resources]
            timing.capacities = vec[i64](best) if progress.solutions else vec[i64](self.highs)
        chosen = timing.capacities
        for _ in range(random.randrange(2 * count) if fresh or random.randrange(2) else 0):
            self._change(chosen, random.randrange(count), 2 * random.randrange(2) - 1)
        if self.is_all and progress.solutions:
            budget = float(progress.value - 1) - self.project.constant
            for _ in range(200 * count):
                if self._cost(chosen) <= budget:
                    break
                self._change(chosen, random.randrange(count), -1)
            for _ in range(3 * count):
                k = random.randrange(count)
                self._change(chosen, k, 1 if self._cost(chosen) + self.prices[k] <= budget else 0)
        for k in range(count):
            self._change(chosen, k, 0)
            calendar.resize(self.resources[k], chosen[k])
        return self._cost(chosen)

    def _change(self, chosen: vec[i64], k: i64, direction: i64) -> None:
        step = 1 + self.progress.random.randrange(1 + chosen[k] // 64) if direction < 0 else i64(1)
        chosen[k] = max(self.lows[k], min(chosen[k] + direction * step, self.highs[k]))

    def _cost(self, chosen: vec[i64]) -> float:
        cost = 0.0
        for k in range(len(chosen)):
            cost += self.prices[k] * float(chosen[k])
        return cost
