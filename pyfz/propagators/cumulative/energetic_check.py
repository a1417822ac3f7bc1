"""The energetic checker."""

from typing import final

from mypy_extensions import i64

from pyfz.propagators.scheduling.energy import EnergySweep
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.timeline import Timeline
from pyfz.propagators.scheduling.timetable import Timetable


@final
class EnergeticCheck(Rule):
    """Fail if the tasks' least overlaps with any interval need more energy than it holds.

    Source: Derrien and Petit 2014, algorithm 1. Cost: O(n^2).
    """

    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        self.sweep = EnergySweep(self.tasks)

    def estimate(self) -> i64:
        return 4 * super().estimate()

    def filter(self, timeline: Timeline) -> bool:
        sweep, capacity = self.sweep, timeline.capacity
        ends, energies = sweep.ends, sweep.energies
        for i in range(sweep.prepare(timeline)):
            begin = sweep.begins[i]
            self.store.spend(3 * timeline.size)
            for k in range(sweep.run(begin)):
                if energies[k] > capacity * (ends[k] - begin):
                    return False
        return True
