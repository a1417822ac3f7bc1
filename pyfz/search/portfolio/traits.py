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
from pyfz.structure.facts import greatest, least
from pyfz.structure.leftovers import side_constraints

SPLIT_STEP = 0.7  # between the first splits of failure-directed search, in mean durations


class Traits:
    """The questions that select strategies, and the branchers that several strategies share."""

    def __init__(self, plan: SearchPlan) -> None:
        progress, structure, data = plan.progress, plan.structure, plan.data
        self.plan = plan
        self.first_data = data  # without what the graph's readers add
        self.durations = structure.durations()
        has_tasks = bool(self.durations)
        self.is_project = has_tasks and fits_machine_integers(data)  # the heuristics can take it
        self.is_read = has_tasks and not data.unread  # the model is a schedule and nothing else
        starts = self.durations.keys()
        sides = side_constraints(structure) if data.unread else []
        self.has_free_dates = all(starts.isdisjoint(x.variables) for x in sides)
        self.is_dated = any(mode.starts for each in data.activities for mode in each.modes)
        self.is_soft = has_tasks and any(each.tasks for each in structure.facts.soft)
        self.is_regular = structure.objective.is_regular()  # nothing gains from a delay
        self.has_earliness = bool(data.costs) and not (self.is_regular or self.is_soft)
        self.is_priced = has_tasks and (  # more than one latest end is at stake
            not self.is_regular
            or len(data.costs) > 1
            or structure.objective.fees > 0
            or any(each.price for each in data.resources)
        )
        self.priced = ReducedCostSearch()
        weighted = Labelling(progress, plan.decisions, DOM_W_DEG, MIN)
        self.advice = Sequence([*plan.advice, weighted])
        self.greedy = Sequence([SetTimes(progress, structure.activities, False, data), weighted])
        if self.is_soft:
            self.greedy = Sequence([SoftSearch(progress, structure, None), self.greedy])

    def is_plain(self) -> bool:
        """Whether it is a project and nothing else, in which nothing gains from a delay."""
        return self.is_read and self.is_regular

    def widen(self) -> None:
        """Have the expression graph built and read, unless the model is plain."""
        if self.is_plain():
            return
        self.plan.widen()
        data, self.suggestions = self.plan.data, Suggestions(self.plan)
        is_open = any(each.starts[0][0] < each.starts[-1][1] for each in data.activities)
        self.is_project = is_open and fits_machine_integers(data)
        self.is_regular = self.is_regular and data.is_regular()

    @cached_property
    def grain(self) -> tuple[int, int] | None:
        """If the other terms only break ties in the heaviest: its weight, and their least sum."""
        total = self.plan.structure.total
        if len(total.terms) < 2:
            return None
        rest = dict(total.terms)
        width = abs(rest.pop(max(rest, key=lambda x: abs(rest[x]))))
        is_heavier = greatest(rest) - least(rest) < width
        return (width, total.constant + least(rest)) if is_heavier else None

    @cached_property
    def suggestions(self) -> Suggestions:
        return Suggestions(self.plan)

    @cached_property
    def failures(self) -> FailureDirected:
        """One for all provers, so that its ratings carry over."""
        durations, plan = self.durations, self.plan
        step = max(1, int(SPLIT_STEP * sum(durations.values()) / max(1, len(durations))))
        choices = [x for each in plan.structure.activities for x in each.selectors()]
        steps = dict.fromkeys(plan.decisions + choices, 0) | dict.fromkeys(durations, step)
        return FailureDirected(plan.progress, steps)
