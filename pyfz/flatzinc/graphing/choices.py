"""Variables that only make sense together, and so become tables of one decision."""

from typing import final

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
        items, wanted = _counted(each.name, each.arguments)
        variables = [x for x in map(posted, items) if x is not None]
        members = [x for x in variables if not (x.is_fixed() and x in definitions.public)]
        wanted -= sum([int(x.min) for x in variables if x.is_fixed() and x in definitions.public])
        is_plain = wanted == 1 and len(variables) == len(items) == len(set(variables))
        if is_plain and len(members) > 1 and all(_is_free(definitions, x) for x in members):
            decision = Decision([(0, len(members) - 1)])
            for k, x in enumerate(members):
                steps = {0: 0, k: 1, k + 1: 0} if k + 1 < len(members) else {0: 0, k: 1}
                definitions.of[x] = ByChoice(decision, list(steps), list(steps.values()))


def _counted(name: str, arguments: list[object]) -> tuple[list[object], int]:
    """The items and their sum, if the constraint gives the plain sum of some items."""
    if name == "fzn_count_eq" and arguments[1] == 1:
        items, total = arguments[0], arguments[2]
        return (items, total) if isinstance(items, list) and isinstance(total, int) else ([], 0)
    if name in ("int_lin_eq", "bool_lin_eq"):
        weights, items, total = arguments
        if isinstance(weights, list) and isinstance(items, list) and isinstance(total, int):
            if abs(total) == 1 and all(weight == total for weight in weights):
                return items, 1
    return [], 0


def _is_free(definitions: Definitions, x: IntVar) -> bool:
    return definitions.is_open(x) and x.min == 0 and x.max == 1
