# pyfz: interpreted
"""One run on one model, from its text to a status. The command line and the API both use it."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from enum import Enum
from fractions import Fraction
from math import inf

from pyfz.core import store as engine
from pyfz.core.clock import Clock
from pyfz.core.errors import InputError, Interrupted, warn
from pyfz.core.integers import LIMIT
from pyfz.flatzinc import plugins
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.goals import Agenda, Ranks
from pyfz.flatzinc.output import Statistic
from pyfz.flatzinc.predicates.table import FAMILIES, parse_rules
from pyfz.flatzinc.stage import Number, Solution, Stage
from pyfz.flatzinc.stopping import Contentment, gap_between
from pyfz.options import Options
from pyfz.search.plan import SearchPlan
from pyfz.search.running import solve
from pyfz.search.sharing.messages import Crew
from pyfz.search.statistics import count, merged
from pyfz.structure.counts import counts_of

COMPILED = not engine.__file__.endswith(".py")

Hire = Callable[["Run"], AbstractContextManager[Crew | None]]


class Status(Enum):
    """How a run ended. The values are MiniZinc's status lines."""

    COMPLETE = "=========="
    """The last solution is optimal, or all solutions were listed."""
    SATISFIED = ""
    UNSATISFIABLE = "=====UNSATISFIABLE====="
    UNKNOWN = "=====UNKNOWN====="


def prepare(options: Options) -> None:
    """Load the plugins, and refuse options that make no sense."""
    for name in ("solutions", "workers", "lp_depth"):
        if (getattr(options, name) or 0) < 0:
            raise InputError(f"the option {name} cannot be negative")
    for name in ("rel_gap", "stall"):
        if not 0 <= (getattr(options, name) or 0) < inf:
            raise InputError(f"the option {name} must be a number from 0 up")
    for plugin in options.plugins:
        plugins.load(plugin)
    for name, rules in options.rules.items():
        if name not in FAMILIES:
            raise InputError(f"unknown family of rules '{name}': give {', '.join(FAMILIES)}")
        parse_rules(FAMILIES[name], rules)


