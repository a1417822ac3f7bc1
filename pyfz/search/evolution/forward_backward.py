"""List scheduling with forward-backward improvement (Valls, Ballestin and Quintanilla 2005)."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.evolution.capacities import Capacities
from pyfz.search.evolution.generation import ScheduleGenerator
from pyfz.search.evolution.population import Decoder
from pyfz.search.schedules.operations import Individual, Operation
from pyfz.search.schedules.project import BREACH, Project
from pyfz.search.schedules.suggestions import Suggestions


@final
class ForwardBackward(Decoder):
    """Books the operations in order, packs them to the right at no cost, and to the left again."""

    def __init__(self, project: Project, suggestions: Suggestions) -> None:
        super().__init__(project, 60)
        self.progress = progress = suggestions.progress
        self.random = progress.random
        self.generator = ScheduleGenerator(project, progress.store)
        self.capacities = Capacities(suggestions)
        widest = max([each.capacity for each in project.data.resources], default=0)
        edges = sum([len(each.after) for each in project.operations])
        self.is_open_shop = widest == 1 and 4 * edges < len(self.operations)
        self.has_budget = self.capacities.is_all
        self.keys = filled(len(project.operations))
        self.latest = filled(len(project.operations))

    def decode(self, individual: Individual, fresh: bool) -> None:
        project, generator, keys, dates = self.project, self.generator, self.keys, individual.dates
        if len(project.flexible):
            self._vary_modes(individual, fresh)
        has_prices = len(self.capacities.resources) > 0
        bought = self.capacities.choose(individual, fresh, generator.profile) if has_prices else 0.0
        generator.sort(dates, True)
        if self.is_open_shop and self.random.randrange(4):
            generator.run_parallel(dates)
            generator.sort(dates, True)
        individual.score = self._forwards(dates)
        self._note_modes(individual)
        project.latest_starts(self.latest, True)
        horizon: i64 = 0
        for operation in self.operations:
            horizon = max(horizon, self.latest[operation.index] + operation.duration)
        for operation in self.operations:
            k = operation.index
            generator.floors[k] = horizon - self.latest[k] - operation.duration
        self._turn(False)
        generator.run(False)
        self._turn(True)
        score = self._forwards(keys)
        if score <= individual.score:
            individual.score, individual.dates, self.keys = score, keys, dates
            self._note_modes(individual)
        individual.score += bought

    def crossover(self, first: Individual, second: Individual, child: Individual) -> None:
        """The first parent's order in one window of time, the second's around it, and mutation."""
        random, inner, outer, keys = self.random, first.dates, second.dates, child.dates
        size = len(keys)
        one, other = inner[random.randrange(size)], inner[random.randrange(size)]
        begin, end, span = min(one, other), max(one, other), i64(1)
        for k in range(size):
            span = max(span, max(inner[k], outer[k]) + 1)
        for k in range(size):
            if inner[k] < begin:
                keys[k] = 2 * (outer[k] - span)
            else:
                keys[k] = 2 * (inner[k] if inner[k] <= end else outer[k] + span)
        if len(first.capacities):
            child.capacities = vec[i64](first.capacities)
        for operation in self.project.flexible:
            k = operation.index
            child.choices[k] = first.choices[k] if begin <= inner[k] <= end else second.choices[k]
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

    def _note_modes(self, individual: Individual) -> None:
        for operation in self.project.flexible:
            individual.choices[operation.index] = operation.choice

    def _forwards(self, dates: vec[i64]) -> float:
        generator = self.generator
        for k in range(len(dates)):
            generator.floors[k] = 0
        generator.run(True)
        for operation in self.operations:
            dates[operation.index] = generator.ends[operation.index] - operation.duration
        return self.project.score(dates) + BREACH * float(generator.breaches)

    def _turn(self, forward: bool) -> None:
        """Order the operations for the other direction: the last to end comes first."""
        for k in range(len(self.keys)):
            self.keys[k] = -self.generator.ends[k]
        self.generator.reverse()
        self.generator.sort(self.keys, forward)

    def _vary_modes(self, individual: Individual, fresh: bool) -> None:
        """Change a few modes at random, leave some to the generator, and mend what they consume."""
        project, random, flexible = self.project, self.random, self.project.flexible
        gap = float(self.progress.value - self.progress.lower)
        self.generator.allowance = gap * random.random() ** 4 if self.progress.solutions else 0.0
        if fresh:
            for operation in flexible:
                individual.choices[operation.index] = self._cheap_mode(operation)
        project.choose(individual)
        share = random.random() if fresh else 2.0 / float(len(flexible))
        for operation in flexible:
            self.generator.undecided[operation.index] = 1 if random.random() < share else 0
        for _ in range(random.randrange(3)):
            self._try_mode(False)
        for _ in range(4 * len(flexible)):
            if project.overconsumption() == 0:
                break
            self._try_mode(True)

    def _cheap_mode(self, operation: Operation) -> i64:
        best = self.random.randrange(len(operation.modes))
        for choice in range(len(operation.modes)):
            if operation.modes[choice].fee < operation.modes[best].fee:
                best = choice
        return best

    def _try_mode(self, mending: bool) -> None:
        project, flexible = self.project, self.project.flexible
        operation = flexible[self.random.randrange(len(flexible))]
        old, excess = operation.choice, project.overconsumption()
        choice = self.random.randrange(len(operation.modes))
        self.progress.store.work += 20
        if (
            mending
            or float(operation.modes[choice].fee - operation.mode.fee) <= self.generator.allowance
        ):
            project.switch(operation, choice)
            if mending and project.overconsumption() > excess:
                project.switch(operation, old)
