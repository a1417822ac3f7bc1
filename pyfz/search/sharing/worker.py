# pyfz: interpreted
"""One worker's side of a shared search: it carries out orders, one at a time."""

import time

from pyfz.core.integers import LIMIT
from pyfz.search.branching.brancher import Decision
from pyfz.search.following import Following
from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.turns import Portfolio
from pyfz.search.sharing.messages import Report, Subproblem, WorkOrder
from pyfz.search.statistics import count
from pyfz.search.tree.prover import Prover

MOST_LITERALS = 40_000  # of the nogoods that go with a part


class Worker:
    """The first worker follows the model's search, if it has one. All others search freely."""

    def __init__(self, plan: SearchPlan, number: int) -> None:
        self.progress = progress = plan.progress
        self.store = progress.store
        if progress.objective is not None:
            progress.wanted = LIMIT  # the coordinator counts the solutions
        if number:
            progress.random.seed((progress.random.randrange(LIMIT) + number) % LIMIT)
        self.root = [(x.min, x.max) for x in self.store.variables]
        self.following = Following(plan) if number == 0 and plan.has_own_search() else None
        self.portfolio = Portfolio(plan)
        self.prover = Prover(progress)  # for parts
        self.prover.is_partial = True
        self.order = 0  # the number of the latest
        self.acknowledged: int = LIMIT + 1  # the best objective that an order has brought

    def perform(self, order: WorkOrder) -> Report:
        progress, began = self.progress, time.perf_counter()
        objective = progress.objective
        self.order = order.number
        if order.solution and objective is not None:
            self.acknowledged = min(self.acknowledged, order.solution[objective.index])
            if order.solution[objective.index] < progress.value:
                progress.adopt(order.solution)
        progress.raise_lower(order.lower)
        pieces = None
        if order.part is not None:
            pieces = self._work_on(order.part, order)
        elif self.following is not None:
            self.following.run(order.work)
        else:
            self.portfolio.run(order.work)
        return self.report()._replace(
            final=True, pieces=pieces, seconds=time.perf_counter() - began
        )

    def report(self) -> Report:
        """A solution is sent again and again, until an order shows that it has arrived."""
        progress, solution = self.progress, None
        is_news = progress.objective is None or progress.value < self.acknowledged
        if progress.solutions and is_news:
            solution = list(progress.best)
        claims = solution, progress.lower, progress.exhausted
        return Report(self.order, *claims, count(progress), progress.finder, self.portfolio.headway)

    def _work_on(self, part: Subproblem, order: WorkOrder) -> list[Subproblem]:
        prover = self.prover if part.bounds else self.portfolio.prover
        if part.bounds:
            prover.confine(part.bounds, part.nogoods)
        self.portfolio.run(order.work if part.bounds else 1, prover)
        prover.enter()
        pieces: list[Subproblem] = []
        if not prover.is_done():
            nogoods = prover.nogoods.pack(MOST_LITERALS)
            self.portfolio.traits.failures.prepare(False)
            self._split(order.pieces, nogoods, pieces)
        prover.leave()
        return pieces

    def _split(self, wanted: int, nogoods: bytes, pieces: list[Subproblem]) -> None:
        """By the best-rated choices. One that fails at once on a side only narrows the part."""
        store, objective = self.store, self.progress.objective
        chooser = self.portfolio.traits.failures
        depth, decision = store.depth, Decision(store.variables[0], chooser)
        while wanted > 1 and chooser.choose(decision):
            sides = [second for second in (False, True) if self._holds(decision, second)]
            if len(sides) != 1:
                for second in sides:
                    if self._take(decision, second):
                        self._split(wanted // 2, nogoods, pieces)
                    store.pop()
                break
            if not self._take(decision, sides[0]):
                break
        else:
            bounds = [
                (k, x.min, x.max)
                for k, x in enumerate(store.variables)
                if (x.min, x.max) != self.root[k]
            ]
            lower = -LIMIT if objective is None else objective.min
            pieces.append(Subproblem(bounds or [(0, *self.root[0])], nogoods, lower))
        store.pop_to(depth)

    def _take(self, decision: Decision, second: bool) -> bool:
        """Only bounds are read from these levels, so they need not be at a fixpoint."""
        decision.second = second
        self.store.push()
        return decision.post() and self.store.may_hold()

    def _holds(self, decision: Decision, second: bool) -> bool:
        holds = self._take(decision, second)
        self.store.pop()
        return holds
