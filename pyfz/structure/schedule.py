"""`ScheduleData`: all that was understood of a model, as frozen plain data.

It holds no variable and no propagator: `Structure.activities` binds its indices to the store.
Heuristics may rely on all of it, since the store checks what they suggest. A proof must mind that
an activity which is not `exact` has more modes than are listed.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import Ranges
from pyfz.propagators.scheduling.order import count_up_to

NEVER: Final = -(1 << 70)
"""The length of a lag that does not apply."""

# How a cost grows with its date.
LINEAR: Final = 0
SQUARED: Final = 1
STEP: Final = 2  # by its weight, as soon as the date is above the floor

ByMode = tuple[int, ...]
"""A number for each of an activity's modes."""


@final
class Use:
    """A mode takes `amount` of a resource, for `length` dates from its start."""

    def __init__(self, resource: i64, length: i64, amount: i64, task: i64) -> None:
        self.resource: Final = resource
        self.length: Final = length
        self.amount: Final = amount
        self.task: Final = task  # its place among the activity's tasks in the store


@final
class Mode:
    """One way to do an activity. It starts within `release..deadline`, and costs a `fee`."""

    def __init__(
        self,
        index: i64,
        release: i64,
        deadline: i64,
        uses: tuple[Use, ...],
        fee: int,
        consumption: tuple[int, ...],
    ) -> None:
        self.index: Final = index  # its place among the activity's modes in the store
        self.release: Final = release
        self.deadline: Final = deadline
        self.duration: Final[i64] = max([use.length for use in uses], default=0)
        self.uses: Final = uses
        self.fee: Final = fee
        self.consumption: Final = consumption  # of each non-renewable resource


@final
class Activity:
    """It runs in one of its `modes`, from one of its `starts`.

    Unless it is `exact`, other modes exist, and only `loosest` is sure to ask no more than they do.
    If it is `entangled`, something that was not read depends on its mode.
    """

    def __init__(
        self, starts: Ranges, modes: tuple[Mode, ...], loosest: Mode, exact: bool, entangled: bool
    ) -> None:
        self.starts: Final = tuple(starts)
        self.modes: Final = modes
        self.loosest: Final = loosest
        self.exact: Final = exact
        self.entangled: Final = entangled
        self._edges: Final = vec[i64]([date for low, high in starts for date in (low, high + 1)])

    def next_start(self, date: i64) -> i64:
        """The first of its starts from `date` on, or `date` itself if there is none."""
        passed = count_up_to(self._edges, len(self._edges), date)
        return date if passed & 1 or passed == len(self._edges) else self._edges[passed]


@final
class Precedence:
    """`after` starts at least `leaving[mode of before] + arriving[its own mode]` after `before`.

    A negative lag is a maximal distance. `sure` holds even in the modes that are not listed.
    """

    def __init__(
        self, before: int, after: int, leaving: ByMode, arriving: ByMode, sure: int = NEVER
    ) -> None:
        self.before: Final = before
        self.after: Final = after
        self.leaving: Final = leaving
        self.arriving: Final = arriving
        self.sure: Final = sure

    def shortest(self) -> int:
        return min(self.leaving) + min(self.arriving)

    def longest(self) -> int:
        return max(self.leaving) + max(self.arriving)


@final
class Piece:
    """`sign * start + offsets[mode]`, for one activity. No mode, listed or not, is below `sure`."""

    def __init__(self, activity: i64, sign: i64, offsets: ByMode, sure: int) -> None:
        self.activity: Final = activity
        self.sign: Final = sign
        self.offsets: Final = offsets
        self.sure: Final = sure


@final
class Cost:
    """A price on a date, which is the greatest of `floor` and the pieces. `weight` is positive.

    A makespan has a piece for each last task. A tardiness has one piece and a floor of 0, an
    earliness the same with a negative sign, and a distance from a due date has both.
    """

    def __init__(self, weight: int, growth: i64, floor: int, pieces: tuple[Piece, ...]) -> None:
        self.weight: Final = weight
        self.growth: Final = growth
        self.floor: Final = floor
        self.pieces: Final = pieces

    def at(self, date: int) -> int:
        date = max(date, self.floor)
        if self.growth == STEP:
            return self.weight if date > self.floor else 0
        return self.weight * (date * date if self.growth == SQUARED else date)


@final
class Tariff:
    """One overload, measured on the load above `limits[k]` within `[dates[k], dates[k + 1])`.

    It counts as at least `low`, may be at most `high`, and costs `linear * x + squared * x * x`.
    A hard capacity is a peak over a limit of 0, at all dates, whose bounds are the capacity's.
    """

    def __init__(
        self,
        dates: tuple[int, ...],
        limits: tuple[int, ...],
        measure: i64,
        bounds: tuple[int, int],
        linear: int,
        squared: int = 0,
    ) -> None:
        self.dates: Final = dates
        self.limits: Final = limits
        self.measure: Final = measure
        self.low: Final = bounds[0]
        self.high: Final = bounds[1]
        self.linear: Final = linear
        self.squared: Final = squared


@final
class Meter:
    """Tariffs in order of date and without overlap. The `largest` overload has a further price."""

    def __init__(self, tariffs: tuple[Tariff, ...], largest: int = 0) -> None:
        self.tariffs: Final = tariffs
        self.largest: Final = largest


@final
class Resource:
    """A renewable resource. With a `price`, a schedule buys a capacity within `least..capacity`.

    The meters say what its load costs and how high it may go: a soft resource has one for its
    periods, and any resource has one for its capacity if that has a price or can bind.
    """

    def __init__(
        self, least: int, capacity: int, price: int, is_soft: bool, meters: tuple[Meter, ...]
    ) -> None:
        self.least: Final = least
        self.capacity: Final = capacity
        self.price: Final = price
        self.is_soft: Final = is_soft
        self.meters: Final = meters


@final
class ScheduleData:
    """Its dates count from the model's date `origin`, so that no start is negative.

    The objective is at least `constant`, the costs, the modes' fees and the meters together.
    """

    def __init__(
        self,
        origin: int,
        step: int,
        activities: tuple[Activity, ...],
        precedences: tuple[Precedence, ...],
        disjunctions: tuple[tuple[Precedence, Precedence], ...],
        resources: tuple[Resource, ...],
        nonrenewables: tuple[int, ...],
        costs: tuple[Cost, ...],
        constant: int,
        unread: int,
    ) -> None:
        self.origin: Final = origin
        self.step: Final = step  # of a grid that suits the dates; a best schedule may leave it
        self.activities: Final = activities
        self.precedences: Final = precedences
        self.disjunctions: Final = disjunctions  # one of each pair holds: a machine with setups
        self.resources: Final = resources  # the hard ones first
        self.nonrenewables: Final = nonrenewables  # the most that the modes may consume of each
        self.costs: Final = costs
        self.constant: Final = constant
        self.unread: Final = unread  # how many side constraints and terms of the objective it lacks

    def all_precedences(self) -> list[Precedence]:
        """With both sides of each disjunction."""
        return [*self.precedences, *[each for pair in self.disjunctions for each in pair]]
