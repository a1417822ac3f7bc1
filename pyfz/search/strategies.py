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
from pyfz.search.labelling import MIN, RANDOM, SPLIT, Labelling, Trial
from pyfz.search.least_overload import SoftSearch
from pyfz.search.neighbourhoods.choosing import general_neighbourhoods
from pyfz.search.neighbourhoods.improver import Improver, Neighbourhood
from pyfz.search.neighbourhoods.overload import AroundOverload
from pyfz.search.neighbourhoods.partial_order import SELECTIONS, PartialOrder
from pyfz.search.ordering import Ordering
from pyfz.search.plan import Plan
from pyfz.search.priced import Priced
from pyfz.search.prover import Prover
from pyfz.search.repair import Repair
from pyfz.search.restarts import Restarts
from pyfz.search.selection import DOM_W_DEG
from pyfz.search.set_times import SetTimes
from pyfz.search.suggestions import Suggestions
from pyfz.search.timing import Retiming
from pyfz.search.values import BestBound, Noisy
from pyfz.structure.implied.bound.relaxation import Relaxation
from pyfz.structure.leftovers import side_constraints

SPLIT_STEP = 0.7  # between the first splits of failure-directed search, in mean durations
OVERRUN = 4  # a run may spend so many times its turn
LEAST_WORK = 2_000_000

Step = Callable[[int], None]


