"""The moves for any decisions."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.search.annealing.mending import Mender
from pyfz.structure.graph.functions import Extremum
from pyfz.structure.graph.nodes import Decision, Node, Row


class Move:
    """A kind of move on some decisions. `share` is how often it is tried, beside the others."""

    def __init__(self, mender: Mender, share: float) -> None:
        self.mender = mender
        self.dice = mender.dice
        self.share = share
        self.is_long = False  # it takes many repairs

    def prepare(self, temperature: float) -> None:
        """It is called before each batch of moves."""

    def propose(self) -> bool:
        """Change some decisions. False if it has come to nothing, and must be undone."""
        raise NotImplementedError

    def shift(self, decision: Decision, change: i64) -> bool:
        return self.mender.pin(decision, decision.nearest(decision.value + change, change))

    def change(self, decision: Decision) -> bool:
        """Give it any other value."""
        value = decision.low + self.dice.below(decision.high - decision.low)
        return self.shift(decision, value + (1 if value >= decision.value else 0) - decision.value)

    def exchange(self, one: Decision, other: Decision) -> bool:
        first, second = one.value, other.value
        if first == second or not (one.allows(second) and other.allows(first)):
            return False
        return self.mender.pin(one, second) and self.mender.pin(other, first)


def room(node: Node, direction: i64) -> i64:
    """How far the node can go before it leaves its bounds, or breaks a row that it is a term of.

    It is negative if such a row is broken already.
    """
    most = node.high - node.value if direction > 0 else node.value - node.low
    for term in node.feeds:
        row, weight = term.target, term.weight * direction
        if isinstance(row, Row):
            slack = row.most - row.total if weight > 0 else row.total - row.least
            most = min(most, slack if -1 <= weight <= 1 else slack // max(weight, -weight))
    return most


@final
class Nudge(Move):
    """To a neighbouring value."""

    def __init__(self, mender: Mender, share: float, decisions: list[Decision]) -> None:
        super().__init__(mender, share)
        self.decisions = vec[Decision](decisions)

    def propose(self) -> bool:
        draw = self.dice.below(2 * len(self.decisions))
        decision = self.decisions[draw >> 1]
        is_up = decision.value == decision.low or (draw & 1 == 1 and decision.value < decision.high)
        return self.shift(decision, 1 if is_up else -1)


@final
class Jump(Move):
    """To any value, by any order of magnitude, or to a value that no row minds."""

    def __init__(self, mender: Mender, share: float, decisions: list[Decision]) -> None:
        super().__init__(mender, share)
        self.decisions = vec[Decision](decisions)

    def propose(self) -> bool:
        draw = self.dice.below(16 * len(self.decisions))
        decision, kind = self.decisions[draw >> 4], draw & 15
        if kind < 2 or (len(decision.feeds) == 0 and not decision.is_date):
            return self.change(decision)
        if kind < 9:
            return self.shift(decision, self.dice.any_scale(decision.high - decision.low))
        below, above = max(0, room(decision, -1)), max(0, room(decision, 1))
        if kind < 11:
            return self.shift(decision, above if kind == 9 else -below)
        return self.shift(decision, self.dice.below(below + above + 1) - below)


@final
class Swap(Move):
    """Two decisions of an array exchange their values. In a grid, so do stretches of two rows."""

    def __init__(self, mender: Mender, share: float, rows: list[list[Decision]]) -> None:
        super().__init__(mender, share)
        self.width: i64 = len(rows[0]) if len({len(row) for row in rows}) == 1 else 1
        self.decisions = vec[Decision]([each for row in rows for each in row])

    def propose(self) -> bool:
        decisions, dice, width = self.decisions, self.dice, self.width
        one, kind = dice.below(len(decisions)), dice.below(8)
        column = one % width
        if kind < 2 and width > 1:
            return self.exchange(decisions[one], decisions[one - column + dice.below(width)])
        if kind == 2 or width == 1:
            return self.exchange(decisions[one], self._near(decisions[one], 1 + (kind & 3) * 4))
        other, has_moved = dice.below(len(decisions) // width) * width + column, False
        for k in range(min(width - column, 1 if kind < 5 else 2 + dice.below(6))):
            has_moved = self.exchange(decisions[one + k], decisions[other + k]) or has_moved
        return has_moved

    def _near(self, own: Decision, tries: i64) -> Decision:
        """Of so many others, the one with the nearest value that is not the same."""
        best, least = own, own.high - own.low + 1
        for _ in range(tries if own.is_date else 1):
            other = self.decisions[self.dice.below(len(self.decisions))]
            distance = max(other.value - own.value, own.value - other.value)
            if 0 < distance < least:
                best, least = other, distance
        self.mender.evaluator.steps += 3 * tries
        return best


@final
class Press(Move):
    """Lower a maximum, or raise a minimum. All the items that hold it must move at once."""

    def __init__(self, mender: Mender, share: float, extrema: list[Extremum]) -> None:
        super().__init__(mender, share)
        self.is_long = True
        self.extrema = vec[Extremum](extrema)

    def propose(self) -> bool:
        extremum = self.extrema[self.dice.below(len(self.extrema))]
        return self.mender.request(extremum, -extremum.sign)
