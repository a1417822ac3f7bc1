# pyfz: interpreted
"""A model that is posted for one objective. A run has one such stage, or one for each goal."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.flatzinc.goals import Ranks, take_goals
from pyfz.flatzinc.loading import post_model
from pyfz.flatzinc.model import Variable, read_model
from pyfz.options import Options
from pyfz.propagators.general.intervals import HUGE
from pyfz.search.completion import Completion
from pyfz.search.plan import SearchPlan
from pyfz.search.progress import Progress

if TYPE_CHECKING:
    from pyfz.flatzinc.decimals.values import Decimals

Number = int | float


class Stage:
    """It optimises the goal after those that have `kept` ranks, which none of them may exceed."""

    def __init__(self, text: str, options: Options, clock: Clock, kept: Ranks = ()) -> None:
        """`propagate` must follow."""
        model = read_model(text, clock)
        self.options = options
        self.kept = kept
        self.goals = goals = take_goals(model)
        self.decimals: Decimals | None = None
        self.unit, self.error = Fraction(1), Fraction(0)  # of the posted objective
        self.floats = {x for x in model.variables if x.is_float} if model.has_floats else set()
        if goals:
            model.solve.objective, sign = goals[len(kept)]
            model.solve.name = "minimize" if sign > 0 else "maximize"
        if model.has_floats or len(goals) > 1:
            from pyfz.flatzinc.decimals import values

            model.watched += [x for x, _ in goals if isinstance(x, Variable)]
            caps = [(x, sign, most) for (x, sign), most in zip(goals, kept, strict=False)]
            self.decimals = values.Decimals(model, clock, caps)
            if (objective := self.decimals.objective) is not None:
                self.unit, self.error = objective.unit, Fraction(objective.error)
        self.problem, self.inference = post_model(model, clock, options)
        self.consistent = False

    def propagate(self) -> None:
        """Even if it is interrupted, there is a `progress` afterwards."""
        problem = self.problem
        try:
            self.consistent = problem.propagate()
        except Interrupted:
            self.progress = Progress(problem.store, problem.objective, self.options.seed)
            raise
        self.progress = Progress(problem.store, problem.objective, self.options.seed)

    def solution(self) -> "Solution | None":
        """The latest. None if there is none, or only the rounding let it pass."""
        if not self.progress.solutions:
            return None
        if self.decimals is None:
            return Solution(self, self.progress.best, {})
        found = Solution(self, vec[i64](list(self.progress.best)), {})
        found.rough.update(self.decimals.rough_values(found.whole))
        return found if self.decimals.holds(found.rough) else None

    def begin_from(self, solution: "Solution", plan: SearchPlan) -> None:
        """The solution is another stage's."""
        model, names = self.problem.model, solution.stage.problem.model.names
        pairs = {
            self.problem.variable(x): solution.whole(names[x.name])
            for x in model.variables
            if x.name in names
        }
        wanted = [(x, pairs[x]) for x in plan.decisions if x in pairs]
        plan.hints = []
        Completion(plan).submit(wanted, list(pairs.items()))

    def least_rank(self) -> Fraction | None:
        """A bound on its goal."""
        if self.problem.objective is None or not self.consistent or self.cut_short():
            return None
        return (int(self.progress.lower) - self.error) * self.unit

    def shown(self, goal: int, rank: Fraction) -> Number:
        """As the model has it."""
        item, sign = self.goals[goal]
        is_float = isinstance(item, float) or item in self.floats
        return float(sign * rank) if is_float else int(sign * rank)

    def cut_short(self) -> list[Variable]:
        """The variables without bounds, beyond whose searched range there may be more to find."""
        inference, progress, problem = self.inference, self.progress, self.problem
        if inference is None or problem.model.infeasible:
            return []
        if problem.objective is None or not progress.solutions:
            return inference.cut_short(strict=progress.solutions > 0 or not progress.exhausted)
        best = problem.sign * int(progress.value)
        better = (-HUGE, best - 1) if problem.sign > 0 else (best + 1, HUGE)
        return inference.cut_short(problem.model.solve.objective, better, not progress.exhausted)


class Solution(NamedTuple):
    stage: Stage
    wholes: vec[i64]
    """By the index of each variable of the stage's store."""
    rough: dict[Variable, Fraction]
    """The floats that no integer holds."""

    def whole(self, item: object) -> int:
        if isinstance(item, int):
            return int(item)
        return int(self.wholes[self.stage.problem.variable(item).index])

    def exact(self, item: object) -> Fraction:
        decimals = self.stage.decimals
        if decimals is None:
            return Fraction(self.whole(item))
        return decimals.value(item, self.whole, self.rough)

    def ranks(self) -> Ranks:
        return tuple(sign * self.exact(item) for item, sign in self.stage.goals)

    def outputs(self) -> dict[str, Sequence[Number]]:
        """Each output's values, row after row."""
        problem, wholes = self.stage.problem, self.wholes
        return {
            output.name: [float(self.exact(x)) for x in output.items]
            if output.is_float
            else [wholes[x.index] for x in variables]
            for output, variables in zip(problem.model.outputs, problem.outputs, strict=True)
        }