def _p(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


class Strategy:
    """`step` is told how much work it may spend. If `patient`, it keeps its share with no gain."""

    def __init__(self, name: str, share: float, step: Step, patient: bool = False) -> None:
        self.name = name
        self.share = _p("S_" + name, share)
        self.step = step
        self.patient = patient
        self.credit = 0.0
        self.last_gain: int = 0  # the store's work when it last improved a bound
        self.gains = self.spent = 0
        self.time = 0.0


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
        self.is_read = bool(self.durations) and not (
            objective.unread or side_constraints(structure)
        )
        self.is_plain = self.is_read and self.is_regular and not self.is_soft
        self.is_priced = bool(self.durations) and (  # more than one latest end is at stake
            not self.is_regular or len(objective.charges) > 1 or objective.fees > 0
        )
        self.is_project = bool(self.durations) and fits_a_project(structure)
        self.priced = Priced()
        self.weighted = Labelling(progress, plan.decisions, DOM_W_DEG, MIN)
        self.advice = Sequence([*plan.advice, self.weighted])
        self.greedy = Sequence(
            [
                *([SoftSearch(progress, structure, None)] if self.is_soft else []),
                SetTimes(progress, structure.activities, postpone=False),
                self.weighted,
            ]
        )
        self.annealer: Annealer | None = None

    def open(self) -> None:
        """Where overloads only cost, any schedule that keeps the lags is a first solution."""
        if self.is_project and not self.is_regular and self.progress.objective is not None:
            self.annealer = Annealer(Suggestions(self.plan), Project(self.structure))

    def finders(self) -> list[Strategy]:
        """These run at the root, and prove nothing."""
        progress, plan, strategies, is_tidy = self.progress, self.plan, [], False
        if self.is_project:
            project = Project(self.structure)
            builder = (TabuBuilder if is_job_shop(project) else SerialBuilder)(project, progress)
            optimising = self.is_regular and bool(project.costs or project.flexible)
            population = Population(Suggestions(plan), builder, optimising)
            strategies.append(
                Strategy("population", 1.5, population.run, self.is_read and not optimising)
            )
            is_tidy = project.is_tidy and len(project.costs) == 1
        if not self.is_read:
            variables = [x for each in plan.searched for x in each] + plan.decisions
            strategies.append(
                Strategy("repair", 0.5, Repair(plan, list(dict.fromkeys(variables))).run, True)
            )
        if progress.objective is None:
            return strategies
        if self.annealer is not None:
            strategies.append(
                Strategy("annealing", 10 if self.is_soft else 1.5, self.annealer.run, self.is_soft)
            )
            charges = self.structure.objective.charges
            if not self.is_soft and any(x.sign < 0 for each in charges for x in each.pieces):
                retiming = Retiming(Suggestions(plan), Project(self.structure))
                strategies.append(Strategy("timing", 0.2, retiming.run, True))
        if self.is_project and self.is_priced:
            strategies.append(Strategy("bound", 3 if self.is_soft else 1, self._bounding(), True))
        if neighbourhoods := self._neighbourhoods():
            share = 0.1 if self.is_plain and is_tidy else 1.5 if self.is_read else 3
            self.improver = Improver(progress, neighbourhoods)
            self.improver.patience = int(_p("LP", 400))
            strategies.append(Strategy("neighbourhoods", share, self.improver.run))
        return strategies

    def provers(self) -> list[Strategy]:
        """These run inside the prover, one restart a step, and share its nogoods."""
        progress, plan, structure, durations = (
            self.progress,
            self.plan,
            self.structure,
            self.durations,
        )
        step = max(1, int(SPLIT_STEP * sum(durations.values()) / max(1, len(durations))))
        choices = [x for each in structure.activities for mode in each.modes for x in mode.settings]
        steps = dict.fromkeys(plan.decisions + choices, 0) | dict.fromkeys(durations, step)
        failures = FailureDirected(progress, steps)
        conflicts = ConflictOrdering(progress, self.greedy if self.is_read else self.advice)
        strategies = [
            Strategy(
                "conflicts",
                0.05 if self.is_read else 0.7,
                self._restarting(conflicts),
                patient=not durations,
            ),
            Strategy("failures", 1 if durations else 0.3, self._restarting(failures), patient=True),
        ]
        if structure.orders:
            ordering = Sequence([Ordering(progress, structure.orders, structure.lags), self.greedy])
            share = 0.1 if all(order.covered for order in structure.orders) else 1
            strategies.append(Strategy("orders", share, self._restarting(ordering)))
        if not self.is_read:
            halving = Labelling(progress, plan.decisions, DOM_W_DEG, SPLIT)
            strategies.append(Strategy("weights", 0.3, self._restarting(halving)))
            strategies.append(
                Strategy("noise", 0.2, self._restarting(Noisy(progress, self.advice, 0.02)))
            )
        if plan.advice and not self.is_read:
            strategies.append(Strategy("advice", 0.5, self._restarting(self.advice)))
        if progress.objective is None:
            return strategies
        if durations:
            strategies.append(Strategy("trial", 0.1, self._restarting(failures, 0.25)))
        if not self.is_plain:
            greedy = Sequence([self.priced, self.greedy]) if not self.is_soft else self.greedy
            strategies.append(
                Strategy("lowest", 0.5 if self.is_soft else 0.2, self._restarting(greedy, 0))
            )
        if not self.is_read:
            strategies.append(Strategy("halfway", 0.2, self._restarting(conflicts, 0.5)))
        return strategies

    def _bounding(self) -> Step:
        """The relaxation is set up once there is a solution, and stops once its prices settle."""
        progress, store = self.progress, self.progress.store
        relaxation: Relaxation | None = None

        def step(work: int) -> None:
            nonlocal relaxation
            began, side_work = store.work, store.side_work
            if progress.solutions and relaxation is None:
                relaxation = Relaxation(self.structure)
                self.priced.rule = relaxation.rule
            while (
                relaxation
                and store.work <= began + work
                and not (relaxation.is_settled() or progress.is_done())
            ):
                progress.raise_lower(min(relaxation.improve(progress.value), progress.value))
            store.side_work = side_work + store.work - began

        return step

    def _restarting(self, brancher: Brancher, reach: float | None = None) -> Step:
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
            most = max(OVERRUN * work, LEAST_WORK, progress.store.work // 50)
            self.prover.run(whole, restarts.next_limit(), most, progress.solutions > 0)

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
                first = Sequence([self.priced, conflicts]) if self.is_priced else None
                found += [
                    PartialOrder(plan, selection, x)
                    for x in dict.fromkeys([None, conflicts, first])
                ]
        if plan.decisions and not self.is_read:
            conflicts = ConflictOrdering(progress, self.advice)
            conflicts.guided = False
            branchers: list[Brancher] = [
                self.advice,
                conflicts,
                BestBound(progress, self.advice),
                Noisy(progress, self.advice, 0.1),
                Labelling(progress, plan.decisions, DOM_W_DEG, RANDOM),
                *([self.greedy] if plan.advice else []),
            ]
            found += general_neighbourhoods(plan, [plan.completed([x]) for x in branchers])
        return found
