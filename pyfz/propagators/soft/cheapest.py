"""Each task's cheapest start, where costs measure area or squares."""

from typing import final

from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.queue import LOGLINEAR
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.placement import NOWHERE, Placement
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.throttle import Follower


@final
class Cheapest(Follower):
    """The least overloads that the tasks add to the compulsory parts, each alone, add up.

    Overload is convex in the load, so tasks add no less together than apart. Say that A adds at
    least 2 wherever it starts, and B at least 3. Then the total is at least 5 more than the
    compulsory parts cost, and if only 6 is left, A cannot start where it adds more than 3. All this
    is in money, so a dear period counts for more. Peaks do not add up: there the rule does nothing.

    Cost: O(n + p) starts for each task that overloads at one of its bounds.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__("cheapest", sweep, LOGLINEAR)
        self.soft = sweep.soft
        self.placement = Placement(sweep.soft)
        self.shares = filled(len(sweep.soft.resource.given))  # by position among the open tasks

    def apply(self) -> bool:
        soft, placement, shares = self.soft, self.placement, self.shares
        if soft.peak_measure:
            return self.retire()
        tasks, count = soft.resource.tasks, soft.resource.open.value
        self.store.spend(count)
        least: i64 = 0
        for k in range(count):
            shares[k] = self._share(tasks[k]) if _may_add(tasks[k]) else i64(0)
            least += shares[k]
        if least == 0:
            return True
        for j in range(len(soft.prices)):
            least += soft.prices[j] * soft.plateaus.costs[j]
        spare = soft.paid + soft.budget - least
        if spare < 0 or (soft.summed and not soft.total.set_min(least)):
            return False
        for k in range(count):
            task = tasks[k]
            if _may_add(task) and placement.most(task) > spare + shares[k]:
                placement.take(task)
                placement.allowance = spare + shares[k]
                if not (
                    task.start.set_min(placement.earliest(task))
                    and task.start.set_max(placement.latest(task))
                ):
                    return False
        return True

    def _share(self, task: Task) -> i64:
        """The least overload that the task adds. It changes slope only at `next_start`."""
        placement, variable = self.placement, task.start
        placement.take(task)
        placement.head = task.first_segment
        start, least = task.est, placement.most(task)
        while start <= task.lst and least > 0:
            placement.violation(start)
            if placement.last_block == NOWHERE:
                least = min(least, placement.added)
            following = min(placement.next_start(start), variable.run_end(start))
            start = variable.next_value(max(start + 1, following))
        return least


def _may_add(task: Task) -> bool:
    """The sweep leaves a task `checked` if it adds nothing at either bound."""
    return not task.checked and task.height > 0 and task.d > 0
