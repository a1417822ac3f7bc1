"""List scheduling with forward-backward improvement (Valls, Ballestin and Quintanilla 2005)."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.evolution.capacities import Capacities
from pyfz.search.evolution.listing import ListScheduler
from pyfz.search.progress import Progress
from pyfz.search.schedules.operations import Operation, Timing
from pyfz.search.schedules.project import Builder, Project


@final
class SerialBuilder(Builder):
    """Books the operations in order, packs them to the right at no cost, and to the left again."""

    def __init__(self, project: Project, progress: Progress) -> None:
        super().__init__(project, 60)
        self.progress = progress
        self.random = progress.random
        self.scheduler = ListScheduler(project, progress.store)
        self.capacities = Capacities(project, progress)
        edges = sum([len(each.after) for each in project.operations])
        self.is_open_shop = max(project.capacities, default=0) == 1 and 4 * edges < len(
            project.operations
        )
        self.has_budget = self.capacities.is_all
        self.keys = filled(len(project.operations))
        self.latest = filled(len(project.operations))

    def build(self, timing: Timing, fresh: bool) -> None:
        project, scheduler, keys, dates = self.project, self.scheduler, self.keys, timing.dates
        if len(project.flexible):
            self._vary_modes(timing, fresh)
        has_prices = len(self.capacities.resources) > 0
        bought = self.capacities.choose(timing, fresh, scheduler.calendar) if has_prices else 0.0
        scheduler.sort(dates, True)
        if self.is_open_shop and self.random.randrange(4):
            scheduler.fill_gaps(dates)
            scheduler.sort(dates, True)
        timing.score = self._forwards(dates)
        for operation in project.flexible:
            timing.choices[operation.index] = operation.choice
        project.latest_starts(self.latest, True)
        horizon: i64 = 0
        for operation in self.operations:
            horizon = max(horizon, self.latest[operation.index] + operation.duration)
        for operation in self.operations:
            k = operation.index
            scheduler.floors[k] = horizon - self.latest[k] - operation.duration
        self._turn(False)
        scheduler.run(False)
        self._turn(True)
        score = self._forwards(keys)
        if score <= timing.score:
            timing.score, timing.dates, self.keys = score, keys, dates
        timing.score += bought

    def cross(self, father: Timing, mother: Timing, child: Timing) -> None:
        """The father's order in one window of time, the mother's around it, and a few moves."""
        random, his, hers, keys = self.random, father.dates, mother.dates, child.dates
        size = len(keys)
        one, other = his[random.randrange(size)], his[random.randrange(size)]
        begin, end, span = min(one, other), max(one, other), i64(1)
        for k in range(size):
            span = max(span, max(his[k], hers[k]) + 1)
        for k in range(size):
            if his[k] < begin:
                keys[k] = 2 * (hers[k] - span)
            else:
                keys[k] = 2 * (his[k] if his[k] <= end else hers[k] + span)
        if len(father.capacities):
            child.capacities = vec[i64](father.capacities)
        for operation in self.project.flexible:
            k = operation.index
            child.choices[k] = father.choices[k] if begin <= his[k] <= end else mother.choices[k]
        for _ in range(random.randrange(3)):
            operation = self.operations[random.randrange(size)]
            low, high = -2 * span, 4 * span
            for edge in operation.before:
                low = max(low, keys[edge.first.index] + 1)
            for edge in operation.after:
                high = min(high, keys[edge.second.index] - 1)
            if low < high:
                # `randint` is not used, since mypyc takes a result of -113 for an error.
                keys[operation.index] = low + random.randrange(high - low + 1)

    def _forwards(self, dates: vec[i64]) -> float:
        scheduler = self.scheduler
        for k in range(len(dates)):
            scheduler.floors[k] = 0
        scheduler.run(True)
        for operation in self.operations:
            dates[operation.index] = scheduler.ends[operation.index] - operation.duration
        return self.project.score(dates)

    def _turn(self, forward: bool) -> None:
        """Order the operations for the other direction: the last to end comes first."""
        for k in range(len(self.keys)):
            self.keys[k] = -self.scheduler.ends[k]
        self.scheduler.reverse()
        self.scheduler.sort(self.keys, forward)

    def _vary_modes(self, timing: Timing, fresh: bool) -> None:
        """Change a few modes at random, leave some to the scheduler, and mend the budgets."""
        project, random, flexible = self.project, self.random, self.project.flexible
        gap = float(self.progress.value - self.progress.lower)
        self.scheduler.allowance = gap * random.random() ** 4 if self.progress.solutions else 0.0
        for operation in flexible if fresh else vec[Operation]():
            timing.choices[operation.index] = self._cheap_mode(operation)
        project.choose(timing)
        share = random.random() if fresh else 2.0 / float(len(flexible))
        for operation in flexible:
            self.scheduler.undecided[operation.index] = 1 if random.random() < share else 0
        for _ in range(random.randrange(3)):
            self._try_mode(False)
        for _ in range(4 * len(flexible)):
            if project.overspending() == 0:
                break
            self._try_mode(True)

    def _cheap_mode(self, operation: Operation) -> i64:
        best = self.random.randrange(len(operation.ways))
        for choice in range(len(operation.ways)):
            if operation.ways[choice].fee < operation.ways[best].fee:
                best = choice
        return best

    def _try_mode(self, mending: bool) -> None:
        project, flexible = self.project, self.project.flexible
        operation = flexible[self.random.randrange(len(flexible))]
        old, excess = operation.choice, project.overspending()
        choice = self.random.randrange(len(operation.ways))
        self.progress.store.work += 20
        if mending or operation.ways[choice].fee - operation.way.fee <= self.scheduler.allowance:
            project.switch(operation, choice)
            if mending and project.overspending() > excess:
                project.switch(operation, old)
