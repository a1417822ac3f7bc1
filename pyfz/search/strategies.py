# pyfz: interpreted
"""The strategies that suit a model, each with its share of the work."""

import os
from collections.abc import Callable

from pyfz.search.annealing.annealer import Annealer
from pyfz.search.brancher import Brancher, Sequence
from pyfz.search.conflict_ordering import ConflictOrdering
from pyfz.search.evolution.population import Population
from pyfz.search.evolution.project import Project, fits_a_project
from pyfz.search.evolution.serial import SerialBuilder
from pyfz.search.evolution.shop import is_job_shop
from pyfz.search.evolution.tabu import TabuBuilder
from pyfz.search.failure_directed import FailureDirected
from pyfz.search.labelling import MIN, RANDOM, Labelling, Trial
from pyfz.search.least_overload import SoftSearch
from pyfz.search.neighbourhoods.fixing import Fixing
from pyfz.search.neighbourhoods.improver import Improver, Neighbourhood
from pyfz.search.neighbourhoods.overload import AroundOverload
from pyfz.search.neighbourhoods.partial_order import SELECTIONS, PartialOrder
from pyfz.search.ordering import Ordering
from pyfz.search.plan import Plan
from pyfz.search.priced import Priced
from pyfz.search.prover import Prover
from pyfz.search.restarts import Restarts
from pyfz.search.selection import DOM_W_DEG
from pyfz.search.set_times import SetTimes
from pyfz.search.suggestions import Suggestions
from pyfz.structure.implied.bound.relaxation import Relaxation
from pyfz.structure.leftovers import side_constraints

SPLIT_STEP = 0.7  # between the first splits of failure-directed search, in mean durations
OVERRUN = 4  # a run may spend so many times its turn
LEAST_WORK = 2_000_000


class Strategy:
    """`step` is told how much work it may spend. If `patient`, it keeps its share with no gain."""

    def __init__(self, share: float, step: Callable[[int], None], patient: bool = False) -> None:
        self.share = share
        self.step = step
        self.patient = patient
        self.credit = 0.0
        self.last_gain: int = 0  # the store's work when it last improved a bound


