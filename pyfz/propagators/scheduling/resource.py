"""A resource: its tasks, and the profile of their compulsory parts."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT, require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.profile import Profile
from pyfz.propagators.scheduling.task import UNFIT, Task


@final
class Resource:
    """The tasks' copied bounds and the profile always agree, whatever level they were read at.

    So nothing here is trailed: `refresh` brings both up to date by the differences it finds.
    """

    def __init__(self, store: Store, tasks: list[Task], capacity: IntVar) -> None:
        require_fits(magnitude(tasks, capacity), "the energy on this resource")
        self.store = store
        self.tasks = vec[Task](tasks)  # those not yet fixed come first
        self.given = tasks  # in the order of the model
        self.capacity = capacity
        self.open = store.reversible(len(tasks))
        self.profile = Profile(len(tasks))
        self.grown_from: i64 = LIMIT  # the profile has risen only within this window,
        self.grown_to: i64 = -LIMIT  # since `forget_growth`
        self.version: i64 = 0  # changes whenever a task's copied bounds do

    def variables(self) -> list[IntVar]:
        return [variable for task in self.given for variable in task.variables()] + [self.capacity]

    def refresh(self) -> None:
        tasks, count = self.tasks, self.open.value
        self.store.work += count
        for k in range(count - 1, -1, -1):
            task = tasks[k]
            if task.est != task.start.min or task.lst != task.start.max or not task.rigid:
                self.reload(task)
            if task.est == task.lst if task.rigid else task.is_fixed():
                task.fit_est = task.fit_lst = UNFIT  # nobody looks at it until it is open again
                count -= 1
                tasks[k], tasks[count] = tasks[count], task
        self.open.set(count)

    def reload(self, task: Task) -> None:
        """Copy one task's bounds, and move its compulsory part in the profile."""
        old_begin, old_end, old_height = task.lst, task.est + task.d, task.height
        task.est, task.lst = task.start.min, task.start.max
        if task.window is not None and task.presence.min < task.presence.max:
            task.est = min(max(task.est, task.window.low.value), task.lst)
            task.lst = max(min(task.lst, task.window.high.value), task.est)
        task.d, task.r = task.duration.min, task.use.min
        task.height = task.r * task.presence.min
        task.checked = False
        self.version += 1
        begin, end, height = task.lst, task.est + task.d, task.height
        if height == old_height and max(begin, old_begin) < min(end, old_end):
            self._move_edge(task, begin, old_begin)
            self._move_edge(task, old_end, end)
        else:
            if old_begin < old_end and old_height:
                self._add(task, old_begin, old_end, -old_height)
            if begin < end and height:
                self._add(task, begin, end, height)

    def forget_growth(self) -> None:
        self.grown_from, self.grown_to = LIMIT, -LIMIT

    def _move_edge(self, task: Task, left: i64, right: i64) -> None:
        """The part gains `[left, right)`, or loses `[right, left)`."""
        if left < right:
            self._add(task, left, right, task.height)
        elif right < left:
            self._add(task, right, left, -task.height)

    def _add(self, task: Task, begin: i64, end: i64, height: i64) -> None:
        task.first_segment = self.profile.add(begin, end, height, task.first_segment)
        self.store.spend(12 + ((self.profile.size - task.first_segment) >> 1))
        if height > 0:
            self.grown_from = min(self.grown_from, begin)
            self.grown_to = max(self.grown_to, end)


def magnitude(tasks: list[Task], capacity: IntVar) -> int:
    """A bound, with room to spare, on every energy and product that a rule computes."""
    reach = max([task.start.magnitude() for task in tasks], default=0)
    length = sum([task.duration.magnitude() for task in tasks])
    height = capacity.magnitude() + sum([task.use.magnitude() for task in tasks])
    return 16 * (reach + length + 1) * (height + 1)


def make_tasks(
    store: Store,
    starts: list[IntVar],
    durations: list[IntVar],
    uses: list[IntVar],
    presences: list[IntVar] | None = None,
) -> list[Task]:
    """Tasks from parallel arrays, all present unless `presences` is given."""
    if presences is None:
        presences = [store.constant(1)] * len(starts)
    for name, given in (("durations", durations), ("uses", uses), ("presences", presences)):
        if len(given) != len(starts):
            raise InputError(f"there are {len(starts)} starts but {len(given)} {name}")
        for variable in given:
            store.require(variable.set_min(0))
    return [Task(starts[k], durations[k], uses[k], presences[k]) for k in range(len(starts))]
