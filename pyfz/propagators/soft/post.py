"""Posting `soft_cumulative` with a choice of rules."""

from typing import Final

from librt.vecs import vec

from pyfz.core.integers import require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.condition import post_reified
from pyfz.propagators.extremum import post_extremum
from pyfz.propagators.linear import AT_MOST, EQUAL, linear, post_linear
from pyfz.propagators.rules import Choice, Family, Reward, Throttles, statistic_name
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.cheapest import Cheapest
from pyfz.propagators.soft.edge_finding import EdgeFinding
from pyfz.propagators.soft.energetic import Energetic
from pyfz.propagators.soft.envelope import Envelope
from pyfz.propagators.soft.horizon import Horizon
from pyfz.propagators.soft.objective import Objective
from pyfz.propagators.soft.resource import SoftResource
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.soft.theta_edge_finding import ThetaEdgeFinding
from pyfz.propagators.throttle import Follower

SOFT_CUMULATIVE: Final = Family(
    "soft-cumulative",
    "sweep",
    {
        "horizon": Horizon,
        "cheapest": Cheapest,
        "edge-finding": EdgeFinding,
        "theta-edge-finding": ThetaEdgeFinding,
        "objective": Objective,
        "envelope": Envelope,
        "energetic": Energetic,
    },
    auto={
        "horizon": None,
        "cheapest": Reward(16, 4),
        "envelope": Reward(8, 0),
        "energetic": Reward(8, 1),
    },
)


def confine_to_horizon(store: Store, tasks: list[Task], begin: int, end: int) -> None:
    """A task that is present lies within `[begin, end]`, even if it takes nothing."""
    for task in tasks:
        after = linear([-1], [task.start], AT_MOST, -begin)
        before = linear([1, 1], [task.start, task.duration], AT_MOST, end)
        for condition in (after, before):
            post_reified(store, condition, task.presence, half=True)


def soft_resource(
    store: Store,
    tasks: list[Task],
    capacity: int,
    boundaries: list[int],
    limits: list[int],
    costs: list[IntVar],
    total: IntVar,
    peak_measure: bool,
    summed: bool,
) -> SoftResource:
    """Bound the costs and tie the total to them. The tasks must be held within the horizon."""
    tasks = [task for task in tasks if task.may_load()]
    capacity = min(capacity, max([*limits, sum([int(task.use.max) for task in tasks])]))
    reach = max(abs(boundaries[0]), abs(boundaries[-1]))
    require_fits(64 * (reach + 1) * (capacity + 1), "the energy on this resource")
    for j, cost in enumerate(costs):
        length = 1 if peak_measure else boundaries[j + 1] - boundaries[j]
        store.require(cost.set_min(0) and cost.set_max((capacity - limits[j]) * length))
    store.require(total.set_min(0) and total.set_max(sum([int(cost.max) for cost in costs])))
    if summed or len(costs) == 1:
        post_linear(store, [-1] + [1] * len(costs), [total, *costs], EQUAL, 0)
    else:
        post_extremum(store, total, costs, 1)
    resource = Resource(store, tasks, store.constant(capacity))
    return SoftResource(resource, boundaries, limits, costs, total, peak_measure, summed)


def post_soft_cumulative(soft: SoftResource, choice: Choice, throttles: Throttles) -> Sweep:
    """Post the sweep, and the chosen rules to follow it."""
    store, family = soft.resource.store, SOFT_CUMULATIVE
    sweep = Sweep(statistic_name(family.name, family.always), soft)
    store.post(sweep)
    sweep.followers = vec[Follower](family.post(store, sweep, choice, throttles))
    return sweep
