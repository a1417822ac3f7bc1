# pyfz: interpreted
"""Bounds for the variables declared `var int`: inferred where possible, else imposed.

An imposed range may cut off solutions, so exhausting it proves nothing by itself.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.flatzinc.model import Model, Variable
from pyfz.flatzinc.syntax import Constraint, error_at
from pyfz.propagators import intervals
from pyfz.propagators.intervals import HUGE, Interval

DEFAULT_RANGE = 2**31 - 1
_INFINITE = 1 << 200  # whatever is computed from HUGE stays above this

_OPERATIONS: dict[str, Callable[[Interval, Interval], Interval]] = {
    "int_times": intervals.product,
    "int_div": intervals.quotient,
    "int_mod": intervals.remainder,
    "int_pow": intervals.power,
    "int_pow_fixed": intervals.power,
}
_COMPARISONS = {"int_eq": 0, "int_le": 0, "int_lt": -1}
_BOOLEAN_ELEMENTS = ("array_bool_element", "array_var_bool_element")

Findings = Iterator[tuple[object, Interval]]


class Inference:
    """Gives each missing bound the first finite value that a constraint implies for it.

    The constraints' arguments must have been checked.
    """

    def __init__(self, model: Model, clock: Clock) -> None:
        self.bounds: dict[Variable, Interval] = {
            variable: (-HUGE, HUGE)
            for variable in model.variables
            if variable.parent is None and variable.domain is None
        }
        self.uses: dict[Variable, list[Constraint]] = {variable: [] for variable in self.bounds}
        for constraint in model.constraints:
            clock.poll()
            for argument in constraint.arguments:
                for item in argument if isinstance(argument, list) else [argument]:
                    if isinstance(item, Variable) and item.root() in self.uses:
                        self.uses[item.root()].append(constraint)
        self.imposed: dict[Variable, Interval] = {}
        self._run(list(self.bounds), clock)

    def assign_domains(self) -> None:
        for variable, (low, high) in self.bounds.items():
            if any(LIMIT < abs(end) < _INFINITE for end in (low, high)):
                message = f"possible overflow: {variable.name} can exceed 2^62 - 1; give it bounds"
                raise error_at(variable.line, message)
            if low == -HUGE or high == HUGE:
                floor = max(-LIMIT, min(high, 0) - DEFAULT_RANGE) if low == -HUGE else low
                ceiling = min(LIMIT, max(low, 0) + DEFAULT_RANGE) if high == HUGE else high
                low, high = self.imposed[variable] = floor, ceiling
            variable.domain = [(low, high)] if low <= high else []

    def cut_short(self, objective: object = None, better: Interval = (-HUGE, HUGE)) -> list[str]:
        """The variables whose imposed range may hide a solution with the objective in `better`."""
        if objective is not None:
            low, high = self._of(objective)
            if high < better[0] or low > better[1]:
                return []
        bounds = dict(self.bounds)
        if isinstance(objective, Variable) and self._narrow(objective, better):
            self._run([objective.root()], Clock())
        bounds, self.bounds = self.bounds, bounds
        if any(low > high for low, high in bounds.values()):
            return []
        return [
            variable.name
            for variable, (low, high) in self.imposed.items()
            if bounds[variable][0] < low or bounds[variable][1] > high
        ]

    def _run(self, changed: list[Variable], clock: Clock) -> None:
        waiting = deque(dict.fromkeys(each for x in changed for each in self.uses[x]))
        queued = set(waiting)
        while waiting:
            clock.poll()
            constraint = waiting.popleft()
            queued.remove(constraint)
            for item, interval in list(self._findings(constraint.name, constraint.arguments)):
                if isinstance(item, Variable) and self._narrow(item, interval):
                    fresh = dict.fromkeys(c for c in self.uses[item.root()] if c not in queued)
                    waiting.extend(fresh)
                    queued.update(fresh)

    def _narrow(self, variable: Variable, interval: Interval) -> bool:
        old = self.bounds.get(variable.root())
        if old is None:
            return False
        low, high = old
        if abs(interval[0]) < _INFINITE and low < -LIMIT and interval[0] > low:
            low = interval[0] if low == -HUGE or interval[0] >= -LIMIT else low
        if abs(interval[1]) < _INFINITE and high > LIMIT and interval[1] < high:
            high = interval[1] if high == HUGE or interval[1] <= LIMIT else high
        self.bounds[variable.root()] = low, high
        return (low, high) != old

    def _of(self, item: Any) -> Interval:
        if not isinstance(item, Variable):
            return int(item), int(item)
        root = item.root()
        if root in self.bounds:
            return self.bounds[root]
        return (root.domain[0][0], root.domain[-1][1]) if root.domain else (0, 0)

    def _findings(self, name: str, arguments: list[Any]) -> Findings:
        if name in ("int_lin_le", "int_lin_eq"):
            yield from self._linear(arguments[0], arguments[1], arguments[2], name == "int_lin_eq")
        elif name in _COMPARISONS:
            yield from self._linear([1, -1], arguments, _COMPARISONS[name], name == "int_eq")
        elif name == "int_plus":
            yield from self._linear([1, 1, -1], arguments, 0, True)
        elif name == "bool_lin_eq":
            yield from self._linear([*arguments[0], -1], [*arguments[1], arguments[2]], 0, True)
        elif name in _OPERATIONS:
            x, y, z = arguments
            yield z, _OPERATIONS[name](self._of(x), self._of(y))
            if name == "int_times":
                yield x, intervals.factor(self._of(z), self._of(y))
                yield y, intervals.factor(self._of(z), self._of(x))
        elif name == "int_abs":
            yield arguments[1], intervals.absolute(self._of(arguments[0]))
            yield arguments[0], (-self._of(arguments[1])[1], self._of(arguments[1])[1])
        elif name in ("int_max", "int_min"):
            yield from self._extremum(arguments[2], arguments[:2], name == "int_max")
        elif name in ("array_int_maximum", "array_int_minimum") and arguments[1]:
            yield from self._extremum(arguments[0], arguments[1], name == "array_int_maximum")
        elif name in ("array_int_element", "array_var_int_element", *_BOOLEAN_ELEMENTS):
            yield arguments[0], (1, len(arguments[1]))
            yield arguments[2], intervals.hull([end for x in arguments[1] for end in self._of(x)])
        elif name == "set_in":
            yield arguments[0], intervals.hull([end for r in arguments[1].ranges for end in r])
        elif name == "bool2int":
            yield arguments[1], (0, 1)
        elif name == "pyfz_table_int":
            for k, item in enumerate(arguments[0]):
                yield item, intervals.hull(arguments[1][k :: len(arguments[0])])

    def _linear(self, weights: list[int], items: list[object], bound: int, equal: bool) -> Findings:
        for sign in (1, -1) if equal else (1,):
            terms = [(sign * a, x) for a, x in zip(weights, items, strict=False) if a]
            least = [a * self._of(x)[a < 0] for a, x in terms]
            total = sum(least)
            for (a, x), own in zip(terms, least, strict=True):
                room = sign * bound - (total - own)
                yield x, ((-HUGE, room // a) if a > 0 else (-(room // -a), HUGE))

    def _extremum(self, result: object, items: list[object], greatest: bool) -> Findings:
        pick = max if greatest else min
        yield result, (pick(self._of(x)[0] for x in items), pick(self._of(x)[1] for x in items))
        low, high = self._of(result)
        for item in items:
            yield item, ((-HUGE, high) if greatest else (low, HUGE))
