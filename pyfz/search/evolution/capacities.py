"""Capacities that the model lets a schedule buy."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.search.evolution.profile import ResourceProfile
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.suggestions import Suggestions


@final
class Capacities:
    """Each individual has capacities of its own, which its children inherit.

    Where nothing else costs, they are kept just cheaper than the best solution's, so that an
    individual which meets the deadlines is a better solution.
    """

    def __init__(self, suggestions: Suggestions) -> None:
        data = suggestions.data
        bought = [k for k, each in enumerate(data.resources) if each.price]
        highs = [data.resources[k].capacity for k in bought]
        lows = [data.resources[k].least for k in bought]
        modes = [mode for each in data.activities for mode in each.modes]
        for mode in modes:
            for k, resource in enumerate(bought):
                taken = sum([use.amount for use in mode.uses if use.resource == resource])
                lows[k] = max(lows[k], min(taken, highs[k]))
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.resources = vec[i64](bought)
        self.prices = vec[float]([float(data.resources[k].price) for k in bought])
        self.lows = vec[i64](lows)
        self.highs = vec[i64](highs)
        self.is_all = len(bought) > 0 and not (data.costs or any(mode.fee for mode in modes))

    def choose(self, individual: Individual, fresh: bool, profile: ResourceProfile) -> float:
        """Vary the individual's capacities and give them to the profile. Returns what they cost."""
        count, random, progress = len(self.resources), self.progress.random, self.progress
        if fresh:
            known = self.suggestions.capacities()
            individual.capacities = vec[i64]([known[k] for k in self.resources])
        chosen = individual.capacities
        if fresh or random.randrange(2):
            for _ in range(random.randrange(2 * count)):
                self._change(chosen, random.randrange(count), 2 * random.randrange(2) - 1)
        if self.is_all and progress.solutions:
            budget = float(int(progress.value) - 1 - self.suggestions.data.constant)
            for _ in range(200 * count):
                if self._cost(chosen) <= budget:
                    break
                self._change(chosen, random.randrange(count), -1)
            for _ in range(3 * count):
                k = random.randrange(count)
                self._change(chosen, k, 1 if self._cost(chosen) + self.prices[k] <= budget else 0)
        for k in range(count):
            self._change(chosen, k, 0)
            profile.resize(self.resources[k], chosen[k])
        return self._cost(chosen)

    def _change(self, chosen: vec[i64], k: i64, direction: i64) -> None:
        step = 1 + self.progress.random.randrange(1 + chosen[k] // 64) if direction < 0 else i64(1)
        chosen[k] = max(self.lows[k], min(chosen[k] + direction * step, self.highs[k]))

    def _cost(self, chosen: vec[i64]) -> float:
        cost = 0.0
        for k in range(len(chosen)):
            cost += self.prices[k] * float(chosen[k])
        return cost
