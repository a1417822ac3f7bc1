"""The model's structure: what all the readers found."""

from typing import final

from pyfz.core.variable import IntVar
from pyfz.structure.binding import ActivityVars
from pyfz.structure.facts import Facts
from pyfz.structure.lags import ZERO, Lags
from pyfz.structure.machines import read_contenders, read_machines
from pyfz.structure.modes import read_activities
from pyfz.structure.nonrenewables import NonRenewable, read_nonrenewables
from pyfz.structure.objective import Objective, pulled_both_ways
from pyfz.structure.orders import Order, read_orders
from pyfz.structure.points import Points
from pyfz.structure.precedences import Path, Paths, read_precedences
from pyfz.structure.schedule import Precedence
from pyfz.structure.sums import ObjectiveSum


@final
class Structure:
    """The readers' findings, over the store's variables. `ScheduleData` is the same without them.

    It is read at the root's fixpoint, in two steps: the machines are posted in between.
    """

    objective: Objective

    def __init__(self, facts: Facts, goal: IntVar | None) -> None:
        self.facts = facts
        self.store = facts.store
        self.goal = goal
        self.total = ObjectiveSum(facts, goal)
        self.points = Points(facts)
        self.lags = Lags(facts, self.points)
        self.orders = read_orders(facts, self.lags)
        self.contenders = read_contenders(facts, self.lags, self.orders)
        self.machines = read_machines(facts, self.contenders)
        self.activities: list[ActivityVars] = []
        self.precedences: list[Precedence] = []
        self.disjunctions: list[
            tuple[Precedence, Precedence]
        ] = []  # orders that no resource covers
        self.nonrenewables: list[NonRenewable] = []

    def read_schedule(self) -> None:
        facts, lags = self.facts, self.lags
        resources = [each.tasks for each in facts.hard] + [each.tasks for each in facts.soft]
        tasks = [(number, task) for number, own in enumerate(resources) for task in own]
        loose = [x for x in self.orders if x.cases and not x.covered and x.ahead.earlier != ZERO]
        others = [
            lags.variable(x) for each in loose for x in (each.ahead.earlier, each.ahead.later)
        ]
        self.points.starts |= {task.start for _, task in tasks} | set(others)
        if self.points.starts:
            others += pulled_both_ways(facts, lags, self.total)
        others = [x for x in dict.fromkeys(others) if not x.is_fixed()]
        self.activities = read_activities(facts, lags, tasks, others, self.total.terms)
        by_start = {each.start: each for each in self.activities if not each.start.is_fixed()}
        known = {x for each in self.activities for mode in each.modes for x in mode.bounds}
        self.paths = Paths(facts, lags, set(by_start), known)
        self.precedences = read_precedences(self.paths, by_start)
        for order in loose:
            self._separate(order, by_start)
        self.objective = Objective(facts, self.total, self.paths, self.activities)
        self.nonrenewables = read_nonrenewables(facts, self.objective.owners)

    def durations(self) -> dict[IntVar, int]:
        """The least duration of each open start."""
        return {x.start: x.least_duration() for x in self.activities if not x.start.is_fixed()}

    def _separate(self, order: Order, by_start: dict[IntVar, ActivityVars]) -> None:
        ahead, behind = order.ahead, order.behind
        first = by_start.get(self.lags.variable(ahead.earlier))
        second = by_start.get(self.lags.variable(ahead.later))
        if first is None or second is None:
            return
        for case in order.cases:
            self.store.spend(200)
            forth = Path(ZERO, ahead.gap, ahead.extras, case).lengths(first, second)
            back = Path(ZERO, behind.gap, behind.extras, case).lengths(second, first)
            if forth is not None and back is not None:
                one, other = first.index, second.index
                pair = Precedence(one, other, *forth), Precedence(other, one, *back)
                self.disjunctions.append(pair)
                order.separated = True
