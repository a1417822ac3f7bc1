"""Repair within a move: each row that got worse asks some decision to make up for it."""

from typing import final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.annealing.dice import Dice
from pyfz.search.annealing.requests import FUEL, Requests
from pyfz.structure.graph.functions import Element
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Decision, Row, Term


@final
class Mender(Requests):
    """This one routine pushes precedences, keeps counts and permutations, and buys capacity.

    What the move itself has changed is pinned.
    """

    def __init__(self, graph: ExpressionGraph, dice: Dice) -> None:
        super().__init__(graph, dice)
        self.early: i64 = graph.early
        self.late: i64 = graph.late
        self.is_strict = False  # a move fails if it leaves a short row worse
        self.spared: i64 = 0  # moves that were refused for their cost, before they were scored

    def pin(self, decision: Decision, value: i64) -> bool:
        """Give a decision a value for the whole move. False if it has that one, or is frozen."""
        stamp = self.evaluator.stamp
        if value == decision.value or decision.no_rise > stamp:
            return False
        self.vacated = decision.value
        decision.no_rise = decision.no_fall = stamp
        self.evaluator.assign(decision, value)
        return True

    def drop(self, date: Decision) -> None:
        """Make a date its earliest, from where repair pushes it as far as it must go."""
        if date.no_fall < self.evaluator.stamp:
            self.evaluator.assign(date, date.low)
        self.is_forwards = True

    def settle(self, most_repairs: i64, long_repairs: i64) -> bool:
        """Repair the short rows and so many others, and evaluate all but the hard loads.

        False if the move fails.
        """
        self.shoves = most_repairs
        is_settled = self._settle(most_repairs, long_repairs)
        self.shoves = LIMIT
        return is_settled

    def _settle(self, most_repairs: i64, long_repairs: i64) -> bool:
        evaluator, seen, repairs, is_stuck = self.evaluator, i64(0), i64(0), False
        while True:
            evaluator.propagate(self.early)
            if seen == evaluator.worsenings:
                if is_stuck and self._has_failed():
                    return False
                evaluator.propagate(self.late)
                if seen == evaluator.worsenings:
                    return True
                continue
            row = evaluator.worsened[seen]
            seen += 1
            if not row.is_short:
                if long_repairs == 0:
                    continue
                evaluator.propagate(self.late)
            if row.value <= row.old_value:
                continue
            long_repairs -= 0 if row.is_short else 1
            if self.mend(row):
                repairs += 1
                if repairs > most_repairs:
                    return False
                if row.value > row.old_value:
                    evaluator.worsen(row)
            else:
                is_stuck = is_stuck or row.is_kept or (row.is_short and self.is_strict)

    def _has_failed(self) -> bool:
        """A row that could not be repaired may have been settled by the repair of another."""
        for k in range(self.evaluator.worsenings):
            row = self.evaluator.worsened[k]
            if row.value > row.old_value and (row.is_kept or (row.is_short and self.is_strict)):
                return True
        return False

    def mend(self, row: Row) -> bool:
        change = row.most - row.total if row.total > row.most else row.least - row.total
        self.is_partial, self.fuel = False, FUEL
        if row.yielding is not None and self._carry(row.yielding, change):
            return True
        if self.ask_terms(row, change):
            return True
        self.is_partial, self.fuel = True, FUEL
        return (change > 1 or change < -1) and self.ask_terms(row, change)

    def _carry(self, term: Term, change: i64) -> bool:
        """Pass a value on along a tour. It may turn back, since the values before it may change."""
        node = term.node
        if isinstance(node, Element):
            node = node.array.items[node.total]
        value = node.value + change * term.weight
        if not (isinstance(node, Decision) and node.leader is None and node.allows(value)):
            return False
        if node.no_rise == node.no_fall >= self.evaluator.stamp:
            return False
        self.evaluator.assign(node, value)
        return True
