"""Posting `soft_cumulative` with a choice of rules."""

from typing import Final

from librt.vecs import vec

from pyfz.core.integers import require_fits
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.propagators.general.condition import post_reified
from pyfz.propagators.general.extremum import post_extremum
from pyfz.propagators.general.linear import AT_MOST, EQUAL, linear, post_linear
from pyfz.propagators.rules import Choice, Family, Reward, Throttles, statistic_name
from pyfz.propagators.scheduling.resource import Resource
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.cheapest import Cheapest
from pyfz.propagators.soft.edge_finding import SoftEdgeFinding
from pyfz.propagators.soft.energetic import SoftEnergetic
from pyfz.propagators.soft.envelope import Envelope
from pyfz.propagators.soft.horizon import Horizon
from pyfz.propagators.soft.objective import ObjectiveEnergy
from pyfz.propagators.soft.plateaus import PEAK, SQUARES
from pyfz.propagators.soft.resource import SoftResource
from pyfz.propagators.soft.sweep import Sweep
from pyfz.propagators.soft.theta_edge_finding import SoftThetaEdgeFinding
from pyfz.propagators.throttle import Follower

SOFT_CUMULATIVE: Final = Family(
    "soft-cumulative",
    "sweep",
    {
        "horizon": Horizon,
        "cheapest": Cheapest,
        "edge-finding": SoftEdgeFinding,
        "theta-edge-finding": SoftThetaEdgeFinding,
        "objective": ObjectiveEnergy,
        "envelope": Envelope,
        "energetic": SoftEnergetic,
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
    measure: int,
    prices: list[int] | None,
) -> SoftResource:
    """Bound the costs and tie the total to them. The tasks must be held within the horizon.

    With no `prices`, the total is the largest cost.
    """
    tasks = [task for task in tasks if task.may_load()]
    capacity = min(capacity, max([*limits, sum([int(task.use.max) for task in tasks])]))
    reach = max(abs(boundaries[0]), abs(boundaries[-1]))
    energy = 64 * (reach + 1) * (capacity + 1)
    require_fits(energy, "the energy on this resource (boundary times r)")
    squares = energy * (capacity + 1 if measure == SQUARES else 1)
    require_fits(squares, "the sum of the squares (boundary times r times r)")
    require_fits(squares * max(prices or [1]), "the total (price times the costs)")
    for j, cost in enumerate(costs):
        length = 1 if measure == PEAK else boundaries[j + 1] - boundaries[j]
        height = (capacity - limits[j]) ** (2 if measure == SQUARES else 1)
        store.require(cost.set_min(0) and cost.set_max(height * length))
    weights = prices or [1] * len(costs)
    most = sum([weights[j] * int(cost.max) for j, cost in enumerate(costs)])
    store.require(total.set_min(0) and total.set_max(most))
    if prices is not None or len(costs) == 1:
        post_linear(store, [-1, *weights], [total, *costs], EQUAL, 0)
    else:
        post_extremum(store, total, costs, 1)
    resource = Resource(store, tasks, store.constant(capacity))
    return SoftResource(resource, boundaries, limits, costs, total, measure, prices)


def post_soft_cumulative(soft: SoftResource, choice: Choice, throttles: Throttles) -> Sweep:
    """Post the sweep, and the chosen rules to follow it."""
    store, family = soft.resource.store, SOFT_CUMULATIVE
    sweep = Sweep(statistic_name(family.name, family.always), soft)
    store.post(sweep)
    sweep.followers = vec[Follower](family.post(store, sweep, choice, throttles))
    return sweep
