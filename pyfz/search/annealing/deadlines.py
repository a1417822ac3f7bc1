"""Annealing under several deadlines, where the makespan has a price."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.annealing.walk import Walk
from pyfz.structure.graph.functions import Extremum

FIRST_STEP: Final = 8  # parts of the project's length
LAST_STEP: Final = 32  # a finer one would be lost in the luck of a short cycle


@final
class Deadlines:
    """A pattern search, in which one trial is a whole cycle of annealing.

    No move would change the makespan by itself. A longer one costs at once and pays only when many
    tasks have spread out, and a shorter one needs every critical chain to move.
    """

    def __init__(self, walk: Walk, makespan: Extremum) -> None:
        dates = [each for each in walk.decisions if each.is_date]
        self.walk = walk
        self.makespan = makespan
        self.origin: i64 = min([int(each.low) for each in dates])
        self.unit: i64 = min([int(each.stride) for each in dates])
        self.best: i64 = 0  # the deadline of the trial that cost least
        self.least: i64 = LIMIT
        self.step: i64 = 0  # in units, from the best to the next trial
        self.failures: i64 = 0  # of trials in a row
        self.is_rough = True  # the steps are still shrinking

    def judge(self, cost: i64) -> None:
        """A cycle has ended, with this as its best."""
        if self.step == 0 or cost < self.least:
            self.best, self.least = self.makespan.value, cost
            self.failures = 1 if self.step else 0  # the way back is known to cost more
            self.step = self.step or self._part(FIRST_STEP)
            return
        self.failures += 1
        self.step = -self.step
        if self.failures % 2 == 0:
            self.is_rough = self.is_rough and max(self.step, -self.step) > self._part(LAST_STEP)
            self.step = max(1, self.step // 2) if self.step > 0 else min(-1, -(-self.step // 2))

    def impose(self) -> None:
        """Hold the makespan at the next trial's deadline, or as near as the precedences allow."""
        walk, makespan = self.walk, self.makespan
        deadline = min(self.best + self.step * self.unit, makespan.high)
        stride = makespan.value - deadline
        while makespan.value > deadline and stride > 0:
            before = makespan.value
            walk.force(makespan, -min(stride, before - deadline))
            stride = stride if makespan.value < before else stride // 2
        self._hold(max(deadline, makespan.value))

    def release(self) -> None:
        self._hold(-LIMIT)

    def _part(self, parts: i64) -> i64:
        return 1 + (self.best - self.origin) // self.unit // parts

    def _hold(self, deadline: i64) -> None:
        """An earlier end earns nothing, and a move to a later one is refused."""
        evaluator = self.walk.evaluator
        self.makespan.floor = deadline
        self.walk.held = self.makespan if deadline > -LIMIT else None
        evaluator.enqueue(self.makespan)
        evaluator.propagate(evaluator.depth)
        evaluator.keep()
        self.walk.penalties.list_all()