class Strategies:
    def __init__(self, plan: Plan, prover: Prover) -> None:
        progress, structure = plan.progress, plan.structure
        self.plan = plan
        self.progress = progress
        self.prover = prover
        self.structure = structure
        self.durations = structure.durations()
        self.is_soft = bool(self.durations) and any(each.tasks for each in structure.facts.soft)
        objective = structure.objective
        self.is_regular = objective.is_regular() and not any(objective.capacity_prices)
        self.is_plain = (  # the population sees all that there is to the model
            bool(self.durations)
            and self.is_regular
            and not (self.is_soft or objective.unread or side_constraints(structure))
        )
        self.is_priced = bool(self.durations) and (  # more than one latest end is at stake
            not self.is_regular or len(objective.charges) > 1 or objective.fees > 0
        )
        self.priced = Priced()
        self.greedy = Sequence(
            [
                *([SoftSearch(progress, structure, None)] if self.is_soft else []),
                SetTimes(progress, structure.activities, postpone=False),
                Labelling(progress, plan.decisions, DOM_W_DEG, MIN),
            ]
        )

    def finders(self) -> list[Strategy]:
        """These run at the root, and prove nothing."""
        progress, strategies, is_tidy = self.progress, [], False
        if self.durations and fits_a_project(self.structure):
            project = Project(self.structure)
            builder = (TabuBuilder if is_job_shop(project) else SerialBuilder)(project, progress)
            optimising = self.is_regular and bool(project.costs or project.flexible)
            population = Population(Suggestions(self.plan), builder, optimising)
            strategies.append(Strategy(1.5, population.run, not optimising))
            is_tidy = project.is_tidy and len(project.costs) == 1
            if self.is_priced and not self.is_regular:
                annealer = Annealer(Suggestions(self.plan), Project(self.structure))
                strategies.append(Strategy(float(os.environ.get("SA", 8)), annealer.run, True))
            if self.is_priced:
                strategies.append(Strategy(float(os.environ.get("SB", 3)), self._bounding(), True))
        if progress.objective is not None and (neighbourhoods := self._neighbourhoods()):
            share = 0.1 if self.is_plain and is_tidy else 1.5
            strategies.append(Strategy(share, Improver(progress, neighbourhoods).run))
        return strategies

    def _bounding(self) -> Callable[[int], None]:
        """The relaxation is set up once there is a solution, and stops once its prices settle."""
        progress, store = self.progress, self.progress.store
        relaxation: Relaxation | None = None

        def step(work: int) -> None:
            nonlocal relaxation
            began, side_work = store.work, store.side_work
            if progress.solutions and relaxation is None:
                relaxation = Relaxation(self.structure)
                self.priced.rule = relaxation.rule
            while relaxation and not (relaxation.is_settled() or store.work > began + work):
                progress.raise_lower(relaxation.improve(progress.value))
            store.side_work = side_work + store.work - began

        return step

    def provers(self) -> list[Strategy]:
        """These run inside the prover, one restart a step, and share its nogoods."""
        durations, objective, structure = self.durations, self.progress.objective, self.structure
        step = max(1, int(SPLIT_STEP * sum(durations.values()) / max(1, len(durations))))
        choices = [x for each in structure.activities for mode in each.modes for x in mode.settings]
        steps = dict.fromkeys(self.plan.decisions + choices, 0) | dict.fromkeys(durations, step)
        failures = FailureDirected(self.progress, steps)
        conflicts = ConflictOrdering(self.progress, self.greedy)
        strategies = [
            Strategy(0.05 if durations else 1, self._restarting(conflicts), patient=True),
            Strategy(1 if durations else 0.3, self._restarting(failures), patient=True),
        ]
        if structure.orders:
            ordering = Ordering(self.progress, structure.orders, structure.lags)
            share = 0.1 if all(order.covered for order in structure.orders) else 1
            strategies.append(Strategy(share, self._restarting(Sequence([ordering, self.greedy]))))
        if objective is not None and durations:
            strategies.append(Strategy(0.1, self._restarting(failures, 0.25)))
        if objective is not None and not self.is_plain:
            strategies.append(
                Strategy(0.5 if self.is_soft else 0.2, self._restarting(self.greedy, 0))
            )
        if objective is not None and not durations:
            strategies.append(Strategy(0.2, self._restarting(conflicts, 0.5)))
        return strategies

    def _restarting(self, brancher: Brancher, reach: float | None = None) -> Callable[[int], None]:
        """With `reach`, a run first assumes an objective that share of the gap above its bound.

        The runs grow longer, and begin short again whenever there is a better solution.
        """
        progress, objective = self.progress, self.progress.objective
        trial = Trial(objective) if reach is not None and objective is not None else None
        whole = self.plan.completed([trial, brancher] if trial else [brancher])
        restarts, solutions = Restarts("geometric", 40, 1.05), 0

        def step(work: int) -> None:
            nonlocal solutions
            if progress.solutions > solutions:
                solutions = progress.solutions
                restarts.reset()
            if trial is not None:
                gap = int(trial.objective.max - trial.objective.min)
                trial.value = trial.objective.min + int((reach or 0) * gap)
            if isinstance(brancher, FailureDirected):
                brancher.prepare()
            self.prover.run(whole, restarts.next_limit(), max(OVERRUN * work, LEAST_WORK))

        return step

    def _neighbourhoods(self) -> list[Neighbourhood]:
        plan, progress, structure = self.plan, self.progress, self.structure
        found: list[Neighbourhood] = []
        if self.is_soft:
            greedy = plan.completed([self.greedy])
            found += [AroundOverload(progress, structure, greedy, windows) for windows in (1, 2, 4)]
        elif self.durations:
            for selection in SELECTIONS:
                conflicts = ConflictOrdering(progress, self.greedy)
                conflicts.guided = False
                found += [PartialOrder(plan, selection, x) for x in (None, conflicts)]
        if plan.decisions and not self.is_plain:
            for choice in (MIN, RANDOM):
                brancher = plan.completed([Labelling(progress, plan.decisions, DOM_W_DEG, choice)])
                found += [Fixing(progress, plan.decisions, brancher, x) for x in (False, True)]
        return found
