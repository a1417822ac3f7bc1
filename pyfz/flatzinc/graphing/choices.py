"""Variables that only make sense together, and so become tables of one decision."""

from typing import Any, final

from pyfz.core.variable import IntVar
from pyfz.flatzinc.graphing.definitions import Definition, Definitions, posted
from pyfz.structure.binding import ActivityVars
from pyfz.structure.graph.nodes import Decision


@final
class ByChoice(Definition):
    """The variable is `values[k]` from where the decision is `points[k]`."""

    def __init__(self, decision: Decision, points: list[int], values: list[int]) -> None:
        super().__init__([], False)
        self.decision = decision
        self.points = points
        self.values = values


def take_modes(definitions: Definitions, activities: list[ActivityVars]) -> None:
    """The variables that an activity's mode fixes, if all its modes are known."""
    for activity in activities:
        modes = activity.modes
        fixed = [
            x
            for x in (modes[0].bounds if activity.exact else {})
            if definitions.is_open(x) and all(m.least(x, 1) == -m.least(x, -1) for m in modes)
        ]
        rows = list(dict.fromkeys([tuple([m.least(x, 1) for x in fixed]) for m in modes]))
        if len(fixed) > 1 and len(rows) > 1:
            decision, points = Decision([(0, len(rows) - 1)]), list(range(len(rows)))
            for k, x in enumerate(fixed):
                definitions.of[x] = ByChoice(decision, points, [row[k] for row in rows])


def take_one_hots(definitions: Definitions) -> None:
    """Booleans of which exactly one is true. The decision says which."""
    for each in definitions.statements:
        items = _counted(each.name, each.arguments)
        variables = [x for x in map(posted, items) if x is not None]
        members = [x for x in variables if not (x.is_fixed() and x in definitions.public)]
        is_taken = any(x.min and x not in members for x in variables)
        is_plain = not is_taken and len(variables) == len(items) == len(set(variables))
        if is_plain and len(members) > 1 and all(_is_free(definitions, x) for x in members):
            decision = Decision([(0, len(members) - 1)])
            for k, x in enumerate(members):
                steps = {0: 0, k: 1, k + 1: 0} if k + 1 < len(members) else {0: 0, k: 1}
                definitions.of[x] = ByChoice(decision, list(steps), list(steps.values()))


def _counted(name: str, arguments: list[Any]) -> list[object]:
    """The items, if the constraint says that exactly one of them is 1."""
    if name == "fzn_count_eq" and arguments[1] == arguments[2] == 1:
        return list(arguments[0])
    is_sum = name in ("int_lin_eq", "bool_lin_eq") and arguments[2] in (1, -1)
    return list(arguments[1]) if is_sum and all(x == arguments[2] for x in arguments[0]) else []


def _is_free(definitions: Definitions, x: IntVar) -> bool:
    return definitions.is_open(x) and x.min == 0 and x.max == 1