class Run:
    """Construction reads, posts and propagates the model; it raises `Interrupted` if stopped.

    `problem`, `store` and `progress` are those of the stage that is being searched, and afterwards
    those of the one that found the best solution.
    """

    def __init__(self, text: str, options: Options, clock: Clock, kept: Ranks = ()) -> None:
        """A worker begins at the stage that has these `kept` ranks."""
        prepare(options)
        self.options = options
        self.clock = clock
        self.follows_model = False  # its search is the model's annotation, and nothing else
        self.checked: Solution | None = None  # the best, where the stage's own may not be
        self.solutions = 0  # that have been so
        self.counts: list[dict[str, int]] = []  # of each stage that is over
        self.least_rank: Fraction | None = None  # of the first goal, once its stage is over
        stage = Stage(text, options, clock, kept)
        self.text = text if options.cluster or len(stage.goals) > 1 else ""
        self.agenda = Agenda(len(stage.goals))
        try:
            stage.propagate()
        except Interrupted as stop:
            self._begin_search(stage)
            stop.statistics = self.statistics()
            raise
        self._begin_search(stage)

    def _begin_search(self, stage: Stage) -> None:
        options = self.options
        self._enter(stage)
        self.init_time = self.clock.elapsed()
        self.wanted = min(options.solutions or LIMIT, LIMIT)
        if len(stage.goals) < 2 and (options.solutions is not None or options.all_solutions):
            self.progress.wanted = self.wanted

    def _enter(self, stage: Stage) -> None:
        self.stage, self.problem, self.store = stage, stage.problem, stage.problem.store
        self.progress, self.consistent = stage.progress, stage.consistent

    def reports_each(self) -> bool:
        """Whether every solution found is wanted, and not only the best."""
        options = self.options
        asked = options.all_solutions or options.intermediate or options.solutions is not None
        return asked or self.problem.objective is None

    def search(
        self,
        listener: Callable[[], None],
        warn: Callable[[str], None] = warn,
        hire: Hire = lambda _: nullcontext(),
    ) -> Status:
        """Call `listener` at each solution, or each better one, until done or interrupted.

        `hire` gives the crew that does the search, if it is not done on this machine.
        """
        is_whole = self._search_stage(listener, warn, warn, hire)
        if len(self.stage.goals) > 1 and self.checked is not None:
            self._search_further(listener, warn, hire)
            is_whole = self.proofs() == self.agenda.size
        if self.best() is None:
            return Status.UNSATISFIABLE if is_whole else Status.UNKNOWN
        return Status.COMPLETE if is_whole else Status.SATISFIED

    def _search_further(
        self, listener: Callable[[], None], warn: Callable[[str], None], hire: Hire
    ) -> None:
        """Each goal in turn, and then again those that ran out of time, while there is some."""
        while (best := self.checked) is not None and self.solutions < self.wanted:
            goals = self.agenda.open_goals(best.ranks(), len(self.stage.kept))
            if not goals or self.clock.remaining() <= 0:
                break
            try:
                stage = Stage(self.text, self.options, self.clock, best.ranks()[: goals[0]])
                stage.propagate()
            except Interrupted:
                break
            except InputError as fault:
                warn(f"goal {goals[0] + 1} is left as it is: {fault}")
                break
            self._change_to(stage)
            self._search_stage(listener, warn, lambda _: None, hire)
        if best is not None:
            self._change_to(best.stage)

    def _change_to(self, stage: Stage) -> None:
        if not self.stage.kept:
            self.least_rank = self._first_bound()
        self._enter(stage)

    def _search_stage(
        self,
        listener: Callable[[], None],
        warn: Callable[[str], None],
        advise: Callable[[str], None],
        hire: Hire,
    ) -> bool:
        """Whether it has proved all that it could. `advise` hears of faults in the annotations."""
        stage, progress, clock = self.stage, self.progress, self.clock
        ranks = () if self.checked is None else self.checked.ranks()
        until = clock.elapsed() + self.agenda.share(ranks, len(stage.kept), clock.remaining())
        contentment = Contentment(self.options, progress, self._stage_gap)

        def is_enough() -> bool:
            return contentment.is_met() or (self.checked is not None and clock.elapsed() >= until)

        def hear() -> None:
            if stage.decimals is None or self._keeps(stage.solution()):
                listener()
            if is_enough() or (len(stage.goals) > 1 and self.solutions >= self.wanted):
                raise Interrupted

        progress.listener, clock.is_enough = hear, is_enough
        try:
            if stage.consistent:
                plan = Planner(self.problem, progress, advise).plan
                if self.checked is not None:
                    stage.begin_from(self.checked, plan)
                with hire(self) as crew:
                    self._solve(plan, crew)
            else:
                progress.exhaust()
        except Interrupted:
            is_finished = contentment.is_met()
        else:
            is_finished = True
        finally:
            clock.is_enough = bool
            self.counts.append(count(progress))
        is_proved = progress.exhausted and self._is_certain(warn)
        if self.checked is not None:
            found = self.checked.ranks()[len(stage.kept) :][:1]
            self.agenda.finished.update([stage.kept + found] * (is_finished or progress.exhausted))
            self.agenda.proved.update([stage.kept + found] * is_proved)
        return is_proved

    def _keeps(self, solution: Solution | None) -> bool:
        """Whether it is a true one, and better in truth than the last."""
        best = self.checked
        if solution is None or (best and best.stage.goals and solution.ranks() >= best.ranks()):
            return False
        self.checked, self.solutions = solution, self.solutions + 1
        return True

    def _is_certain(self, warn: Callable[[str], None]) -> bool:
        """Whether an exhausted search of the posted problem settles the model's."""
        stage = self.stage
        if unbounded := stage.cut_short():
            name = self.problem.model.label(unbounded)
            warn(f"nothing is proved, since {name} has no bounds and only a range was searched")
            return False
        if stage.decimals is None or not (stage.goals and self.progress.solutions):
            return bool(self.progress.solutions) or not stage.kept
        if self.checked is not None and self.checked.ranks()[: len(stage.kept)] != stage.kept:
            return False  # an earlier goal got better, so this one is searched again
        if self._stage_gap() == 0:
            return True
        goal, bound = len(stage.kept), stage.least_rank()
        assert bound is not None
        name = f"goal {goal + 1}" if len(stage.goals) > 1 else "the objective"
        limit = stage.shown(goal, bound)
        warn(f"decimals were rounded, so it is only certain that {name} cannot pass {limit}")
        return False

    def suggest_free_search(self) -> None:
        if self.follows_model and not self.progress.is_done():
            advice = "the model's own search stopped with nothing proved; -f often does far better"
            print(f"pyfz: note: {advice}", file=sys.stderr, flush=True)

    def _solve(self, plan: SearchPlan, crew: Crew | None) -> None:
        is_shared = self.options.workers > 1 or crew is not None
        self.follows_model = bool(plan.branchers) and not (is_shared or plan.is_listing())
        solve(plan, self.options.workers, crew)

    def best(self) -> Solution | None:
        """The latest solution, which is the best."""
        return self.stage.solution() if self.stage.decimals is None else self.checked

    def values(self) -> dict[str, Sequence[Number]]:
        """Each output's values in the latest solution, row after row."""
        best = self.best()
        return {} if best is None else best.outputs()

    def goals(self) -> list[Number]:
        """The best solution's objective, or its value for each of several goals."""
        best = self.best()
        return [self.stage.shown(*each) for each in enumerate(best.ranks() if best else ())]

    def proofs(self) -> int:
        """How many of several goals, from the first on, are proved to be at their optimum."""
        return 0 if self.checked is None else self.agenda.proofs(self.checked.ranks())

    def objective(self) -> Number | None:
        """Of several goals, it is the first."""
        return next(iter(self.goals()), None)

    def bound(self) -> Number | None:
        """No solution has a better objective than this."""
        rank = self._first_bound()
        return None if rank is None else self.stage.shown(0, rank)

    def _first_bound(self) -> Fraction | None:
        known = [self.least_rank, None if self.stage.kept else self.stage.least_rank()]
        return max((rank for rank in known if rank is not None), default=None)

    def gap(self) -> Fraction | None:
        return self._gap(0, self._first_bound)

    def _stage_gap(self) -> Fraction | None:
        return self._gap(len(self.stage.kept), self.stage.least_rank)

    def _gap(self, goal: int, bound: Callable[[], Fraction | None]) -> Fraction | None:
        best = self.best()
        least = None if best is None else bound()
        return None if best is None or least is None else gap_between(best.ranks()[goal], least)

    def statistics(self) -> dict[str, Statistic]:
        store, structure, stage = self.store, self.problem.structure, self.stage
        store.pop_to(0)  # a run that was stopped may have been anywhere
        booleans = sum(variable.is_bool for variable in self.problem.model.variables)
        known = {"objective": self.objective(), "objectiveBound": self.bound()}
        if len(stage.goals) > 1:
            known |= {f"goal{k}": value for k, value in enumerate(self.goals(), 1)}
            known["goalsProved"] = self.proofs()
        return {
            "initTime": self.init_time,
            "solveTime": store.clock.elapsed() - self.init_time,
            "solutions": self.progress.solutions if stage.decimals is None else self.solutions,
            **{name: value for name, value in known.items() if value is not None},
            "variables": len(self.problem.model.variables),
            "intVariables": len(self.problem.model.variables) - booleans,
            "boolVariables": booleans,
            "propagators": len(store.propagators),
            "compiled": COMPILED,
            **_peak_memory(),
            **({} if structure is None else counts_of(structure)),
            **self.problem.context.statistics,
            **merged(self.counts or [count(self.progress)]),
        }


def _peak_memory() -> dict[str, float]:
    if sys.platform == "win32":
        return {}
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    return {"peakMem": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit}
