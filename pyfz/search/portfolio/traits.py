# pyfz: interpreted
"""What kind of model it is, as far as that decides which strategies suit it."""

from functools import cached_property

from pyfz.search.branching.brancher import Sequence
from pyfz.search.branching.failure_directed import FailureDirected
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.least_overload import SoftSearch
from pyfz.search.branching.priced import ReducedCostSearch
from pyfz.search.branching.selection import DOM_W_DEG
from pyfz.search.branching.set_times import SetTimes
from pyfz.search.plan import SearchPlan
from pyfz.search.schedules.dominance import fits_machine_integers
from pyfz.search.schedules.suggestions import Suggestions

SPLIT_STEP = 0.7  # between the first splits of failure-directed search, in mean durations


class Traits:
    """It also holds the branchers that several strategies share."""

    def __init__(self, plan: SearchPlan) -> None:
        progress, structure, objective = plan.progress, plan.structure, plan.structure.objective
        self.plan = plan
        self.durations = durations = structure.durations()
        self.is_project = bool(durations) and fits_machine_integers(plan.data)
        self.is_soft = bool(durations) and any(each.tasks for each in structure.facts.soft)
        self.is_regular = objective.is_regular()  # nothing gains from a delay
        self.is_priced = bool(durations) and (  # more than one latest end is at stake
            not self.is_regular
            or len(objective.costs) > 1
            or bool(objective.fees or any(objective.capacity_prices))
        )
        self.is_read = bool(durations) and not plan.data.unread
        self.suggestions = Suggestions(plan)
        self.priced = ReducedCostSearch()
        weighted = Labelling(progress, plan.decisions, DOM_W_DEG, MIN)
        self.advice = Sequence([*plan.advice, weighted])
        self.greedy = Sequence(
            [
                *([SoftSearch(progress, structure, None)] if self.is_soft else []),
                SetTimes(progress, structure.activities, False, plan.data),
                weighted,
            ]
        )

    def is_schedule(self) -> bool:
        """Whether the tasks are what matters. Side constraints that never refuse one do not."""
        return self.is_read or self.suggestions.faith > 0.5

    @cached_property
    def failures(self) -> FailureDirected:
        """One for all provers, so that its ratings carry over."""
        durations, plan = self.durations, self.plan
        step = max(1, int(SPLIT_STEP * sum(durations.values()) / max(1, len(durations))))
        modes = [mode for each in plan.structure.activities for mode in each.modes]
        choices = [x for mode in modes for x in mode.settings]
        steps = dict.fromkeys(plan.decisions + choices, 0) | dict.fromkeys(durations, step)
        return FailureDirected(plan.progress, steps)
