"""The scheduling problem that search can see in a store."""

from typing import Final, final

from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.extremum import Extremum
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.soft.sweep import Sweep

MAX_CHECKED_TASKS: Final = 2000


@final
class Schedule:
    """The model's own resources, and the least duration of each start on them."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.soft = [each.soft for each in store.propagators if isinstance(each, Sweep)]
        self.resources: list[Resource] = [
            each.resource
            for each in store.propagators
            if isinstance(each, Timetable) and not each.implied
        ] + [each.resource for each in self.soft if each.resource.given]
        self._is_project: bool | None = None
        self.durations: dict[IntVar, int] = {}
        for resource in self.resources:
            for task in resource.given:
                duration = int(task.duration.min)
                self.durations[task.start] = max(self.durations.get(task.start, 0), duration)

    def is_project(self) -> bool:
        """Whether the tasks have a fixed shape, and one that leads to another ends before it."""
        if self._is_project is None:
            self._is_project = (
                0 < len(self.durations) <= MAX_CHECKED_TASKS
                and all(self._is_rigid(resource) for resource in self.resources)
                and all(self._ends_before_successors(start) for start in self.durations)
            )
        return self._is_project

    def is_regular(self) -> bool:
        """Whether every solution can be turned into one, no worse, where no task can start earlier.

        That needs a project of nothing but precedences, maxima and hard resources.
        """
        propagators = self.store.propagators
        return (
            all(each.implied or self._allows_shifts(each) for each in propagators)
            and self.is_project()
        )

    def _allows_shifts(self, propagator: Propagator) -> bool:
        if all(variable.is_fixed() for variable in propagator.variables):
            return True
        if isinstance(propagator, Extremum):
            # With everything as early as it can be, some item is then sure to reach the result.
            result, items = propagator.result, set(propagator.items)
            return (
                propagator.sign > 0
                and result not in self.durations
                and any(item.min == result.min for item in items)
                and all(arc.other in items and arc.lag <= 0 for arc in result.predecessors)
                and all(len(variable.gaps) == 0 for variable in propagator.variables)
            )
        return isinstance(propagator, Timetable)

    def _is_rigid(self, resource: Resource) -> bool:
        tasks = resource.given
        return (
            resource.capacity.is_fixed()
            and len({task.start for task in tasks}) == len(tasks)
            and all(task.rigid and task.use.min <= resource.capacity.max for task in tasks)
            and all(task.duration.min == self.durations[task.start] for task in tasks)
        )

    def _ends_before_successors(self, start: IntVar) -> bool:
        return all(
            other is start or other not in self.durations or lag >= self.durations[start]
            for other, lag in longest_lags(self.store, start).items()
        )
