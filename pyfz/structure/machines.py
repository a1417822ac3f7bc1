"""Machines that the model spells out pair by pair: the cliques of its orders."""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST, DIFFERENT
from pyfz.propagators.general.logic import Literal
from pyfz.propagators.scheduling.lags import longest_lags
from pyfz.structure.facts import Fact, Facts, Hard, Row
from pyfz.structure.lags import ZERO, Lag, Lags, node_of
from pyfz.structure.orders import Order

MOST_MACHINES: Final = 64  # that a variable can choose from
MOST_JOINED: Final = 300  # tasks that can choose one machine
MOST_SEATS: Final = 4  # for each task, on average, on all the machines that are found

Condition = tuple[IntVar, int]
"""A variable takes a value. The constant 1 taking 1 stands for no condition."""


@final
class Contender:
    """A start, and the condition on which it takes part. `rivals` has its lag to each other."""

    def __init__(self, start: IntVar, condition: Condition) -> None:
        self.start = start
        self.condition = condition
        self.rivals: dict[Contender, Lag] = {}
        self.orders: dict[Contender, Order] = {}


@final
class Seat:
    """A member on one machine. It lasts `length + extra`, which is no more than any of its lags."""

    def __init__(self, member: Contender, clique: list[Contender]) -> None:
        lags = [member.rivals[other] for other in clique if other is not member]
        extras = lags[0].extras
        alike = all(lag.extras == extras for lag in lags) and list(extras.values()) == [1]
        self.start = member.start
        self.condition = member.condition
        self.extra = next(iter(extras)) if alike else None
        self.length = min([lag.gap if alike else lag.least() for lag in lags])

    def covers(self, lag: Lag) -> bool:
        return lag.gap == self.length and (self.extra is not None or not lag.extras)

    def least(self) -> int:
        return self.length + (0 if self.extra is None else int(self.extra.min))


def read_contenders(facts: Facts, lags: Lags, orders: list[Order]) -> list[Contender]:
    """Marks the orders that one of the model's own resources covers, and leaves those out."""
    _mark_stated(facts, lags, orders)
    return _members(facts, lags, orders)


def read_machines(facts: Facts, members: list[Contender]) -> list[list[Seat]]:
    """Marks the orders that a machine covers."""
    machines: list[list[Seat]] = []
    covered: dict[Order, set[frozenset[Contender]]] = {}
    room = MOST_SEATS * len(members)
    for clique in sorted(_cliques(facts, members), key=len, reverse=True):
        seats = {member: Seat(member, clique) for member in clique}
        seats = {member: seat for member, seat in seats.items() if seat.least() > 0}
        if not 3 <= len(seats) <= room or not _fits(list(seats.values())):
            continue
        room -= len(seats)
        machines.append(list(seats.values()))
        for member, seat in seats.items():
            for other, order in member.orders.items():
                both = other in seats and seats[other].covers(other.rivals[member])
                if both and seat.covers(member.rivals[other]):
                    covered.setdefault(order, set()).add(frozenset([member, other]))
    for order, pairs in covered.items():
        order.covered = len(pairs) == len(order.cases)
    return machines


def _fits(seats: list[Seat]) -> bool:
    """Whether the rules can reckon with the machine's dates."""
    lengths = [abs(x.length) + (0 if x.extra is None else x.extra.magnitude()) for x in seats]
    reach = max([seat.start.magnitude() for seat in seats])
    return 32 * (reach + sum(lengths) + 1) * (len(seats) + 2) <= LIMIT


def _mark_stated(facts: Facts, lags: Lags, orders: list[Order]) -> None:
    if not (orders and facts.hard):
        return
    loads: dict[IntVar, dict[Hard, tuple[int, int]]] = {}
    for resource in facts.hard:
        for task in resource.tasks:
            if task.presence.min:
                loads.setdefault(task.start, {})[resource] = task.duration.min, task.use.min
    for order in orders:
        ahead, behind = order.ahead, order.behind
        second = loads.get(lags.variable(ahead.later), {})
        for resource, (length, use) in loads.get(lags.variable(ahead.earlier), {}).items():
            other_length, other_use = second.get(resource, (0, 0))
            clash = use + other_use > resource.capacity.max and min(length, other_length) > 0
            fixed = not (ahead.extras or behind.extras)
            if clash and fixed and ahead.gap <= length and behind.gap <= other_length:
                order.covered = True


