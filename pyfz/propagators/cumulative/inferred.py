"""The redundant resources that `auto` adds for the model as a whole."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.queue import QUADRATIC
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS
from pyfz.propagators.cumulative.activities import Activities
from pyfz.propagators.cumulative.cliques import find_cliques
from pyfz.propagators.cumulative.ttef import TimetableEdgeFinding
from pyfz.propagators.cumulative.weights import find_weights
from pyfz.propagators.disjunctive.detectable import Detectable
from pyfz.propagators.disjunctive.edge_finding import MachineEdgeFinding
from pyfz.propagators.scheduling.resource import Resource, magnitude
from pyfz.propagators.scheduling.rule import Rule
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.scheduling.timetable import Timetable
from pyfz.propagators.throttle import Follower, Throttle

MAX_CLIQUES: Final = 8


@final
class Inferred(Follower):
    """A redundant resource with its rules, all under one throttle, so that it can sleep whole."""

    def __init__(self, timetable: Timetable, rules: list[Rule], throttle: Throttle) -> None:
        super().__init__(timetable.name, timetable, QUADRATIC)
        self.timetable = timetable
        self.rules = vec[Rule](rules)
        self.throttle = throttle
        for part in [self, timetable, *rules]:
            part.store = throttle.store

    def estimate(self) -> i64:
        return 100 * len(self.variables)

    def apply(self) -> bool:
        if not self.timetable.propagate():
            return False
        for rule in self.rules:
            if not rule.apply():
                return False
        return True


@final
class Inferences(Propagator):
    """All the redundant resources, woken as one: most of them are asleep most of the time."""

    def __init__(self, resources: list[Inferred]) -> None:
        variables = list(dict.fromkeys([x for each in resources for x in each.variables]))
        super().__init__("cumulativeInferred", variables, BOUNDS, QUADRATIC)
        self.resources = vec[Inferred](resources)
        self.implied = True
        self.cost = 8

    def propagate(self) -> bool:
        for resource in self.resources:
            if not resource.propagate():
                return False
        return True


def _resource(
    activities: Activities, uses: dict[int, int], capacity: int, throttle: Throttle
) -> list[Inferred]:
    """A machine if the capacity is 1; nothing if its energies could overflow."""
    store = throttle.store
    constant, starts, durations = store.constant, activities.starts, activities.durations
    tasks = [
        Task(starts[i], constant(durations[i]), constant(use), constant(1))
        for i, use in uses.items()
    ]
    if magnitude(tasks, constant(capacity)) > LIMIT:
        return []
    timetable = Timetable("inferred", Resource(store, tasks, constant(capacity)))
    if capacity > 1:
        return [Inferred(timetable, [TimetableEdgeFinding(timetable)], throttle)]
    return [Inferred(timetable, [MachineEdgeFinding(timetable), Detectable(timetable)], throttle)]


def post_inferred(store: Store) -> dict[str, int]:
    """Post what the cumulatives left to `auto` imply, and return statistics on it."""
    timetables = [
        each for each in store.propagators if isinstance(each, Timetable) and not each.implied
    ]
    if not any(each.family == "cumulative" and each.automatic for each in timetables):
        return {}
    activities = Activities(store, [each.resource for each in timetables])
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
