"""The redundant resources that `auto` adds for the model as a whole."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.queue import QUADRATIC
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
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
from pyfz.search.tune import T

MAX_CLIQUES: Final = 8


@final
class Inferred(Follower):
    """A redundant resource with its rules, all under one throttle, so that it can sleep whole."""

    def __init__(
        self, name: str, timetable: Timetable, rules: list[Rule], throttle: Throttle
    ) -> None:
        super().__init__(name, timetable, QUADRATIC)
        self.timetable = timetable
        self.rules = vec[Rule](rules)
        self.throttle = throttle

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(variable, BOUNDS) for variable in self.variables]

    def estimate(self) -> i64:
        return 100 * len(self.variables)

    def apply(self) -> bool:
        if not self.timetable.propagate():
            return False
        for rule in self.rules:
            if not rule.apply():
                return False
        return True


def _post(
    name: str,
    activities: Activities,
    uses: dict[int, int],
    capacity: int,
    builders: list[Callable[[Timetable], Rule]],
    throttle: Throttle,
) -> bool:
    store = throttle.store
    constant, starts, durations = store.constant, activities.starts, activities.durations
    tasks = [
        Task(starts[i], constant(durations[i]), constant(use), constant(1))
        for i, use in uses.items()
    ]
    if magnitude(tasks, constant(capacity)) > LIMIT:
        return False
    timetable = Timetable(name, Resource(store, tasks, constant(capacity)))
    rules = [build(timetable) for build in builders]
    for propagator in [timetable, *rules]:
        propagator.store = store
    store.post(Inferred(name, timetable, rules, throttle))
    return True


def post_inferred(store: Store) -> dict[str, int]:
    """Post what the cumulatives left to `auto` imply, and return statistics on it."""
    timetables = [
        each for each in store.propagators if isinstance(each, Timetable) and not each.implied
    ]
    if not any(each.automatic and each.resource.capacity.max > 1 for each in timetables):
        return {}
    activities = Activities(store, [each.resource for each in timetables])
    if len(activities.starts) < 3:
        return {}
    cliques = find_cliques(activities, int(T("cliques", MAX_CLIQUES)))
    machines = 0
    for clique in cliques:
        throttle = Throttle(store, T("cf", 8), T("cp", 1), sharers=len(cliques))
        uses = dict.fromkeys(clique, 1)
        rules: list[Callable[[Timetable], Rule]] = [MachineEdgeFinding, Detectable]
        machines += _post("inferredDisjunctive", activities, uses, 1, rules, throttle)
    starts, durations = activities.starts, activities.durations
    span = max([int(x.min) + durations[i] for i, x in enumerate(starts)]) - min(
        [int(x.min) for x in starts]
    )
    longest = max([sum([durations[i] for i in clique]) for clique in cliques], default=0)
    found = find_weights(store, activities, max(span, longest)) if T("weights", 1) else None
    cumulatives = 0
    if found is not None:
        uses = {i: use for i, use in enumerate(found[0]) if use}
        cumulatives += _post(
            "inferredCumulative",
            activities,
            uses,
            found[1],
            [TimetableEdgeFinding],
            Throttle(store, T("wf", 16), T("wp", 2)),
        )
    return {"inferredDisjunctives": machines, "inferredCumulatives": cumulatives}
