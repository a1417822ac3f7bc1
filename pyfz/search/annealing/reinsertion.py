"""The move that asks the loads where a task would cost least."""

from math import inf
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.search.annealing.jobs import Job, present_value
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move, room
from pyfz.structure.graph.loads import Box, Load

WIDEST_SCAN: Final = 48  # starts
LONGEST_BOX: Final = 200  # cells

# In temperatures: a start that costs so much more than another is not drawn, or not tried.
UNLIKELY: Final = 3.0
HOPELESS: Final = 8.0


@final
class Reinsert(Move):
    """Take a job out, and put it at about its cheapest start among those that no row minds.

    The start is drawn as in a heat bath, by the loads' prices alone. The graph then scores it.
    Cost: the cells of that window, where a blind shift would price each start by itself.
    """

    def __init__(self, mender: Mender, share: float, jobs: list[Job], rechooses: bool) -> None:
        super().__init__(mender, share)
        self.jobs = vec[Job](jobs)
        self.rechooses = rechooses
        self.temperature = 0.0
        self.costs = vec[float]([0.0] * WIDEST_SCAN)  # of each start
        self.cells = vec[float]([0.0] * (WIDEST_SCAN + LONGEST_BOX))

    def prepare(self, temperature: float) -> None:
        self.temperature = temperature

    def propose(self) -> bool:
        dice, costs = self.dice, self.costs
        job = self.jobs[dice.below(len(self.jobs))]
        if self.rechooses and not self.change(job.choices[dice.below(len(job.choices))]):
            return False
        stride = job.start.stride
        first, last = -(room(job.start, -1) // stride), room(job.start, 1) // stride
        if last - first >= WIDEST_SCAN:
            first = max(first, min(-dice.below(WIDEST_SCAN), last + 1 - WIDEST_SCAN))
        count = min(last + 1 - first, WIDEST_SCAN)
        if count < 2:
            return self.shift(job.start, first * stride) or self.rechooses
        for k in range(count):
            costs[k] = 0.0
        _lift(job, -1)
        for box in job.boxes:
            load = box.load
            if load is not None and load.scale.shift == 0 and load.scale.unit == stride:
                self._quote(load, box, first, count)
        _lift(job, 1)
        best = self._draw(first, count)
        may_stay = not self.rechooses and first <= 0 < first + count
        if may_stay and costs[best - first] - costs[-first] > HOPELESS * self.temperature:
            return False
        return self.shift(job.start, best * stride) or self.rechooses

    def _draw(self, first: i64, count: i64) -> i64:
        """The cheapest shift, once each has had its luck. Staying counts only with a new choice."""
        best, least, costs = i64(0), inf, self.costs
        for k in range(count):
            if costs[k] < least + UNLIKELY * self.temperature and (first + k or self.rechooses):
                cost = costs[k] - self.dice.allowance(self.temperature)
                if cost < least:
                    best, least = first + k, cost
        self.mender.evaluator.steps += 30 + 2 * count
        return best

    def _quote(self, load: Load, box: Box, first: i64, count: i64) -> None:
        cells, costs, use = self.cells, self.costs, present_value(box.use)
        length = min(present_value(box.duration) // load.scale.unit, LONGEST_BOX)
        if use <= 0 or length <= 0:
            return
        for k in range(count + length):
            cells[k] = 0.0
        begin = load.scale.tick(present_value(box.start) + box.offset)
        load.quote(cells, begin + first, count + length - 1, use)
        cost = 0.0
        for k in range(length):
            cost += cells[k]
        for k in range(count):
            costs[k] += cost
            cost += cells[k + length] - cells[k]
        self.mender.evaluator.steps += 15 + 3 * count + 4 * length


def _lift(job: Job, sign: i64) -> None:
    """Take a job's boxes off their loads, unknown to the graph. A `sign` of 1 puts them back."""
    for box in job.boxes:
        load = box.load
        if load is not None and load.scale.shift == 0:
            overs, seen, own = load.overs, load.seen, 3 * box.group
            for cell in range(seen[own], seen[own + 1]):
                overs[cell] += sign * seen[own + 2]
