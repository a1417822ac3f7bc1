"""The dates that a plan is held to: due dates, deadlines and days off."""

from itertools import pairwise

from pyfz.core.integers import intersection, union
from pyfz.structure.facts import Paused
from pyfz.tools.plans.seats import Starts
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.tasks import Tasks


def due_dates(solved: Solved, starts: Starts, tasks: Tasks) -> dict[str, int]:
    """By task: the end after which the objective has a cost that rises with this task alone."""
    data, found = solved.data, dict[str, int]()
    by_start = {each.variable: each for each in tasks.all}
    for cost in data.costs:
        piece = cost.pieces[0]
        task = by_start.get(starts.of_activities[piece.activity])
        if task is not None and task.variable and len(cost.pieces) == 1 and piece.sign > 0:
            modes = data.activities[piece.activity].modes
            lengths = [mode.duration or task.length or 0 for mode in modes]
            dates = {data.origin + a - b for a, b in zip(lengths, piece.offsets, strict=True)}
            is_hinge = cost.floor >= 0 and set(piece.offsets) != {data.origin}  # not the start
            if is_hinge and len(dates) == 1 and min(dates) > 0:
                found[task.name] = min(min(dates), found.get(task.name, min(dates)))
    for name in tasks.homes():
        own = tasks.in_array(name)
        known = {k: found[task.name] for k, task in own.items() if task.name in found}
        column = solved.column_like(name, known) if 2 * len(known) > len(own) else None
        # MiniZinc drops the `max` of a task that is sure to be late, or sure not to be.
        found |= {
            task.name: x for k, task in own.items() if column and isinstance(x := column[k], int)
        }
    return found


def deadlines(solved: Solved, tasks: Tasks) -> dict[str, int]:
    """By task, where the latest ends that the domains allow are one of the model's arrays."""
    found: dict[str, int] = {}
    for name in tasks.homes():
        own = tasks.in_array(name)
        latest = {
            k: solved.structure.facts.declared(task.variable)[-1][1] + task.length
            for k, task in own.items()
            if task.variable in solved.variables and task.variable and task.length is not None
        }
        if len(set(latest.values())) > 1 and solved.column_like(name, latest):
            found |= {own[k].name: date for k, date in latest.items()}
    return found


def days_off(solved: Solved, tasks: Tasks) -> list[tuple[int, int]]:
    """The gaps in every calendar, or else in the starts of all tasks, if some work pauses."""
    facts = solved.structure.facts
    calendars = {x.calendar: None for x in facts.all if isinstance(x, Paused)}
    allowed = [each.stretches for each in calendars]
    if not allowed and any(mode.starts for each in solved.data.activities for mode in each.modes):
        allowed = [facts.declared(x.variable) for x in tasks.all if x.variable is not None]
    working = union([each for own in allowed for each in own])
    gaps = [(a + 1, b - 1) for (_, a), (b, _) in pairwise(working)]
    within = union([(own[0][0], own[-1][1]) for own in allowed if own])
    return [(first, last + 1) for first, last in intersection(gaps, within)]
