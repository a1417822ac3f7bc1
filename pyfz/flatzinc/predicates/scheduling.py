"""`cumulative` and `disjunctive`."""

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import FAMILIES, Context, predicate
from pyfz.propagators.cumulative.post import CUMULATIVE, post_cumulative
from pyfz.propagators.disjunctive.post import DISJUNCTIVE, post_disjunctive
from pyfz.propagators.scheduling.resource import make_tasks
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.structure.facts import Fact, Hard
from pyfz.structure.stated import StatedResource

FAMILIES.update({family.name: family for family in (CUMULATIVE, DISJUNCTIVE)})

Variables = list[IntVar]


@predicate("pyfz_cumulative_opt", "[vi] [vi] [vi] [vb] vi")
def optional_cumulative(
    context: Context,
    starts: Variables,
    durations: Variables,
    uses: Variables,
    presences: Variables | None,
    capacity: IntVar,
) -> None:
    """Under `auto`, a use of 0 or 1 is a presence, and room for one at a time makes a machine."""
    store, choice = context.store, context.choice(CUMULATIVE)
    tasks = _tasks(context, starts, durations, uses, presences, capacity)
    if choice is None:
        tasks = [_with_presence(task, store.constant(1)) for task in tasks]
    loading = [task.use for task in tasks if task.may_load()]
    if choice is None and _is_machine(loading, capacity):
        one = store.constant(1)
        tasks = [Task(x.start, x.duration, one, x.presence) for x in tasks if x.may_load()]
        rules = context.choice(DISJUNCTIVE)
        machine = post_disjunctive(store, tasks, False, rules, context.throttles)
        if machine is not None and capacity.min > 1:
            machine.family = CUMULATIVE.name  # so that resources are inferred from it too
        _state(context, machine)
        return
    timetable = post_cumulative(store, tasks, capacity, choice, context.throttles)
    _state(context, timetable)
    if not capacity.is_fixed() and (
        timetable is None or timetable.resource.capacity is not capacity
    ):
        context.facts.state(Fact([capacity]))


def _tasks(
    context: Context,
    starts: Variables,
    durations: Variables,
    uses: Variables,
    presences: Variables | None,
    capacity: IntVar,
) -> list[Task]:
    """A duration or a use cannot be negative, even if its task is then dropped as idle."""
    tasks = make_tasks(context.store, starts, durations, uses, presences)
    for x in durations + uses:
        context.facts.confine(x, [(0, LIMIT)])
    context.facts.stated.append(StatedResource(context.facts.source, list(tasks), capacity, []))
    return tasks


def _with_presence(task: Task, one: IntVar) -> Task:
    if task.presence.min == 1 and task.use.min == 0 and task.use.max == 1:
        return Task(task.start, task.duration, one, task.use)
    return task


def _is_machine(uses: Variables, capacity: IntVar) -> bool:
    """Whether each task fits, and no two do."""
    if len(uses) < 2 or not capacity.is_fixed() or any(use.max > capacity.min for use in uses):
        return False
    lightest = sorted([int(use.min) for use in uses])
    return lightest[0] + lightest[1] > int(capacity.min)


def _state(context: Context, timetable: Timetable | None) -> None:
    context.facts.state(Fact([]) if timetable is None else Hard(timetable))


@predicate("fzn_cumulative", "[vi] [vi] [vi] vi")
def cumulative(
    context: Context, starts: Variables, durations: Variables, uses: Variables, capacity: IntVar
) -> None:
    optional_cumulative(context, starts, durations, uses, None, capacity)


@predicate("pyfz_disjunctive_opt", "[vi] [vi] [vb] b")
def post_machine(
    context: Context,
    starts: Variables,
    durations: Variables,
    presences: Variables | None,
    strict: bool,
) -> list[Task]:
    store, one = context.store, context.store.constant(1)
    tasks = _tasks(context, starts, durations, [one] * len(starts), presences, one)
    choice = context.choice(DISJUNCTIVE)
    _state(context, post_disjunctive(store, tasks, strict, choice, context.throttles))
    if strict and any(task.duration.min == 0 for task in tasks):
        context.facts.state(Fact([x for task in tasks for x in task.variables()]))
    return tasks


@predicate("fzn_disjunctive", "[vi] [vi]")
def disjunctive(context: Context, starts: Variables, durations: Variables) -> None:
    post_machine(context, starts, durations, None, False)


@predicate("fzn_disjunctive_strict", "[vi] [vi]")
def strict_disjunctive(context: Context, starts: Variables, durations: Variables) -> None:
    post_machine(context, starts, durations, None, True)
