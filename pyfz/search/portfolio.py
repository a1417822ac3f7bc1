# pyfz: interpreted
"""Free search: strategies that find solutions take turns with strategies that prove."""

from collections.abc import Callable

from pyfz.core.integers import LIMIT
from pyfz.core.variable import IntVar
from pyfz.search.brancher import Brancher, Sequence
from pyfz.search.conflict_ordering import ConflictOrdering
from pyfz.search.evolution.population import Population
from pyfz.search.evolution.project import Project
from pyfz.search.evolution.serial import SerialBuilder
from pyfz.search.evolution.tabu import TabuBuilder
from pyfz.search.failure_directed import FailureDirected
from pyfz.search.labelling import MIN, RANDOM, Labelling, Trial
from pyfz.search.neighbourhoods.fixing import Fixing
from pyfz.search.neighbourhoods.improver import Improver, Neighbourhood
from pyfz.search.neighbourhoods.overload import AroundOverload
from pyfz.search.neighbourhoods.partial_order import (
    AT_RANDOM,
    IN_A_WINDOW,
    ON_SOME_RESOURCES,
    PartialOrder,
)
from pyfz.search.plan import Plan
from pyfz.search.prover import Prover
from pyfz.search.restarts import Restarts
from pyfz.search.schedule import Schedule
from pyfz.search.selection import DOM_W_DEG
from pyfz.search.set_times import SetTimes
from pyfz.search.soft import SoftSearch
from pyfz.search.tune import T

FIRST_ROUND = 400_000
LONGEST_ROUND = 20_000_000


class Turn:
    """A strategy's claim on the work. What it overspends is taken from its later turns."""

    def __init__(self, share: float, step: Callable[[int], None]) -> None:
        self.share = share
        self.step = step
        self.credit = 0.0


class Portfolio:
    def __init__(self, plan: Plan) -> None:
        progress = plan.progress
        self.plan = plan
        self.progress = progress
        self.store = progress.store
        self.schedule = schedule = Schedule(progress.store)
        self.prover = Prover(progress)
        first: Brancher = SetTimes(progress, schedule.durations, postpone=False)
        self.greedy = Sequence(
            [
                *([SoftSearch(progress, None)] if schedule.soft else []),
                first,
                Labelling(progress, plan.decisions, DOM_W_DEG, MIN),
            ]
        )
        self.failures = FailureDirected(progress, self._steps())
        self.failure_restarts = Restarts("geometric", int(T("r0", 100)), T("rg", 1.05))
        self.improver = Improver(progress, self._neighbourhoods())
        self.population = self._population()

    def run(self) -> None:
        progress, prover = self.progress, self.prover
        prover.enter()
        if not progress.is_done():
            prover.run(self.plan.completed([*self.plan.hints, self.greedy]), 20)
        prover.leave()
        finders = [Turn(T("evo", 0.4), self._evolve), Turn(T("lns", 0.05), self._improve)]
        conflicts = ConflictOrdering(progress, self.greedy)
        provers = [
            Turn(T("cos", 0.02), self._restarting(conflicts, Restarts("geometric", 100, 1.1))),
            Turn(T("fds", 0.5), self._restarting(self.failures, self.failure_restarts)),
            Turn(
                T("tfds", 0.0),
                self._restarting(self.failures, Restarts("geometric", 100, 1.1), True),
            ),
            Turn(T("tg", 0.0), self._restarting(self.greedy, Restarts("luby", 30), True)),
        ]
        work, value, probed = FIRST_ROUND, LIMIT + 1, False
        while not progress.is_done():
            self._play(finders, work)
            prover.enter()
            if progress.value < value:
                self.store.thorough = not probed and progress.solutions > 0
                probed = probed or self.store.thorough
                value = progress.value
                prover.probe_objective()
                self.store.thorough = False
                self.failure_restarts.reset()
            self._play(provers, work)
            prover.leave()
            work = min(2 * work, LONGEST_ROUND)

    def _play(self, turns: list[Turn], work: int) -> None:
        for turn in turns:
            turn.credit += turn.share * work
            while turn.credit > 0 and not self.progress.is_done():
                before = self.store.work
                turn.step(int(turn.credit) + 1)
                turn.credit -= float(self.store.work - before) or turn.credit

    def _evolve(self, work: int) -> None:
        if self.population is not None:
            self.population.run(work)

    def _improve(self, work: int) -> None:
        if self.progress.solutions and self.improver.neighbourhoods:
            self.improver.run(work)

    def _restarting(
        self, brancher: Brancher, restarts: Restarts, on_trial: bool = False
    ) -> Callable[[int], None]:
        objective = self.progress.objective
        trial = Trial(objective) if on_trial and objective is not None else None
        whole = self.plan.completed([trial, brancher] if trial else [brancher])

        def step(_: int) -> None:
            if trial is not None:
                trial.value = self.progress.lower
            if brancher is self.failures:
                self.failures.prepare()
            self.prover.run(whole, restarts.next_limit())

        return step

    def _population(self) -> Population | None:
        if not self.schedule.is_project():
            return None
        project = Project(self.schedule, self.progress.objective)
        builder = TabuBuilder if project.is_job_shop() else SerialBuilder
        return Population(self.plan, project, builder(project, self.progress))

    def _steps(self) -> dict[IntVar, int]:
        durations = self.schedule.durations
        step = max(1, int(T("step", 0.7) * sum(durations.values()) / max(1, len(durations))))
        return dict.fromkeys(self.plan.decisions, 0) | dict.fromkeys(durations, step)

    def _neighbourhoods(self) -> list[Neighbourhood]:
        plan, progress, schedule = self.plan, self.progress, self.schedule
        found: list[Neighbourhood] = []
        if progress.objective is None:
            return found
        greedy = plan.completed([self.greedy])
        if any(each.resource.given for each in schedule.soft):
            return [
                AroundOverload(progress, schedule, greedy, windows) for windows in (1, 2, 4)
            ] + (
                [PartialOrder(plan, schedule, k, self.greedy) for k in (0, 1)]
                if T("pos", 0)
                else []
            )
        if schedule.durations:
            for kind in (AT_RANDOM, IN_A_WINDOW, ON_SOME_RESOURCES):
                conflicts = ConflictOrdering(progress, self.greedy)
                conflicts.guided = False
                found += [PartialOrder(plan, schedule, kind, x) for x in (None, conflicts)]
        if plan.decisions and not schedule.is_regular():
            for in_a_run in (False, True):
                for choice in (MIN, RANDOM):
                    labelling = Labelling(progress, plan.decisions, DOM_W_DEG, choice)
                    found.append(
                        Fixing(progress, plan.decisions, plan.completed([labelling]), in_a_run)
                    )
        return found
