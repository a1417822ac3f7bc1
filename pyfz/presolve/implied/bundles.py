"""Finding the tasks on one resource that share a start, or sit at a fixed offset."""

from pyfz.propagators.general.graph import components
from pyfz.propagators.scheduling.bundle import Bundle
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.binding import ActivityVars
from pyfz.structure.reading import Structure


def post_bundles(structure: Structure) -> None:
    """A cycle of lags that has no slack with everything at its earliest has none ever."""
    facts, activities = structure.facts, structure.activities
    tight: list[list[int]] = [[] for _ in activities]
    for each in structure.precedences:
        if each.sure == int(activities[each.after].start.min - activities[each.before].start.min):
            tight[each.before].append(each.after)
    groups: dict[tuple[int, int], list[tuple[ActivityVars, Task]]] = {}
    for activity, group in zip(activities, components(tight), strict=True):
        if not activity.start.is_fixed():
            for resource, task in activity.tasks:
                groups.setdefault((group, resource), []).append((activity, task))
    for (_, number), members in groups.items():
        if len(members) < 2:
            continue
        anchor = members[0][0].start
        tasks = [task for _, task in members]
        offsets = [int(activity.start.min - anchor.min) for activity, _ in members]
        if number < len(facts.hard):
            if facts.hard[number].timetable.automatic:
                hard = facts.hard[number].timetable.resource
                structure.store.post(Bundle(hard, None, anchor, tasks, offsets))
        elif (fact := facts.soft[number - len(facts.hard)]).automatic:
            structure.store.post(Bundle(fact.soft.resource, fact.soft, anchor, tasks, offsets))
