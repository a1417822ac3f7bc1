"""`ScheduleData`: all that was understood of a model, as frozen plain data.

It holds no variable and no propagator: `Structure.activities` binds its indices to the store.
Heuristics may rely on all of it, since the store checks what they suggest. A proof must mind that
an activity which is not `exact` has more modes than are listed, and that such a meter or reservoir
may not hold. Nor may it use the lags of a sequence, which are measured on a sample.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

from pyfz.propagators.soft.plateaus import PEAK

NEVER: Final = -(1 << 70)  # the length of a lag that does not apply
EVER: Final = 1 << 70  # later than any date

# How a cost grows with its date.
LINEAR: Final = 0
SQUARED: Final = 1
STEP: Final = 2  # by its weight, as soon as the date is above the floor

ByMode = tuple[int, ...]  # a number for each of an activity's modes
Dates = tuple[tuple[int, int], ...]  # ranges, each with its first and its last date
Edges = Sequence[int]  # the same, packed: each range's first date, and the date after its last


def packed(dates: Iterable[tuple[int, int]]) -> Edges:
    """A calendar gives each of a thousand tasks hundreds of ranges, which tuples hold dearly."""
    return array("q", [x for low, high in dates for x in (low, high + 1)])


def unpacked(edges: Edges) -> Dates:
    return tuple([(edges[k], edges[k + 1] - 1) for k in range(0, len(edges), 2)])


class Use(NamedTuple):
    """A mode takes `amount` of a resource, for `length` dates from its start."""

    resource: int
    length: int
    amount: int
    task: int  # its place among the activity's tasks in the store, or below 0 if it has none


class Mode(NamedTuple):
    """One way to do an activity. It starts within `release..deadline`, and costs a `fee`."""

    number: int  # its place among the activity's modes in the store
    release: int
    deadline: int
    duration: int  # of its longest use
    uses: tuple[Use, ...]
    fee: int
    consumption: tuple[int, ...]  # of each non-renewable resource
    starts: Edges = ()  # if it has dates of its own: work that pauses is longer from some starts


class Activity(NamedTuple):
    starts: Dates  # at which it may start
    modes: tuple[Mode, ...]
    exact: bool  # it has no other modes
    loosest: Mode  # asks no more than any mode, listed or not
    entangled: bool  # something that was not read depends on its mode
    team: tuple[int, ...] = ()  # resources, such as people, of which it takes several by choice
    prices: tuple[tuple[int, ...], tuple[int, ...]] = (), ()  # starts, and its cost from each on


class Precedence(NamedTuple):
    """`after` starts at least `leaving[mode of before] + arriving[its own mode]` after `before`."""

    before: int
    after: int
    leaving: ByMode
    arriving: ByMode
    sure: int = NEVER  # a lag that holds even in the modes that are not listed

    def shortest(self) -> int:
        return min(self.leaving) + min(self.arriving)

    def longest(self) -> int:
        return max(self.leaving) + max(self.arriving)


class Piece(NamedTuple):
    """`sign * start + offsets[mode]`, for one activity."""

    activity: int
    sign: int
    offsets: ByMode
    sure: int  # no mode, listed or not, has a lower offset


class Cost(NamedTuple):
    """A price on a date, which is the greatest of `floor` and the pieces. `weight` is positive.

    A makespan has a piece for each last task. A tardiness has one piece and a floor of 0, an
    earliness the same with a negative sign, and a distance from a due date has both.
    """

    weight: int
    growth: int
    floor: int
    pieces: tuple[Piece, ...]

    def at(self, date: int) -> int:
        date = max(date, self.floor)
        if self.growth == STEP:
            return self.weight if date > self.floor else 0
        return self.weight * (date * date if self.growth == SQUARED else date)


class Tariff(NamedTuple):
    """One overload, measured on the load above `limits[k]` within `[dates[k], dates[k + 1])`.

    It counts as at least `low`, may be at most `high`, and costs `linear * x + squared * x * x`.
    A hard capacity is a peak over a limit of 0, at all dates, whose bounds are the capacity's.
    """

    dates: tuple[int, ...]
    limits: tuple[int, ...]
    measure: int
    low: int
    high: int
    linear: int
    squared: int = 0


class Meter(NamedTuple):
    tariffs: tuple[Tariff, ...]  # in order of date, and without overlap
    largest: int = 0  # a further price, on the largest of their overloads
    exact: bool = True  # else it is a guess, from a limit that the model states at some moments


class Resource(NamedTuple):
    """A renewable resource. With a `price`, a schedule buys a capacity within `least..capacity`."""

    least: int
    capacity: int
    price: int
    meters: tuple[Meter, ...]  # of its periods if it is soft, and of a capacity that costs or binds


class Purchase(NamedTuple):
    """Capacity that is bought for some periods, such as the people on a shift.

    A cover is a resource, a first date and the date after the last. There each unit that is bought
    raises the limits of the resource's first meter by one.
    """

    least: int
    most: int
    price: int
    covers: tuple[tuple[int, int, int], ...]


class Change(NamedTuple):
    """A level changes by `amount` for ever, `offsets[mode]` after an activity starts."""

    activity: int
    offsets: ByMode
    amount: int


class Reservoir(NamedTuple):
    """At every date, the changes so far add up to something within `least..most`."""

    changes: tuple[Change, ...]
    least: int
    most: int
    exact: bool = True  # else it is a guess, from a limit that the model states at some moments


class Sequencing(NamedTuple):
    """Each of the activities runs on one of so many identical machines.

    If the `j`th directly follows the `i`th, it starts at least `lags[i][j]` after that one starts,
    and that costs `prices[i][j]`, if there are prices.
    """

    activities: tuple[int, ...]
    machines: int
    lags: tuple[tuple[int, ...], ...]
    prices: tuple[tuple[int, ...], ...]


class Seat(NamedTuple):
    """A task on a machine with setups. It is there in the modes with a use of that `task`."""

    activity: int
    task: int
    kind: int


class Setups(NamedTuple):
    """If a task directly follows another on the machine `resource`, it starts at least
    `times[a][b]` after that one ends and costs `prices[a][b]`, where `a` and `b` are their kinds.
    """

    resource: int
    seats: tuple[Seat, ...]
    times: tuple[tuple[int, ...], ...]
    prices: tuple[tuple[int, ...], ...]


def ceiling(least: int, most: int, price: int) -> Tariff:
    """A capacity at all dates."""
    return Tariff((-EVER, EVER), (0,), PEAK, least, most, price)


class ScheduleData(NamedTuple):
    """The objective is at least `constant`, and all the costs, fees and prices, together."""

    origin: int  # the model's date from which these count, so that no start is negative
    step: int  # of a grid that suits the dates; a best schedule may have to leave it
    activities: tuple[Activity, ...]
    precedences: tuple[Precedence, ...]  # one with a negative lag is a maximal distance
    disjunctions: tuple[tuple[Precedence, Precedence], ...]  # one of each pair holds: setup times
    resources: tuple[Resource, ...]  # the hard ones first
    nonrenewables: tuple[int, ...]  # the most that the modes may consume of each
    costs: tuple[Cost, ...]
    constant: int
    unread: int  # how many side constraints and terms of the objective the first readers left
    phases: tuple[tuple[int, ...], ...] = ()  # activities that exact lags tie into one task
    reservoirs: tuple[Reservoir, ...] = ()
    sequences: tuple[Sequencing, ...] = ()
    purchases: tuple[Purchase, ...] = ()
    setups: tuple[Setups, ...] = ()

    def is_regular(self) -> bool:
        """Whether nothing in it ever gains from a delay, or from a longer way round."""
        tariffs = [
            x for own in self.resources if not own.price for y in own.meters for x in y.tariffs
        ]
        return not (
            self.purchases
            or any(x.linear or x.squared for x in tariffs)
            or any(any(row) for each in self.sequences for row in each.prices)
            or any(any(row) for each in self.setups for row in each.prices)
            or any(x.sign < 0 for each in self.costs for x in each.pieces)
            or any(list(x.prices[1]) != sorted(x.prices[1]) for x in self.activities)
        )

    def is_flexible(self) -> bool:
        """Whether it is regular, with one priced date and a choice of modes, all listed."""
        return (
            [each.growth for each in self.costs] == [LINEAR]
            and self.is_regular()
            and all(each.exact for each in self.activities)
            and any(len(each.modes) > 1 for each in self.activities)
            and all(x.least >= 0 for x in self.resources)
        )

    def all_precedences(self) -> list[Precedence]:
        """With both sides of each disjunction."""
        return [*self.precedences, *[each for pair in self.disjunctions for each in pair]]
