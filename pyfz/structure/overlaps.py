"""What the model's resources and precedences, taken together, say about which tasks can overlap."""

from typing import Final, final

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.structure.reading import Structure

MAX_ACTIVITIES: Final = 400


@final
class Overlaps:
    """An activity is here a start with a least duration and a presence, on some hard resources.

    Sets of activities are bit masks. Beyond `MAX_ACTIVITIES`, the longest are kept.
    """

    def __init__(self, structure: Structure) -> None:
        store, resources = structure.store, structure.facts.hard
        loads: dict[tuple[IntVar, int, IntVar], list[int]] = {}
        for activity in structure.activities:
            for k, task in activity.tasks:
                if k < len(resources) and task.duration.min and task.use.min:
                    presence = store.constant(1) if task.presence.min else task.presence
                    key = activity.start, int(task.duration.min), presence
                    loads.setdefault(key, [0] * len(resources))[k] += int(task.use.min)
        keys = sorted(loads, key=lambda key: -key[1])[:MAX_ACTIVITIES]
        self.starts = [key[0] for key in keys]
        self.durations = [key[1] for key in keys]
        self.presences = [key[2] for key in keys]
        self.uses = [loads[key] for key in keys]
        self.capacities = [int(resource.capacity.max) for resource in resources]
        self.clashes = [0] * len(keys)  # too much for some resource together
        self.ordered = [0] * len(keys)  # one ends before the other starts
        for k, capacity in enumerate(self.capacities):
            users = [i for i in range(len(keys)) if self.uses[i][k]]
            store.spend(len(users) * len(users))
            for i in users:
                room = capacity - self.uses[i][k]
                self.clashes[i] |= sum([1 << j for j in users if self.uses[j][k] > room and j != i])
        for i, start in enumerate(self.starts):
            lags = longest_lags(store, start)
            for j, other in enumerate(self.starts):
                if lags.get(other, 0) >= self.durations[i]:
                    self.ordered[i] |= 1 << j
                    self.ordered[j] |= 1 << i

    def apart(self, i: int) -> int:
        """The activities that never overlap activity `i`."""
        return self.clashes[i] | self.ordered[i]

    def span(self) -> int:
        """From the first start to the last end, with everything as early as it can be."""
        ends = [int(start.min) + self.durations[i] for i, start in enumerate(self.starts)]
        return max(ends) - min([int(start.min) for start in self.starts])

    def members(self, mask: int) -> list[int]:
        return [i for i, digit in enumerate(bin(mask)[:1:-1]) if digit == "1"]
