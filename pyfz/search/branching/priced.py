"""Search that follows the reduced costs of a bound."""

from typing import final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.propagators.scheduling.reduced_costs import Choices, ReducedCosts
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, EQUAL, Brancher, Decision


@final
class ReducedCostSearch(Brancher):
    """Takes the activity whose cheapest start is earliest, and gives it that mode and that start.

    It makes no decision until it has been offered a rule.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rule: ReducedCosts | None = None

    def offer(self, rule: ReducedCosts) -> None:
        """It follows the rule with the highest bound."""
        own = self.rule
        if own is None or (rule.base or 0) * own.scale >= (own.base or 0) * rule.scale:
            self.rule = rule

    def choose(self, decision: Decision) -> bool:
        rule = self.rule
        if rule is None:
            return False
        best: Choices | None = None
        earliest: i64 = LIMIT
        for each in rule.choices:
            if not each.start.is_fixed() or (each.count == 1 and each.has_open_mode()):
                rule.store.work += each.appraise()
                date = each.first + each.label % each.count * each.step
                if date < earliest:
                    best, earliest = each, date
        if best is None:
            return False
        mode = best.label // best.count
        if best.is_possible(mode):
            for k in range(len(best.values[mode])):
                if not best.variables[mode][k].is_fixed():
                    return decision.set(self, best.variables[mode][k], EQUAL, best.values[mode][k])
        start = best.start
        if start.is_fixed():
            return False
        date = max(start.min, min(earliest, start.max))
        return decision.set(self, start, AT_LEAST if date > start.min else AT_MOST, date)
