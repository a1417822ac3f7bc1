"""The neighbourhood for overload costs."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.propagators.soft.resource import SoftResource
from pyfz.search.branching.brancher import Brancher
from pyfz.search.lns.loop import Neighbourhood
from pyfz.search.progress import Progress
from pyfz.structure.reading import Structure

SAMPLES: Final = 12


@final
class AroundOverload(Neighbourhood):
    """Frees the tasks that start near an overload, and near other dates that might take them.

    The rest keep their starts, since an overloaded schedule has no partial order that fits.
    """

    def __init__(
        self, progress: Progress, structure: Structure, brancher: Brancher, windows: i64
    ) -> None:
        super().__init__([brancher])
        self.store = progress.store
        self.random = progress.random
        self.soft = vec[SoftResource]([each.soft for each in structure.facts.soft if each.tasks])
        self.windows = windows
        self.starts = vec[i64]([start.index for start in structure.durations()])
        self.choices = {int(each.start.index): each.selectors() for each in structure.activities}
        self.freed = filled(len(self.starts))  # by position in `starts`

    def restrict(self, solution: vec[i64]) -> bool:
        starts, freed, count = self.starts, self.freed, len(self.starts)
        self.store.spend(insertion_sort(starts, solution, count))
        date, centre = self._overloaded_date(solution), i64(0)
        for k in range(count):
            freed[k] = 0
            if solution[starts[k]] < date:
                centre = k
        length = 2 + i64(self.share * float(count)) // self.windows
        for _ in range(self.windows):
            first = max(0, min(centre - self.random.randrange(length), count - length))
            for k in range(first, min(count, first + length)):
                freed[k] = 1
            centre = self.random.randrange(count)
        for k in range(count):
            if not freed[k]:
                for variable in [self.store.variables[starts[k]], *self.choices[starts[k]]]:
                    if not variable.fix(solution[variable.index]):
                        return False
        return True

    def _overloaded_date(self, solution: vec[i64]) -> i64:
        """The start of a random task, drawn again a few times until it is over the limit."""
        date: i64 = 0
        for _ in range(SAMPLES):
            soft = self.soft[self.random.randrange(len(self.soft))]
            tasks = soft.resource.given
            date = solution[tasks[self.random.randrange(len(tasks))].start.index]
            self.store.spend(2 * len(tasks))
            load: i64 = 0
            for task in tasks:
                if 0 <= date - solution[task.start.index] < solution[task.duration.index]:
                    load += solution[task.use.index] * solution[task.presence.index]
            period: i64 = 0
            while period + 1 < len(soft.limits) and soft.boundaries[period + 1] <= date:
                period += 1
            if load > soft.limits[period]:
                break
        return date
