"""The moves that keep a circuit, or a permutation."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move
from pyfz.structure.graph.indexed import Strays
from pyfz.structure.graph.nodes import Decision, Node, Part, Sum, Term

LONGEST_PULL: Final = 40  # nodes
MOST_PARTNERS: Final = 32.0  # of which the nearest is taken
LENIENCE: Final = 1.5  # on the temperature, for the arcs' prices alone


@final
class Tour:
    """A circuit whose successors are decisions. `dates` has each node's date, if it has one."""

    def __init__(
        self, strays: Strays, dates: list[Node], is_forwards: bool, costs: list[Part]
    ) -> None:
        """Unless it `is_forwards`, a node's successor is the one before it in time."""
        self.strays = strays
        self.successors = strays.successors
        self.dates = vec[Node](dates)
        self.is_forwards = is_forwards
        prices = Sum(costs, 0, 0, 0).terms
        own = {term.node: term for term in prices}
        self.prices = vec[Term | None]([own.get(each) for each in self.successors])  # of the arcs
        self.before = filled(len(strays.successors))  # a guess, which is checked when it is read

    def after(self, node: i64) -> i64:
        return self.strays.after(node)

    def predecessor(self, node: i64) -> i64:
        if self.after(self.before[node]) != node:
            for each in range(len(self.before)):
                self.before[self.after(each)] = each
        return self.before[node]

    def allows(self, node: i64, successor: i64) -> bool:
        own, value = self.successors[node], successor + self.strays.first
        return own.allows(value) if isinstance(own, Decision) else own.value == value

    def date(self, node: i64) -> Decision | None:
        date = self.dates[node] if len(self.dates) else None
        return date if isinstance(date, Decision) and date.leader is None else None


