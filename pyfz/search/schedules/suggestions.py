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
        self.additions = plan.additions
        self.completion = Completion(plan)

    def recall(self, individual: Individual) -> None:
        """Fill in the starts and modes of the best solution. A mode that `data` lacks stays."""
        best, data = self.progress.best, self.data
        for k, own in enumerate(self.plan.structure.activities):
            individual.dates[k] = best[own.start.index] - data.origin
            numbers, number = [mode.number for mode in data.activities[k].modes], own.mode_in(best)
            if number in numbers:
                individual.choices[k] = numbers.index(number)
        if (found := self.additions) is not None and found.added:
            decided = found.graph.decided_by(best)
            for start in found.added:
                number, shift = found.starts[start]
                individual.dates[number] = decided.get(start, int(start.low)) + shift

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
        hints: list[tuple[IntVar, int]] = []  # a partial list of modes must not pin a task
        for k in sorted(range(len(activities)), key=starts.__getitem__):
            mode = activities[k].modes[data.activities[k].modes[individual.choices[k]].number]
            (wanted if activities[k].exact else hints).extend(mode.settings.items())
            wanted.append((activities[k].start, starts[k]))
        if (found := self.additions) is not None and found.added:
            dates = {x: int(individual.dates[found.starts[x][0]]) for x in found.added}
            wanted += found.graph.settings(
                {x: date - found.starts[x][1] for x, date in dates.items()}
            )
        return self.completion.submit(wanted, hints)
