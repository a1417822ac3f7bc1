"""Search that follows the reduced costs of the Lagrangian bound."""

from typing import final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, EQUAL, Brancher, Decision


@final
class ReducedCostSearch(Brancher):
    """Takes the activity whose cheapest start is earliest, and gives it that mode and that start.

    It makes no decision until it has been given a `rule`.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rule: ReducedCosts | None = None

    def choose(self, decision: Decision) -> bool:
        rule = self.rule
        if rule is None:
            return False
        best: Choices | None = None
        earliest: i64 = LIMIT
        for each in rule.choices:
            if not each.start.is_fixed():
                rule.store.work += each.appraise(rule.origin, rule.step)
                point = each.first + each.label % each.count
                if point < earliest:
                    best, earliest = each, point
        if best is None:
            return False
        mode = best.label // best.count
        if best.is_possible(mode):
            for k in range(len(best.values[mode])):
                if not best.variables[mode][k].is_fixed():
                    return decision.set(self, best.variables[mode][k], EQUAL, best.values[mode][k])
        start = best.start
        date = max(start.min, min(rule.origin + earliest * rule.step, start.max))
        return decision.set(self, start, AT_LEAST if date > start.min else AT_MOST, date)