@final
class Relink(Move):
    """A stretch of a tour goes elsewhere, or changes places with another (Or-opt, cross-exchange).

    From each new arc on, `pulls` nodes then start as early as they can. With 1 only the moved ones
    do, and with 0 all keep their dates where they can. Since dates are costly to repair, most moves
    whose arcs alone cost too much are refused before that.
    """

    def __init__(self, mender: Mender, share: float, tour: Tour, swaps: bool, pulls: int) -> None:
        super().__init__(mender, share)
        self.temperature = 0.0
        self.is_long = True
        self.tour = tour
        self.swaps = swaps
        self.pulls: i64 = pulls
        self.sources = filled(4)
        self.targets = filled(4)
        self.arcs: i64 = 0

    def prepare(self, temperature: float) -> None:
        self.temperature = temperature

    def propose(self) -> bool:
        tour, dice = self.tour, self.dice
        one = dice.below(len(tour.before))
        other, self.arcs = self._partner(one), 0
        if other == one or tour.after(other) == other:
            return False
        if tour.after(one) == one:
            self._link(tour.predecessor(other), one)
            self._link(one, other)
            return self._apply(one, one)
        longest = len(tour.before) if dice.below(8 if self.pulls else 3) == 0 else i64(0)
        last = self._stretch(one, other, longest)
        before, beyond = tour.predecessor(one), tour.after(last)
        if not (tour.strays.whole or self.swaps) and last == one and dice.below(4) == 0:
            self._link(before, beyond)
            self._link(one, one)
            return self._apply(beyond, beyond)
        ahead = tour.predecessor(other)
        if not self.swaps:
            self._link(before, beyond)
            self._link(ahead, one)
            self._link(last, other)
            return beyond != other and self._apply(one, one)
        end = self._stretch(other, one, longest)
        until = tour.date(beyond)
        if until is not None and self.pulls == 0:
            end = self._stretch_to(other, one, until.value)
        behind = tour.after(end)
        if beyond == other and behind == one:
            return False
        self._link(last if behind == one else before, other)
        self._link(end if beyond == other else ahead, one)
        if behind != one:
            self._link(last, behind)
        if beyond != other:
            self._link(end, beyond)
        return self._apply(one, other)

    def _partner(self, own: i64) -> i64:
        """Of a few nodes, the nearest in time."""
        tour, dice, date = self.tour, self.dice, self.tour.date(own)
        best, least = dice.below(len(tour.before)), i64(-1)
        if date is not None:
            tries = 1 + i64(MOST_PARTNERS * dice.fraction() ** 2)
            self.mender.evaluator.steps += 4 * tries
            for _ in range(tries):
                node = dice.below(len(tour.before))
                other = tour.date(node) or tour.date(tour.predecessor(node))
                if other is not None and node != own:
                    distance = max(other.value - date.value, date.value - other.value)
                    if distance < least or least < 0:
                        best, least = node, distance
        return best

    def _stretch(self, node: i64, other: i64, longest: i64) -> i64:
        """The last node of a stretch that does not hold the other, nor pass the end of a route."""
        tour, dice = self.tour, self.dice
        if longest and len(tour.dates) == 0:
            longest = 1 + dice.below(longest // 2 + 1)
        for _ in range(longest or dice.below(2) * dice.below(4)):
            following = tour.after(node)
            if following == other or (len(tour.dates) and not self._goes_on(node, following)):
                break
            node = following
            self.mender.evaluator.steps += 3
        return node

    def _stretch_to(self, node: i64, other: i64, until: i64) -> i64:
        """The same, for the stretch that ends nearest to a date."""
        tour, best, least = self.tour, node, LIMIT
        while True:
            following = tour.after(node)
            date = tour.date(following)
            if date is None or not self._goes_on(node, following):
                return best
            distance = max(date.value - until, until - date.value)
            if distance >= least:
                return best
            best, least = node, distance
            if following == other:
                return best
            node = following

    def _goes_on(self, node: i64, following: i64) -> bool:
        first, second = self.tour.date(node), self.tour.date(following)
        if first is None or second is None:
            return False
        return second.value >= first.value if self.tour.is_forwards else second.value <= first.value

    def _link(self, source: i64, target: i64) -> None:
        self.sources[self.arcs], self.targets[self.arcs] = source, target
        self.arcs += 1

    def _apply(self, one: i64, other: i64) -> bool:
        tour, evaluator = self.tour, self.mender.evaluator
        rise: i64 = 0
        evaluator.steps += 60
        for k in range(self.arcs):
            price = tour.prices[self.sources[k]]
            if not tour.allows(self.sources[k], self.targets[k]):
                return False
            if price is not None:
                rise += price.at(self.targets[k] + tour.strays.first) - price.at(price.node.value)
        is_tested = rise > 0 and len(tour.dates) > 0 and evaluator.violated == 0
        if is_tested and float(rise) > self.dice.allowance(LENIENCE * self.temperature):
            self.mender.spared += 1
            return False
        for k in range(self.arcs):
            successor = tour.successors[self.sources[k]]
            evaluator.assign(successor, self.targets[k] + tour.strays.first)
        evaluator.steps += 40
        for k in range(self.arcs if self.pulls else 0):
            node = self.targets[k] if tour.is_forwards else self.sources[k]
            if self.pulls > 1 or self.targets[k] == one or self.targets[k] == other:
                self._hasten(node, self.pulls)
        return True

    def _hasten(self, node: i64, count: i64) -> None:
        tour = self.tour
        for _ in range(count):
            date = tour.date(node)
            if date is None:
                return
            self.mender.drop(date)
            node = tour.after(node) if tour.is_forwards else tour.predecessor(node)


@final
class Reorder(Move):
    """In a permutation: two items change places, one goes elsewhere, or a stretch is reversed.

    Whether the places or the values are the order is not known, so it tries both. `dates` has the
    date of each value, from the least, if the values have dates.
    """

    def __init__(
        self,
        mender: Mender,
        share: float,
        items: list[Decision],
        dates: list[Node],
        first: int,
        by_value: bool,
    ) -> None:
        super().__init__(mender, share)
        self.is_long = True
        self.items = vec[Decision](items)
        self.dates = vec[Node](dates)
        self.first: i64 = first
        self.by_value = by_value
        self.places = vec[i64](list(range(len(items))))  # of the items that are involved
        self.values = filled(len(items))

    def propose(self) -> bool:
        items, dice, places, values = self.items, self.dice, self.places, self.values
        begin, kind = dice.below(len(items)), dice.below(8)
        end = max(0, min(begin + self.dice.any_scale(len(items)), len(items) - 1))
        begin, count = min(begin, end), max(begin, end) - min(begin, end) + 1
        for k in range(len(items) if self.by_value else 0):
            rank = items[k].value - self.first - begin
            if 0 <= rank < count:
                places[rank] = k
        for k in range(count):
            places[k] = places[k] if self.by_value else begin + k
            values[k] = items[places[k]].value
        self.mender.evaluator.steps += 4 * count + (len(items) if self.by_value else i64(0))
        turn = 1 + dice.below(2) * dice.below(min(count, 4))
        for k in range(count):
            source = (k + (turn if kind & 1 else count - turn)) % count
            if kind >= 5:
                is_end = kind == 7 or k == 0 or k == count - 1
                source = count - 1 - k if is_end else k
            if not items[places[k]].allows(values[source]):
                return False
            self.mender.pin(items[places[k]], values[source])
        self._hasten(
            begin, count if dice.below(2) else min(len(items) - begin, count + LONGEST_PULL)
        )
        return count > 1

    def _hasten(self, begin: i64, count: i64) -> None:
        for place in range(begin, begin + count if len(self.dates) else begin):
            date = self.dates[self.items[place].value - self.first]
            if isinstance(date, Decision) and date.leader is None:
                self.mender.drop(date)
