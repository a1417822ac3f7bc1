"""What `disjunctive_strict` adds: a task of no length may not lie inside another."""

from typing import final

from librt.vecs import vec

from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.variable import BOUNDS
from pyfz.propagators.scheduling.task import Task


@final
class StrictPairs(Propagator):
    """Where one order of two tasks is impossible, the other is enforced.

    Only pairs with a task that may have no length are looked at. Cost: O(n) for each such task.
    """

    def __init__(self, tasks: list[Task], instants: list[Task]) -> None:
        variables = [variable for task in tasks for variable in task.variables()]
        super().__init__("disjunctiveStrict", variables, BOUNDS, SWEEP)
        self.tasks = vec[Task](tasks)
        self.instants = vec[Task](instants)

    def propagate(self) -> bool:
        for instant in self.instants:
            self.store.spend(4 * len(self.tasks))
            for task in self.tasks:
                if task is not instant and not (_order(instant, task) and _order(task, instant)):
                    return False
        return True


def _order(first: Task, second: Task) -> bool:
    """Put `first` before `second`, if the reverse cannot be."""
    if second.start.min + second.duration.min <= first.start.max:
        return True
    if first.presence.min == 1 and not second.start_from(first.start.min + first.duration.min):
        return False
    if second.presence.min == 0:
        return True
    return first.start_by(second.start.max - first.duration.min) and (
        first.presence.min == 0 or first.duration.set_max(second.start.max - first.start.min)
    )