def _members(facts: Facts, lags: Lags, every: list[Order]) -> list[Contender]:
    """The graph of the orders that hold always, or while each task meets a condition of its own."""
    always = facts.store.constant(1), 1
    orders = [order for order in every if order.ahead.earlier != ZERO and not order.covered]
    owners: dict[IntVar, list[int]] = {}  # the dates of all the orders that a variable decides on
    for order in every:
        _read_cases(facts, order)
    for order in orders:
        if order.cases:
            for variable, _ in order.cases[0]:
                dates = [order.ahead.earlier, order.ahead.later]
                owners[variable] = [x for x in owners.get(variable, dates) if x in dates]
    members: dict[tuple[int, Condition], Contender] = {}

    def member(date: int, condition: Condition) -> Contender:
        if (date, condition) not in members:
            members[date, condition] = Contender(lags.variable(date), condition)
        return members[date, condition]

    for order in orders:
        facts.store.spend(100 * len(order.cases))
        first, second = order.ahead.earlier, order.ahead.later
        for case in order.cases:
            one, other = [*case, always, always][:2]
            if owners.get(one[0]) == [second] or owners.get(other[0]) == [first]:
                one, other = other, one
            a, b = member(first, one), member(second, other)
            a.rivals[b], b.rivals[a] = order.ahead, order.behind
            a.orders[b] = b.orders[a] = order
    _join_ordered(facts, list(members.values()), [x for x in every if x.covered or not x.premises])
    return list(members.values())


def _join_ordered(facts: Facts, members: list[Contender], orders: list[Order]) -> None:
    """A model need not say that two tasks on one machine are apart, if they always are.

    They are rivals all the same, or a machine that tasks choose would fall into many small ones.
    """
    groups: dict[int, list[Contender]] = {}
    for member in members:
        if not member.condition[0].is_fixed() and not any(x.extras for x in member.rivals.values()):
            groups.setdefault(member.condition[1], []).append(member)
    groups = {value: own for value, own in groups.items() if len(own) <= MOST_JOINED}
    starts = {member.start for own in groups.values() for member in own}
    gaps = {
        (x.index, y.index): gap
        for x in starts
        for y, gap in longest_lags(facts.store, x).items()
        if gap > 0
    }
    gaps |= {(b, a): LIMIT for a, b in gaps if (b, a) not in gaps}
    for order in orders if starts else []:
        first, second = order.ahead.earlier >> 1, order.ahead.later >> 1
        gaps[first, second], gaps[second, first] = order.ahead.least(), order.behind.least()
    for own in groups.values():
        facts.store.spend(10 * len(own) * len(own))
        lengths = {x: min([lag.gap for lag in x.rivals.values()]) for x in own}
        for a in own:
            for b in own:
                key = a.start.index, b.start.index
                if (
                    b not in a.rivals
                    and gaps.get(key, 0) >= lengths[a] > 0
                    and gaps.get(key[::-1], 0) >= lengths[b] > 0
                ):
                    a.rivals[b] = Lag(
                        node_of(a.start), node_of(b.start), lengths[a], {}, [], Fact([])
                    )


def _read_cases(facts: Facts, order: Order) -> None:
    """Find the ways for all the premises to hold, each of at most two conditions."""
    escapes = [_escape(facts, premise) for premise in order.premises]
    rows = [row for row in escapes if row is not None]
    pair = _must_differ(rows) if len(rows) == len(escapes) else []
    if pair and min([x.size() for x in pair]) <= MOST_MACHINES:
        x, y = pair if pair[0].size() <= pair[1].size() else pair[::-1]
        values = [v for low, high in x.ranges() for v in range(low, high + 1) if y.contains(v)]
        order.cases = [[(pair[0], value), (pair[1], value)] for value in values]
    elif len(escapes) <= 2:
        order.cases = [[_condition(each, escapes[k]) for k, each in enumerate(order.premises)]]
    order.reasons += rows


def _escape(facts: Facts, premise: Literal) -> Row | None:
    """A row that must hold if the premise does not. So the premise holds where the row fails."""
    boolean, value = premise
    if boolean not in facts.public:
        for fact in facts.on(boolean)[:4]:
            if isinstance(fact, Row) and fact.guard is boolean and fact.value != value:
                return fact
    return None


def _condition(premise: Literal, escape: Row | None) -> Condition:
    if escape is not None and escape.relation == DIFFERENT:
        terms, bound = escape.open_terms()
        for variable, weight in terms.items():
            if len(terms) == abs(weight) == 1:
                return variable, weight * bound
    return premise


def _must_differ(escapes: list[Row]) -> list[IntVar]:
    """The `x` and `y`, if all the rows fail wherever `x = y`."""
    pair: list[IntVar] = []
    for row in escapes:
        terms, bound = row.open_terms()
        pair = pair or list(terms)
        fails = (
            bound < 0 if row.relation == AT_MOST else (bound == 0) == (row.relation == DIFFERENT)
        )
        balance: int = sum(terms.values())
        if len(terms) != 2 or balance or not fails or any(x not in terms for x in pair):
            return []
    return pair


def _cliques(facts: Facts, members: list[Contender]) -> list[list[Contender]]:
    """Cliques that between them hold every pair of rivals, each grown from a pair that is left."""
    left = {member: dict(member.rivals) for member in members}
    cliques: list[list[Contender]] = []
    for member in members:
        while left[member]:
            clique = [member]
            candidates = [*left[member], *[x for x in member.rivals if x not in left[member]]]
            while candidates:
                facts.store.spend(10 * len(candidates))
                clique.append(candidates[0])
                candidates = [x for x in candidates if x in clique[-1].rivals]
            for one in clique:
                for other in clique:
                    left[one].pop(other, None)
            cliques.append(clique)
    return cliques
