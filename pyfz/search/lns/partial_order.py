"""The LNS neighbourhoods for makespans (Godard, Laborie and Nuijten 2005).

Kept tasks keep their order on each resource but may slide, which leaves a makespan room to shrink.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.propagators.scheduling.task import Task
from pyfz.search.branching.brancher import Brancher
from pyfz.search.branching.ordering import Pair
from pyfz.search.branching.set_times import SetTimes
from pyfz.search.lns.loop import Neighbourhood
from pyfz.search.lns.ties import Ties
from pyfz.search.plan import SearchPlan
from pyfz.search.progress import Progress

# Which tasks are freed.
AT_RANDOM: Final = 0
IN_A_WINDOW: Final = 1
ON_SOME_RESOURCES: Final = 2
SELECTIONS: Final = (AT_RANDOM, IN_A_WINDOW, ON_SOME_RESOURCES)

NO_TASK: Final = -1


@final
class Chains:
    """Chaining: turns a schedule of one resource into a partial order.

    Each unit of capacity is a chain of tasks. Units with the same last task form one bundle.
    """

    def __init__(self, progress: Progress, capacity: IntVar, tasks: dict[Task, IntVar]) -> None:
        """Each task comes with the start of its activity."""
        size = len(tasks)
        self.store = progress.store
        self.random = progress.random
        self.capacity = capacity
        self.tasks = vec[Task](list(tasks))
        self.masters = vec[i64]([start.index for start in tasks.values()])
        self.order = vec[i64](list(range(size)))
        self.starts = filled(size)
        self.last = filled(size + 1)
        self.ends = filled(size + 1)
        self.widths = filled(size + 1)
        self.bundles: i64 = 0

    def chain(self, solution: vec[i64], freed: vec[i64]) -> bool:
        """Post precedences under which the kept tasks fit, however they are timed."""
        tasks = self.tasks
        for k in range(len(tasks)):
            self.starts[k] = solution[tasks[k].start.index]
        self.store.spend(insertion_sort(self.order, self.starts, len(tasks)))
        self.bundles = 0
        self._open(NO_TASK, -LIMIT, solution[self.capacity.index])
        for k in self.order:
            task = tasks[k]
            if freed[self.masters[k]]:
                continue
            duration, use = solution[task.duration.index], solution[task.use.index]
            present = solution[task.presence.index]
            if not (
                task.duration.fix(duration) and task.use.fix(use) and task.presence.fix(present)
            ):
                return False
            if duration and use and present:
                if not self._take(k, use):
                    return False
                self._open(k, self.starts[k] + duration, use)
        return True

    def _open(self, task: i64, end: i64, width: i64) -> None:
        k = self.bundles
        self.last[k], self.ends[k], self.widths[k] = task, end, width
        self.bundles += 1

    def _take(self, task: i64, need: i64) -> bool:
        last, ends, widths, start = self.last, self.ends, self.widths, self.tasks[task].start
        while need > 0:
            best = self._pick(start, self.starts[task])
            self.store.spend(20 + 4 * self.bundles)
            if last[best] != NO_TASK:
                before = self.tasks[last[best]]
                lag = before.duration.min
                if not _precedes(before.start, lag, start) and not self.store.add_precedence(
                    before.start, lag, start
                ):
                    return False
            taken = min(need, widths[best])
            need -= taken
            widths[best] -= taken
            if widths[best] == 0:
                self.bundles -= 1
                k = self.bundles
                last[best], ends[best], widths[best] = last[k], ends[k], widths[k]
        return True

    def _pick(self, start: IntVar, time: i64) -> i64:
        """A bundle free by `time`: one that needs no new precedence, else any at random."""
        best: i64 = -1
        seen: i64 = 0
        for k in range(self.bundles):
            if self.ends[k] <= time:
                if self.last[k] != NO_TASK:
                    before = self.tasks[self.last[k]]
                    if _precedes(before.start, before.duration.min, start):
                        return k
                seen += 1
                if self.random.randrange(seen) == 0:
                    best = k
        return best


def _precedes(before: IntVar, lag: i64, after: IntVar) -> bool:
    for arc in after.predecessors:
        if arc.other is before and arc.lag >= lag:
            return True
    return False


@final
class PartialOrder(Neighbourhood):
    def __init__(
        self, plan: SearchPlan, ties: Ties, selection: i64, brancher: Brancher | None = None
    ) -> None:
        """The freed tasks are placed by `brancher`, or else by set-times."""
        progress, structure = plan.progress, plan.structure
        set_times = SetTimes(progress, structure.activities, True, plan.data)
        super().__init__([plan.completed([brancher or set_times])])
        self.set_times = set_times
        self.random = progress.random
        self.selection = selection
        hard = structure.facts.hard
        tasks: list[dict[Task, IntVar]] = [{} for _ in hard]
        for activity in structure.activities:
            for resource, task in activity.tasks:
                if resource < len(hard):
                    tasks[resource][task] = activity.start
        self.chains = vec[Chains](
            [Chains(progress, x.capacity, tasks[k]) for k, x in enumerate(hard)]
        )
        loose = [order for order in structure.orders if not order.covered]
        self.pairs = vec[Pair]([Pair(order, structure.lags) for order in loose])
        self.starts = vec[i64]([start.index for start in structure.durations()])
        self.freed = filled(len(progress.best))  # by variable index
        self.ties = ties

    def restrict(self, solution: vec[i64]) -> bool:
        self._select(solution)
        self.ties.free_phases(self.freed)
        self.set_times.shake(2.0 * self.random.random())
        for chains in self.chains:
            if not chains.chain(solution, self.freed):
                return False
        for pair in self.pairs:
            kept = not (self.freed[pair.first.index] or self.freed[pair.second.index])
            if kept and not pair.boolean.fix(solution[pair.boolean.index]):
                return False
        return self.ties.keep(solution, self.freed)

    def _select(self, solution: vec[i64]) -> None:
        starts, freed, random = self.starts, self.freed, self.random
        for index in starts:
            freed[index] = 1 if self.selection == AT_RANDOM and random.random() < self.share else 0
        if self.selection == IN_A_WINDOW:
            insertion_sort(starts, solution, len(starts))
            length = 2 + i64(self.share * float(len(starts)))
            first = random.randrange(len(starts) + (length >> 1)) - (length >> 1) - (length >> 2)
            for k in range(max(0, first), min(len(starts), first + length)):
                freed[starts[k]] = 1
        elif self.selection == ON_SOME_RESOURCES:
            for chains in self.chains:
                if random.random() < self.share:
                    for k in range(len(chains.tasks)):
                        if solution[chains.tasks[k].presence.index]:
                            freed[chains.masters[k]] = 1
