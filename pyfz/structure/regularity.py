"""Whether a schedule can always be shifted to the left, which lets set-times discard the others."""

from pyfz.core.variable import IntVar
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.structure.facts import Extreme, Fact, Hard
from pyfz.structure.reading import Structure

MOST_CHECKED_TASKS = 2000


def is_regular(structure: Structure) -> bool:
    """Whether every solution can be turned into one, no worse, where no task can start earlier.

    That needs nothing but precedences, maxima and hard resources, tasks of a fixed shape, and that
    a task which leads to another ends before that one starts.
    """
    facts, durations = structure.facts, structure.durations()
    loose = {lag.fact for lag in structure.lags.all if lag.premises or lag.extras}
    loose |= {lag.fact for lag in structure.lags.all if (lag.earlier | lag.later) & 1}
    named = all(not point.extras for point in structure.points.named.values())
    return (
        0 < len(durations) <= MOST_CHECKED_TASKS
        and named
        and all(fact.gone or _allows_shifts(structure, fact, loose) for fact in facts.all)
        and all(_is_rigid(each, durations) for each in facts.hard)
        and all(_ends_before_successors(structure, start, durations) for start in durations)
    )


def _allows_shifts(structure: Structure, fact: Fact, loose: set[Fact]) -> bool:
    if fact.is_settled():
        return True
    if isinstance(fact, Extreme):
        # With everything as early as it can be, some item is then sure to reach the result.
        result, items = fact.result, set(fact.items)
        return (
            fact.sign > 0
            and result not in structure.points.starts
            and any(item.min == result.min for item in items)
            and all(arc.other in items and arc.lag <= 0 for arc in result.predecessors)
            and all(len(variable.gaps) == 0 for variable in fact.variables)
        )
    if isinstance(fact, Hard):
        return True
    return fact in structure.points.names or (fact in structure.lags.exact and fact not in loose)


def _is_rigid(resource: Hard, durations: dict[IntVar, int]) -> bool:
    tasks = [task for task in resource.tasks if not task.start.is_fixed()]
    return (
        resource.capacity.is_fixed()
        and len({task.start for task in tasks}) == len(tasks)
        and all(task.rigid and task.use.min <= resource.capacity.max for task in resource.tasks)
        and all(task.duration.min == durations.get(task.start) for task in tasks)
    )


def _ends_before_successors(
    structure: Structure, start: IntVar, durations: dict[IntVar, int]
) -> bool:
    return all(
        other is start or other not in durations or lag >= durations[start]
        for other, lag in longest_lags(structure.store, start).items()
    )
