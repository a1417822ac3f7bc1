# pyfz: interpreted
"""`goal_hierarchy`: reading its goals, and choosing which to work on next."""

import math
from fractions import Fraction
from typing import NamedTuple

from pyfz.flatzinc.model import Model, Variable, has_type
from pyfz.flatzinc.syntax import Call, Constraint

_SIGNS = {
    f"{kind}{word}_goal": sign
    for kind in ("", "int_", "float_")
    for word, sign in (("min", 1), ("max", -1))
}

Ranks = tuple[Fraction, ...]
"""A solution's value for each goal, times the goal's sign. So less is better."""


class Goal(NamedTuple):
    item: Variable | int | float
    sign: int  # -1 if it is maximised


def take_goals(model: Model) -> list[Goal]:
    """The solve item's own objective comes first. A malformed hierarchy stays, to be warned of."""
    solve, goals = model.solve, []
    if isinstance(solve.objective, Variable | int | float):
        goals.append(Goal(solve.objective, -1 if solve.name == "maximize" else 1))
    for each in list(solve.annotations):
        match each:
            case Call(name="goal_hierarchy", arguments=[list() as calls]):
                own = [_goal(model, call) for call in calls]
                if None not in own:
                    goals += filter(None, own)
                    solve.annotations.remove(each)
    return goals


def _goal(model: Model, call: object) -> Goal | None:
    match call:
        case Call(name="sat_goal", arguments=[bool() as truth]):
            return Goal(int(truth), -1)
        case Call(name="sat_goal", arguments=[Variable(is_bool=True) as truth]):
            count = model.introduce([(0, 1)], model.solve.line)
            model.constraints.append(Constraint(count.line, "bool2int", [truth, count], []))
            return Goal(count, -1)
        case Call(name=name, arguments=[Variable() | int() | float() as item]) if name in _SIGNS:
            is_number = has_type(item, "int", True) or has_type(item, "float", True)
            return Goal(item, _SIGNS[name]) if is_number else None
    return None


class Agenda:
    """What the stages so far have shown. A stage optimises one goal, and keeps those before it.

    What it proves holds only while the earlier goals have the values that it kept. So each finding
    is the best solution's ranks up to that goal, and lapses when those change.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.proved: set[Ranks] = set()
        self.finished: set[Ranks] = set()  # more time would not be used

    def proofs(self, best: Ranks) -> int:
        """How many goals, from the first on, are at their optimum."""
        return next((k for k in range(self.size) if best[: k + 1] not in self.proved), self.size)

    def open_goals(self, best: Ranks, after: int) -> list[int]:
        """Those after this one that are not finished. With none, time that is left goes back."""
        unfinished = [k for k in range(self.size) if best[: k + 1] not in self.finished]
        return [k for k in unfinished if k > after] or unfinished

    def share(self, best: Ranks, goal: int, seconds: float) -> float:
        """An equal part of the time that is left, for this goal and each open one after it."""
        later = [k for k in self.open_goals(best, goal) if k > goal]
        return seconds / (1 + len(later)) if later else math.inf
