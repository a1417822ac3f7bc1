# pyfz: interpreted
"""One run on one model, from its text to a status. The command line and the API both use it."""

import sys
from collections.abc import Callable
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
from pyfz.flatzinc.loading import post_model
from pyfz.flatzinc.model import Variable, read_model
from pyfz.flatzinc.output import Statistic
from pyfz.flatzinc.predicates.table import FAMILIES, parse_rules
from pyfz.flatzinc.stopping import Contentment, gap_between
from pyfz.options import Options
from pyfz.propagators.general.intervals import HUGE
from pyfz.search.plan import SearchPlan
from pyfz.search.progress import Progress
from pyfz.search.running import solve
from pyfz.search.sharing.messages import Crew
from pyfz.search.statistics import count
from pyfz.structure.counts import counts_of

COMPILED = not engine.__file__.endswith(".py")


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
    """Construction reads, posts and propagates the model; it raises `Interrupted` if stopped."""

    def __init__(self, text: str, options: Options, clock: Clock) -> None:
        prepare(options)
        self.options = options
        self.text = text if options.cluster else ""  # for the workers
        self.problem, self.inference = post_model(read_model(text, clock), clock, options)
        self.store = self.problem.store
        self.consistent = False
        self.follows_model = False  # its search is the model's annotation, and nothing else
        try:
            self.consistent = self.problem.propagate()
        except Interrupted as stop:
            self._begin_search()
            stop.statistics = self.statistics()
            raise
        self._begin_search()

    def _begin_search(self) -> None:
        options = self.options
        self.progress = Progress(self.store, self.problem.objective, options.seed)
        self.init_time = self.store.clock.elapsed()
        if options.solutions is not None:
            self.progress.wanted = min(options.solutions, LIMIT) or LIMIT
        elif options.all_solutions:
            self.progress.wanted = LIMIT

    def reports_each(self) -> bool:
        """Whether every solution found is wanted, and not only the best."""
        options = self.options
        asked = options.all_solutions or options.intermediate or options.solutions is not None
        return asked or self.problem.objective is None

    def search(
        self,
        listener: Callable[[], None],
        warn: Callable[[str], None] = warn,
        hire: "Callable[[Run], AbstractContextManager[Crew | None]]" = lambda _: nullcontext(),
    ) -> Status:
        """Call `listener` at each solution, or each better one, until done or interrupted.

        `hire` gives the crew that does the search, if it is not done on this machine.
        """
        progress, clock = self.progress, self.store.clock
        contentment = Contentment(self.options, progress, self.gap)

        def hear() -> None:
            listener()
            if contentment.is_met():
                raise Interrupted

        progress.listener, clock.is_enough = hear, contentment.is_met
        try:
            if self.consistent:
                plan = Planner(self.problem, progress, warn).plan
                with hire(self) as crew:
                    self._solve(plan, crew)
            else:
                progress.exhaust()
        except Interrupted:
            pass
        finally:
            clock.is_enough = bool
        if progress.exhausted and (unbounded := self._cut_short()):
            name = self.problem.model.label(unbounded)
            warn(f"nothing is proved, since {name} has no bounds and only a range was searched")
        elif progress.exhausted:
            return Status.COMPLETE if progress.solutions else Status.UNSATISFIABLE
        return Status.SATISFIED if progress.solutions else Status.UNKNOWN

    def suggest_free_search(self) -> None:
        if self.follows_model and not self.progress.is_done():
            advice = "the model's own search stopped with nothing proved; -f often does far better"
            print(f"pyfz: note: {advice}", file=sys.stderr, flush=True)

    def _solve(self, plan: SearchPlan, crew: Crew | None) -> None:
        is_shared = self.options.workers > 1 or crew is not None
        self.follows_model = bool(plan.branchers) and not (is_shared or plan.is_listing())
        solve(plan, self.options.workers, crew)

    def values(self) -> dict[str, list[int]]:
        """The latest solution: each output's values, row after row."""
        best, problem = self.progress.best, self.problem
        return {
            output.name: [best[variable.index] for variable in variables]
            for output, variables in zip(problem.model.outputs, problem.outputs, strict=True)
        }

    def objective(self) -> int | None:
        if self.problem.objective is None or not self.progress.solutions:
            return None
        return self.problem.sign * int(self.progress.value)

    def bound(self) -> int | None:
        """No solution has a better objective than this."""
        if self.problem.objective is None or not self.consistent or self._cut_short():
            return None
        return self.problem.sign * int(self.progress.lower)

    def gap(self) -> Fraction | None:
        objective = self.objective()
        bound = None if objective is None else self.bound()
        return None if objective is None or bound is None else gap_between(objective, bound)

    def statistics(self) -> dict[str, Statistic]:
        store, structure = self.store, self.problem.structure
        store.pop_to(0)  # a run that was stopped may have been anywhere
        booleans = sum(variable.is_bool for variable in self.problem.model.variables)
        known = {"objective": self.objective(), "objectiveBound": self.bound()}
        return {
            "initTime": self.init_time,
            "solveTime": store.clock.elapsed() - self.init_time,
            "solutions": self.progress.solutions,
            **{name: value for name, value in known.items() if value is not None},
            "variables": len(self.problem.model.variables),
            "intVariables": len(self.problem.model.variables) - booleans,
            "boolVariables": booleans,
            "propagators": len(store.propagators),
            "compiled": COMPILED,
            **_peak_memory(),
            **({} if structure is None else counts_of(structure)),
            **self.problem.context.statistics,
            **count(self.progress),
        }

    def _cut_short(self) -> list[Variable]:
        inference, best = self.inference, self.objective()
        if inference is None or self.problem.model.infeasible:
            return []
        progress = self.progress
        if best is None:
            return inference.cut_short(strict=progress.solutions > 0 or not progress.exhausted)
        better = (-HUGE, best - 1) if self.problem.sign > 0 else (best + 1, HUGE)
        return inference.cut_short(
            self.problem.model.solve.objective, better, not progress.exhausted
        )


def _peak_memory() -> dict[str, float]:
    if sys.platform == "win32":
        return {}
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    return {"peakMem": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit}
