# pyfz: interpreted
"""Running the predicates' findings to a fixpoint, and judging what an imposed range may hide."""

from collections import Counter, deque
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.flatzinc.fusing import Checked
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.problem import Problem
from pyfz.flatzinc.syntax import Constraint, error_at
from pyfz.flatzinc.unbounded.findings import IMPLIED, NEGATED, Findings
from pyfz.flatzinc.unbounded.spread import widest_gap
from pyfz.options import Options
from pyfz.propagators.general.intervals import HUGE, Interval
from pyfz.propagators.general.logic import is_implied

DEFAULT_REACH = 2**31 - 1
MOST_STEPS = 8  # for one variable, since a cycle would tighten its bounds for ever
_INFINITE = 1 << 200  # whatever is computed from HUGE stays above this

Guard = tuple[Any, int]
"""A Boolean of the model, and its value."""


class Inference:
    """Gives each missing bound a finite value, if the constraints imply one."""

    def __init__(self, model: Model, checked: Checked, clock: Clock, options: Options) -> None:
        self.model = model
        self.clock = clock
        self.bounds: dict[Variable, Interval] = {
            variable: (-HUGE, HUGE)
            for variable in model.variables
            if variable.parent is None and variable.domain is None
        }
        self.uses: dict[Variable, list[Constraint]] = {variable: [] for variable in self.bounds}
        if isinstance(goal := model.solve.objective, Variable):
            self.uses.setdefault(goal.root(), [])  # a solution narrows it, even if it has bounds
        for constraint, _ in checked:
            clock.poll()
            for variable in self._unbounded_in(constraint):
                self.uses[variable].append(constraint)
        self.imposed: dict[Variable, Interval] = {}
        self.reach = 0
        self.steps: Counter[Variable] = Counter()
        self.verdict: tuple[object, list[Variable]] = (None, [])  # of the last `cut_short`
        self._run(list(self.bounds))
        self._split_cases(checked, options)

    def reaches(self) -> list[int]:
        """How far beyond zero, or beyond its known bound, to search a variable: the best first."""
        spread = self._spread(self._open())
        enough = [4 * spread] if DEFAULT_REACH < 4 * spread < LIMIT >> 4 else []
        return [*enough, DEFAULT_REACH, 2**24, 2**16, 2**10]

    def assign_domains(self, reach: int) -> None:
        self.reach = reach
        for variable, (low, high) in self.bounds.items():
            if low <= high and any(LIMIT < abs(end) < _INFINITE for end in (low, high)):
                name = self.model.label([variable])
                message = f"possible overflow: {name} can exceed 2^62 - 1; give it bounds"
                raise error_at(variable.line, message)
            if low == -HUGE or high == HUGE:
                floor = max(-LIMIT, min(high, 0) - reach) if low == -HUGE else low
                ceiling = min(LIMIT, max(low, 0) + reach) if high == HUGE else high
                low, high = self.imposed[variable] = floor, ceiling
            variable.domain = [(low, high)] if low <= high else []

    def cut_short(
        self, objective: object = None, better: Interval = (-HUGE, HUGE), strict: bool = False
    ) -> list[Variable]:
        """The variables whose imposed range may hide a solution with the objective in `better`.

        If `strict`, a hidden solution counts even where there is a like one within the ranges.
        """
        if self.verdict[0] != (better, strict):
            known, self.clock = dict(self.bounds), Clock()
            self.verdict = (better, strict), self._hiding(objective, better, strict)
            self.bounds = known
        return self.verdict[1]

    def _hiding(self, objective: object, better: Interval, strict: bool) -> list[Variable]:
        if objective is not None:
            low, high = self._of(objective)
            if high < better[0] or low > better[1]:
                return []
        self.steps.clear()
        if isinstance(objective, Variable):
            root = objective.root()
            self.bounds.setdefault(root, self._of(root))
            self._narrow(root, better)
            self._run([root])
        if any(low > high for low, high in self.bounds.values()):
            return []
        hiding = [
            variable
            for variable, (low, high) in self.imposed.items()
            if self.bounds[variable][0] < low or self.bounds[variable][1] > high
        ]
        return hiding if strict or self._spread(hiding) > self.reach else []

    def _spread(self, variables: list[Variable]) -> int:
        """How far from zero these variables need to go, if they can all be found at all."""
        unbounded = set(variables)
        ends = [abs(end) for x in variables for end in self.bounds[x] if abs(end) < _INFINITE]
        gap = max(ends, default=0)
        for constraint in dict.fromkeys(each for x in variables for each in self.uses[x]):
            own = widest_gap(constraint, unbounded, self._of)
            if own is None:
                return HUGE
            gap = max(gap, own)
        return len(variables) * (gap + 1)

    def _open(self) -> list[Variable]:
        return [x for x, (low, high) in self.bounds.items() if low == -HUGE or high == HUGE]

    def _unbounded_in(self, constraint: Constraint) -> list[Variable]:
        items = (
            x for each in constraint.arguments for x in (each if isinstance(each, list) else [each])
        )
        roots = dict.fromkeys(item.root() for item in items if isinstance(item, Variable))
        return [root for root in roots if root in self.uses]

    def _run(self, changed: list[Variable]) -> list[Variable]:
        """Follow up the changed variables. Returns them, and those that changed in turn."""
        narrowed = dict.fromkeys(changed)
        waiting = deque(dict.fromkeys(each for x in changed for each in self.uses.get(x, [])))
        queued = set(waiting)
        while waiting:
            self.clock.poll()
            constraint = waiting.popleft()
            queued.remove(constraint)
            for guard, findings in self._cases(constraint):
                if self._of(guard[0]) != (guard[1], guard[1]):
                    continue
                for item, interval in list(findings):
                    if isinstance(item, Variable) and self._narrow(item.root(), interval):
                        fresh = [c for c in self.uses[item.root()] if c not in queued]
                        waiting.extend(fresh)
                        queued.update(fresh)
                        narrowed[item.root()] = None
        return list(narrowed)

    def _cases(self, constraint: Constraint) -> list[tuple[Guard, Findings]]:
        """What a constraint implies, and under which guard."""
        name, arguments = constraint.name, constraint.arguments
        if name in IMPLIED:
            return [((1, 1), IMPLIED[name](self._of, *arguments))]
        stem, _, form = name.rpartition("_")
        tables = {"reif": [(IMPLIED, 1), (NEGATED, 0)], "imp": [(IMPLIED, 1)]}.get(form, [])
        return [
            ((arguments[-1], value), table[stem](self._of, *arguments[:-1]))
            for table, value in tables
            if stem in table
        ]

    def _split_cases(self, checked: Checked, options: Options) -> None:
        """A variable that is bounded under each of some guards, of which one must hold, is bounded.

        Whether one must is asked of the constraints that have no unbounded variable.
        """
        relaxation: Problem | None = None
        waiting = deque(self._open())
        while waiting:
            variable = waiting.popleft()
            for side in (0, 1):
                ends = self._guarded_ends(variable, side)
                if not ends:
                    continue
                relaxation = relaxation or self._relaxation(checked, options)
                if not is_implied(relaxation.store, [(relaxation.variable(x), k) for x, k in ends]):
                    continue
                hull = (min(ends.values()), HUGE) if side == 0 else (-HUGE, max(ends.values()))
                self._narrow(variable, hull)
                for changed in self._run([variable]):
                    near = (x for each in self.uses[changed] for x in self._unbounded_in(each))
                    waiting.extend(x for x in dict.fromkeys(near) if x in self.bounds)

    def _guarded_ends(self, variable: Variable, side: int) -> dict[Guard, int]:
        """If the variable lacks its lower (0) or upper (1) bound: the one under each guard."""
        ends: dict[Guard, int] = {}
        if abs(self.bounds[variable][side]) != HUGE:
            return ends
        for constraint in self.uses[variable]:
            self.clock.poll()
            for guard, findings in self._cases(constraint):
                if isinstance(guard[0], Variable):
                    for item, interval in findings:
                        own = isinstance(item, Variable) and item.root() is variable
                        if own and abs(interval[side]) <= LIMIT:
                            ends[guard] = interval[side]
        return ends

    def _relaxation(self, checked: Checked, options: Options) -> Problem:
        fitting = {x for x, ends in self.bounds.items() if -LIMIT <= ends[0] <= ends[1] <= LIMIT}
        dropped = {each for x in self.bounds if x not in fitting for each in self.uses[x]}
        for variable, interval in self.bounds.items():
            variable.domain = [interval if variable in fitting else (0, 0)]
        kept = [each for each in checked if each[0] not in dropped]
        relaxation = Problem(self.model, kept, self.clock, options, whole=False)
        relaxation.store.require(relaxation.store.propagate())
        return relaxation

    def _narrow(self, variable: Variable, interval: Interval) -> bool:
        old = self.bounds.get(variable)
        if old is None:
            return False
        low, high = old
        patient = self.steps[variable] < MOST_STEPS
        if low < interval[0] and abs(interval[0]) < _INFINITE and (patient or low == -HUGE):
            low = interval[0]
        if interval[1] < high and abs(interval[1]) < _INFINITE and (patient or high == HUGE):
            high = interval[1]
        self.bounds[variable] = low, high
        self.steps[variable] += (low, high) != old
        return (low, high) != old

    def _of(self, item: Any) -> Interval:
        """Never empty. Where no value is left, there is no solution, and any finding is true."""
        if not isinstance(item, Variable):
            return int(item), int(item)
        root = item.root()
        if root in self.bounds:
            low, high = self.bounds[root]
            return low, max(low, high)
        return (root.domain[0][0], root.domain[-1][1]) if root.domain else (0, 0)
