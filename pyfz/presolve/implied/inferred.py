"""The redundant resources that `auto` adds for the model as a whole."""

from typing import Final

from pyfz.bounds.preemptive import find_weights
from pyfz.core.integers import LIMIT
from pyfz.presolve.implied.cliques import find_cliques
from pyfz.propagators.cumulative.redundant import Inferences, Inferred
from pyfz.propagators.cumulative.ttef import TimetableEdgeFinding
from pyfz.propagators.disjunctive.detectable import Detectable
from pyfz.propagators.disjunctive.edge_finding import MachineEdgeFinding
from pyfz.propagators.scheduling.resource import Resource, magnitude
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.throttle import Throttle
from pyfz.structure.overlaps import Overlaps
from pyfz.structure.reading import Structure

MAX_CLIQUES: Final = 8


def _resource(
    activities: Overlaps, uses: dict[int, int], capacity: int, throttle: Throttle
) -> list[Inferred]:
    """A machine if the capacity is 1; nothing if its energies could overflow."""
    store = throttle.store
    constant, starts, durations = store.constant, activities.starts, activities.durations
    tasks = [
        Task(starts[i], constant(durations[i]), constant(use), activities.presences[i])
        for i, use in uses.items()
    ]
    if magnitude(tasks, constant(capacity)) > LIMIT:
        return []
    timetable = Timetable("inferred", Resource(store, tasks, constant(capacity)))
    if capacity > 1:
        return [Inferred(timetable, [TimetableEdgeFinding(timetable)], throttle)]
    return [Inferred(timetable, [MachineEdgeFinding(timetable), Detectable(timetable)], throttle)]


def post_inferred(structure: Structure) -> dict[str, int]:
    """Post what the cumulatives left to `auto` imply, and return statistics on it."""
    store, timetables = structure.store, [each.timetable for each in structure.facts.hard]
    if not any(each.family == "cumulative" and each.automatic for each in timetables):
        return {}
    activities = Overlaps(structure)
    if len(activities.starts) < 3:
        return {}
    cliques = find_cliques(activities, MAX_CLIQUES)
    machines: list[Inferred] = []
    for clique in cliques:
        throttle = Throttle(store, 8, 0.1, sharers=len(cliques))
        machines += _resource(activities, dict.fromkeys(clique, 1), 1, throttle)
    lengths = [sum([activities.durations[i] for i in clique]) for clique in cliques]
    found = find_weights(store, activities, max([activities.span(), *lengths]))
    weighed: list[Inferred] = []
    if found is not None:
        uses = {i: use for i, use in enumerate(found[0]) if use}
        weighed = _resource(activities, uses, found[1], Throttle(store, 16, 0.3))
    if machines or weighed:
        store.post(Inferences(machines + weighed))
    return {"inferredDisjunctives": len(machines), "inferredCumulatives": len(weighed)}
