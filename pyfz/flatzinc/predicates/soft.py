"""`soft_cumulative`, with the checks that its MiniZinc wrapper makes."""

from typing import Final

from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.flatzinc.predicates.table import FAMILIES, Context, predicate
from pyfz.propagators.scheduling.resource import make_tasks
from pyfz.propagators.scheduling.task import Task
from pyfz.propagators.soft.plateaus import AREA, MEASURES
from pyfz.propagators.soft.post import (
    SOFT_CUMULATIVE,
    confine_to_horizon,
    post_soft_cumulative,
    soft_resource,
)
from pyfz.propagators.soft.resource import SoftResource
from pyfz.structure.facts import Soft
from pyfz.structure.stated import StatedResource

FAMILIES[SOFT_CUMULATIVE.name] = SOFT_CUMULATIVE

AGGREGATES: Final = ("max", "sum")

Variables = list[IntVar]


@predicate(
    "fzn_soft_cumulative pyfz_soft_cumulative",
    "[vi] [vi] [vi] [vb] i [i] [i] [vi] vi string string",
)
def soft_cumulative(
    context: Context,
    s: Variables,
    d: Variables,
    r: Variables,
    present: Variables,
    capacity: int,
    boundary: list[int],
    limit: list[int],
    cost: Variables,
    total: IntVar,
    measure: str,
    aggregate: str,
) -> None:
    store, tasks = context.store, _checked_tasks(context, s, d, r, present)
    _check_periods(boundary, {"limit": len(limit), "cost": len(cost)})
    _check_limits(capacity, limit)
    _check_name("measure", measure, list(MEASURES))
    _check_name("aggregate", aggregate, list(AGGREGATES))
    confine_to_horizon(store, tasks, boundary[0], boundary[-1])
    prices = [1] * len(cost) if aggregate == "sum" else None
    soft = soft_resource(
        store, tasks, capacity, boundary, limit, cost, total, MEASURES[measure], prices
    )
    _post(context, soft, tasks, limit, soft.resource.capacity, True)


@predicate("fzn_soft_cumulative_priced", "[vi] [vi] [vi] [vb] [i] [i] [i] vi string")
def soft_cumulative_priced(
    context: Context,
    s: Variables,
    d: Variables,
    r: Variables,
    present: Variables,
    boundary: list[int],
    limit: list[int],
    price: list[int],
    total: IntVar,
    measure: str,
) -> None:
    """The periods' costs are variables of its own, under a capacity that no load can pass."""
    store, tasks = context.store, _checked_tasks(context, s, d, r, present)
    _check_periods(boundary, {"limit": len(limit), "price": len(price)})
    for name, numbers in (("limit", limit), ("price", price)):
        for j, number in enumerate(numbers, 1):
            if number < 0:
                raise InputError(f"{name} must not be negative, but its item {j} is {number}")
    _check_name("measure", measure, list(MEASURES))
    confine_to_horizon(store, tasks, boundary[0], boundary[-1])
    capacity = sum([int(use.max) for use in r])
    limits = [min(each, capacity) for each in limit]
    costs = [store.new_var(0, LIMIT) for _ in price]
    context.facts.domains.update({cost: [(0, LIMIT)] for cost in costs})
    soft = soft_resource(
        store, tasks, capacity, boundary, limits, costs, total, MEASURES[measure], price
    )
    _post(context, soft, tasks, limit, None, True)


@predicate("fzn_soft_cumulative_area pyfz_soft_cumulative_area", "[vi] [vi] [vi] [vb] i vi")
def soft_cumulative_area(
    context: Context,
    s: Variables,
    d: Variables,
    r: Variables,
    present: Variables,
    limit: int,
    area: IntVar,
) -> None:
    """One period that holds every task, and a capacity that they cannot pass."""
    tasks = _checked_tasks(context, s, d, r, present)
    if limit < 0:
        raise InputError(f"limit must not be negative, but is {limit}")
    begin = min([int(start.min) for start in s], default=0)
    end = max([begin + 1] + [int(task.start.max) + int(task.duration.max) for task in tasks])
    capacity = sum([int(use.max) for use in r])
    limits = [min(limit, capacity)]
    soft = soft_resource(
        context.store, tasks, capacity, [begin, end], limits, [area], area, AREA, [1]
    )
    _post(context, soft, tasks, [limit], None, False)


def _post(
    context: Context,
    soft: SoftResource,
    tasks: list[Task],
    limits: list[int],
    capacity: IntVar | None,
    confined: bool,
) -> None:
    context.facts.stated.append(StatedResource(context.facts.source, tasks, capacity, limits))
    choice = context.choice(SOFT_CUMULATIVE)
    post_soft_cumulative(soft, choice, context.throttles)
    context.facts.state(Soft(soft, tasks, confined, choice is None))


def _checked_tasks(
    context: Context, s: Variables, d: Variables, r: Variables, present: Variables
) -> list[Task]:
    for name, given in (("d (the durations)", d), ("r (the uses)", r), ("present", present)):
        if len(given) != len(s):
            raise InputError(f"{name} has length {len(given)}, but s has length {len(s)}")
        for i, item in enumerate(given, 1):
            if item.min < 0:
                raise InputError(f"{name} must not be negative, but its item {i} can be {item.min}")
    return make_tasks(context.store, s, d, r, present)


def _check_name(argument: str, name: str, names: list[str]) -> None:
    if name not in names:
        raise InputError(f"{argument} must be one of {', '.join(names)}, not '{name}'")


def _check_periods(boundary: list[int], lengths: dict[str, int]) -> None:
    periods = len(boundary) - 1
    if periods < 1:
        raise InputError(f"boundary needs at least two dates, but has {len(boundary)}")
    for j in range(periods):
        if boundary[j] >= boundary[j + 1]:
            raise InputError(f"boundary must increase, but {boundary[j + 1]} follows {boundary[j]}")
    for name, length in lengths.items():
        if length != periods:
            raise InputError(f"{name} has length {length}, but boundary makes {periods} periods")


def _check_limits(capacity: int, limit: list[int]) -> None:
    if capacity < 0:
        raise InputError(f"capacity must not be negative, but is {capacity}")
    for j, each in enumerate(limit, 1):
        if not 0 <= each <= capacity:
            raise InputError(
                f"limit must lie within 0 and the capacity {capacity}, but its item {j} is {each}"
            )
