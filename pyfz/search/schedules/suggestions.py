"""Between a heuristic's schedules and the store's solutions."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.search.completion import Completion
from pyfz.search.plan import SearchPlan
from pyfz.search.schedules.dominance import without_dominated_modes
from pyfz.search.schedules.operations import Individual


@final
class Suggestions:
    """The heuristics for schedules work on `data`, and this binds it to the store."""

    def __init__(self, plan: SearchPlan) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.store = plan.progress.store
        self.data = without_dominated_modes(plan.data, self.store)
        self.completion = Completion(plan)

    def recall(self, individual: Individual) -> None:
        """Fill in the starts and modes of the best solution. A mode that `data` lacks stays."""
        best, data = self.progress.best, self.data
        for k, own in enumerate(self.plan.structure.activities):
            individual.dates[k] = best[own.start.index] - data.origin
            for choice, mode in enumerate(data.activities[k].modes):
                if all(
                    best[x.index] == value for x, value in own.modes[mode.number].settings.items()
                ):
                    individual.choices[k] = choice

    def capacities(self) -> list[int]:
        """Of each resource: what the best solution has bought, or else the most."""
        found = [each.capacity for each in self.data.resources]
        if self.progress.solutions:
            for k, hard in enumerate(self.plan.structure.facts.hard):
                found[k] = self.progress.best[hard.capacity.index]
        return found

    def submit(self, individual: Individual) -> int:
        """Returns the objective of the schedule, or REFUSED. The store must be at its root."""
        activities, data = self.plan.structure.activities, self.data
        starts = [int(date) + data.origin for date in individual.dates]
        wanted: list[tuple[IntVar, int]] = []
        for k in sorted(range(len(starts)), key=starts.__getitem__):
            mode = activities[k].modes[data.activities[k].modes[individual.choices[k]].number]
            wanted += [*mode.settings.items(), (activities[k].start, starts[k])]
        return self.completion.submit(wanted)
