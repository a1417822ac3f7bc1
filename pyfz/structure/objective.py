"""What each term of the objective stands for: a date, a mode's fee, a capacity or an overload."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import AT_MOST
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Facts, Row, Square, Terms, add_to, least
from pyfz.structure.lags import ZERO, Lag, Lags, node_of
from pyfz.structure.precedences import Path, Paths
from pyfz.structure.schedule import LINEAR, NEVER, SQUARED, STEP, Cost, Piece
from pyfz.structure.sums import ObjectiveSum


@final
class Prices:
    """For one soft resource: the weight of each period's cost, of its square and of the largest."""

    def __init__(self, periods: int) -> None:
        self.linear = [0] * periods
        self.squared = [0] * periods
        self.largest = 0


@final
class Objective:
    """The objective is at least `constant`, the costs, the modes' fees and the prices together.

    The terms that were not understood are in `unread`, and count towards `constant` at their least.
    """

    def __init__(
        self, facts: Facts, total: ObjectiveSum, paths: Paths, activities: list[ActivityVars]
    ) -> None:
        self.facts = facts
        self.paths = paths
        self.constant = total.constant
        self.costs: list[Cost] = []
        self.prices = [Prices(len(each.soft.costs)) for each in facts.soft]
        self.capacity_prices = [0] * len(facts.hard)
        self.fees = 0  # how many terms are a mode's
        self.unread: Terms = {}
        self.followed: set[Lag] = set()  # those by which a term prices an overload or a capacity
        self.rough: Terms = {}  # terms that count as the least that a mode allows
        self.dates = paths.lags.tied_to([each.start for each in activities])
        self.by_start = {each.start: each for each in activities if not each.start.is_fixed()}
        self.owners: dict[IntVar, ActivityVars] = {}  # whose mode decides a variable
        self.bearers: dict[IntVar, ActivityVars] = {}  # whose modes narrow a variable, at least
        for activity in activities:
            for x in dict.fromkeys([x for mode in activity.modes for x in mode.bounds]):
                self.bearers.setdefault(x, activity)
                if all(mode.least(x, 1) == -mode.least(x, -1) for mode in activity.modes):
                    self.owners.setdefault(x, activity)
        self.places: dict[IntVar, tuple[int, int]] = {}  # a resource's number, and a period or -1
        for number, hard in enumerate(facts.hard):
            self.places[hard.capacity] = number, -1
        for number, each in enumerate(facts.soft, len(facts.hard)):
            self.places[each.soft.total] = number, -1
            self.places.update({x: (number, j) for j, x in enumerate(each.soft.costs)})
        for variable, weight in total.terms.items():
            facts.store.spend(200)
            if not self._read(variable, weight):
                add_to(self.unread, variable, weight)
        self.constant += least(self.unread)

    def is_regular(self) -> bool:
        """Whether nothing that was read ever gains from a delay."""
        priced = any(any(x.linear) or any(x.squared) or x.largest for x in self.prices)
        return not priced and all(x.sign > 0 for each in self.costs for x in each.pieces)

    def _read(self, variable: IntVar, weight: int) -> bool:
        base = square_root_of(self.facts, variable) if weight > 0 else None
        if variable not in self.places and self._fee(variable, weight, self.owners):
            return True
        if base is not None:
            return self._price(base, weight, SQUARED) or self._cost(base, weight, SQUARED)
        if weight > 0 and self._price(variable, weight, LINEAR):
            return True
        if variable.min == 0 and variable.max == 1 and self._step(variable, weight):
            return True
        return (
            self._cost(variable, weight, LINEAR)
            or self._follows_cost(variable, weight)
            or self._rough_fee(variable, weight)
            or self._is_idle(variable, weight)
        )

    def _is_idle(self, variable: IntVar, weight: int) -> bool:
        """As the earliness of a last milestone: no task holds it up, so it costs its least."""
        is_idle = (
            variable in self.dates and weight > 0 and variable in self.paths.lags.points.results
        )
        if is_idle and not self._paths(variable, weight):
            self.constant += weight * int(variable.min)
            return True
        return False

    def _rough_fee(self, variable: IntVar, weight: int) -> bool:
        if variable in self.bearers:
            self.rough[variable] = weight
        return self._fee(variable, weight, self.bearers)

    def _fee(self, variable: IntVar, weight: int, payers: dict[IntVar, ActivityVars]) -> bool:
        if variable not in payers:
            return False
        self.fees += 1
        payers[variable].least_fee += least({variable: weight})
        for mode in payers[variable].modes:
            mode.fee += mode.least(variable, weight)
        return True

    def _price(self, variable: IntVar, weight: int, growth: int) -> bool:
        if variable not in self.places or variable.is_fixed():
            return False
        number, period = self.places[variable]
        if number < len(self.facts.hard):
            self.capacity_prices[number] += weight * (growth == LINEAR)
            return growth == LINEAR
        soft = self.facts.soft[number - len(self.facts.hard)].soft
        prices = self.prices[number - len(self.facts.hard)]
        if period >= 0:
            (prices.squared if growth == SQUARED else prices.linear)[period] += weight
        elif growth == SQUARED:
            return False
        elif soft.summed:
            prices.linear = [x + weight * soft.prices[j] for j, x in enumerate(prices.linear)]
        else:
            prices.largest += weight
        return True

    def _follows_cost(self, variable: IntVar, weight: int) -> bool:
        """As in `hired >= needed`: it is at least an overload or a capacity, and so prices that."""
        lags = self.paths.lags
        rows = [x for x in self.facts.live_on(variable) if isinstance(x, Row) and len(x.items) > 2]
        if weight <= 0 or any(
            x.relation == AT_MOST and not self.places.keys().isdisjoint(x.items) for x in rows
        ):
            return False  # it covers that with others, as overlapping shifts do
        for lag in lags.into.get(node_of(variable), []):
            source = lag.source(node_of(variable))
            plain = not (source & 1 or lag.extras or lag.premises)
            if plain and self._price(lags.variable(source), weight, LINEAR):
                self.constant += weight * lag.gap
                self.followed.add(lag)
                return True
        return False

    def _paths(self, variable: IntVar, weight: int) -> list[Path]:
        """Those that bound the variable on the side where it costs less."""
        lags, sign = self.paths.lags, 1 if weight > 0 else -1
        terms, bound = lags.points.resolved({variable: sign}, 0)
        dates = [variable] if variable in terms else lags.points.dates(terms)[:1]
        if not dates:
            return []
        extras = {x: a for x, a in terms.items() if x is not dates[0]}
        own = Path(node_of(dates[0], terms[dates[0]]), -bound, extras, [])
        if dates[0] in self.paths.stops:
            return [own]
        further = [] if extras else self.paths.into(own.node)
        return [Path(x.node, x.gap + own.gap, x.extras, x.premises) for x in further]

    def _cost(self, variable: IntVar, weight: int, growth: int) -> bool:
        pieces = self._pieces(self._paths(variable, weight))
        floor = int(variable.min if weight > 0 else -variable.max)
        if growth == SQUARED and floor < 0:
            pieces, floor = pieces + self._pieces(self._paths(variable, -1)), 0
        if pieces:
            self.costs.append(Cost(abs(weight), growth, floor, tuple(pieces)))
        return bool(pieces)

    def _step(self, late: IntVar, weight: int) -> bool:
        """A Boolean that costs unless dates keep their bounds, as in a count of late jobs."""
        bounds = self.paths.lags.guarded.get((late, int(weight < 0)), [])
        pieces = self._pieces([Path(x.source(ZERO), x.gap, x.extras, []) for x in bounds])
        if pieces:
            self.constant += min(weight, 0)
            self.costs.append(Cost(abs(weight), STEP, 0, tuple(pieces)))
        return bool(pieces)

    def _pieces(self, paths: list[Path]) -> list[Piece]:
        pieces: list[Piece] = []
        for path in paths:
            activity = self.by_start.get(self.paths.lags.variable(path.node))
            lengths = None if activity is None else path.lengths(activity, None)
            if activity is not None and lengths is not None:
                offsets = tuple([max(length, NEVER) for length in lengths[0]])
                sign = -1 if path.node & 1 else 1
                pieces.append(Piece(activity.index, sign, offsets, path.sure()))
        return pieces


def square_root_of(facts: Facts, variable: IntVar) -> IntVar | None:
    for fact in facts.on(variable):
        if isinstance(fact, Square) and fact.result is variable:
            return fact.base
    return None


def pulled_both_ways(facts: Facts, lags: Lags, total: ObjectiveSum) -> list[IntVar]:
    """The dates, other than tasks' starts, that one term wants early and another late."""
    seen: dict[int, None] = {}
    waiting: list[int] = []
    for variable, weight in total.terms.items():
        base = square_root_of(facts, variable)
        for x, sign in [(variable, weight)] if base is None else [(base, 1), (base, int(base.min))]:
            terms, _ = lags.points.resolved({x: 1 if sign >= 0 else -1}, 0)
            waiting += [node_of(date, terms[date]) for date in lags.points.dates(terms)]
    for node in waiting:
        if node != ZERO and node not in seen and lags.variable(node) not in lags.points.starts:
            seen[node] = None
            waiting += [lag.source(node) for lag in lags.into.get(node, []) if not lag.premises]
    dates = lags.tied_to(list(lags.points.starts))
    pulled = [lags.variable(node) for node in seen if node & 1 and node ^ 1 in seen]
    return [x for x in pulled if x in dates]
