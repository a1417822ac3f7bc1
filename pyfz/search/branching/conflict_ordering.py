"""Conflict ordering search (Gay, Hartert, Lecoutre and Schaus 2015), with solution guidance."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, Brancher, Decision
from pyfz.search.branching.values import Override
from pyfz.search.progress import Progress


@final
class ConflictOrdering(Override):
    """Branches on the open variable whose decision failed last, or else where `fallback` would.

    If `guided`, it steers towards the best solution's value. Otherwise it takes the fallback's
    decision, or halves the domain of a variable in conflict.
    """

    def __init__(self, progress: Progress, fallback: Brancher, guided: bool = True) -> None:
        super().__init__(progress, fallback)
        self.conflicts = vec[IntVar]()  # the latest first
        self.guided = guided and progress.objective is not None

    def choose(self, decision: Decision) -> bool:
        self.progress.store.work += len(self.conflicts) >> 1
        for variable in self.conflicts:
            if not variable.is_fixed():
                middle = (variable.min + variable.max) >> 1
                is_steered = self._steer(decision, variable)
                return is_steered or decision.set(self, variable, AT_MOST, middle)
        return super().choose(decision)

    def change(self, decision: Decision) -> None:
        self._steer(decision, decision.variable)

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        super().observe(decision, holds, trail_top)
        if holds:
            return
        moving = variable = decision.variable
        conflicts = self.conflicts
        for k in range(len(conflicts)):
            conflicts[k], moving = moving, conflicts[k]
            if moving is variable:
                return
        self.conflicts = append(conflicts, moving)

    def _steer(self, decision: Decision, variable: IntVar) -> bool:
        if not (self.guided and self.progress.solutions):
            return False
        value = self.progress.best[variable.index]
        if not variable.min <= value <= variable.max:
            return False
        return decision.set(self, variable, AT_MOST if value < variable.max else AT_LEAST, value)
