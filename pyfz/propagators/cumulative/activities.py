"""What the model's resources and precedences, taken together, say about which tasks can overlap."""

from typing import Final, final

from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.propagators.scheduling.resource import Resource

MAX_ACTIVITIES: Final = 400


@final
class Activities:
    """An activity is a start with a least duration, present for sure on some resources.

    Sets of activities are bit masks. Beyond `MAX_ACTIVITIES`, the longest are kept.
    """

    def __init__(self, store: Store, resources: list[Resource]) -> None:
        loads: dict[tuple[IntVar, int], list[int]] = {}
        for k, resource in enumerate(resources):
            for task in resource.given:
                if task.presence.min and task.duration.min and task.use.min:
                    key = task.start, int(task.duration.min)
                    if key not in loads:
                        loads[key] = [0] * len(resources)
                    loads[key][k] += int(task.use.min)
        keys = sorted(loads, key=lambda key: -key[1])[:MAX_ACTIVITIES]
        self.starts = [start for start, _ in keys]
        self.durations = [duration for _, duration in keys]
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
