"""What search has found and proved so far."""

from collections.abc import Callable
from typing import final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.store import Store
from pyfz.core.variable import IntVar


@final
class Progress:
    """The objective, if there is one, is minimised. `listener` hears of each solution kept."""

    def __init__(self, store: Store, objective: IntVar | None, seed: int = 0) -> None:
        self.store = store
        self.objective = objective
        self.random = Random(seed % LIMIT)
        self.listener: Callable[[], None] = lambda: None
        self.wanted: i64 = 1 if objective is None else LIMIT  # stop after so many solutions
        self.best = filled(len(store.variables))  # by variable index
        self.solutions: i64 = 0
        self.value: i64 = LIMIT + 1  # the best solution's objective
        self.lower: i64 = -LIMIT if objective is None else objective.min
        self.exhausted = False  # there is no further, or no better, solution
        self.failures: i64 = 0
        self.restarts: i64 = 0
        self.nogoods: i64 = 0
        self.peak_depth: i64 = 0
        self.strategy = ""  # of free search: the one that is running,
        self.finder = ""  # and the one that found the best solution
        self.totals: dict[str, list[int]] = {}  # each strategy's work and improvements
        self.parts: list[tuple[int, float]] = []  # the history of the latest shared proof
        self.worker_counts: dict[int, dict[str, int]] = {}  # their latest statistics

    def is_done(self) -> bool:
        return self.exhausted or self.solutions >= self.wanted

    def record(self) -> None:
        """Keep the store's solution, unless a better or equal one is known."""
        objective = self.objective
        if objective is None or objective.min < self.value:
            best, variables = self.best, self.store.variables
            for k in range(len(best)):
                best[k] = variables[k].min
            self.store.work += len(best)
            self.finder = self.strategy
            self._count()
            self.listener()

    def adopt(self, solution: list[int], finder: str = "") -> None:
        """Keep a better solution that another process found."""
        self.best, self.finder = vec[i64](solution), finder
        self._count()

    def _count(self) -> None:
        self.solutions += 1
        if self.objective is not None:
            self.value = self.best[self.objective.index]
            self.raise_lower(self.lower)

    def raise_lower(self, lower: i64) -> None:
        """Note that no solution better than the best has an objective below `lower`."""
        self.lower = max(self.lower, min(lower, self.value))
        if self.lower >= self.value:
            self.exhausted = True

    def exhaust(self) -> None:
        self.exhausted = True
        if self.solutions and self.objective is not None:
            self.lower = self.value
