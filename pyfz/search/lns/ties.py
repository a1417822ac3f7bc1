"""What ties tasks together in a neighbourhood, beside resources: phases, stocks and routes."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.lns.fixing import Units
from pyfz.search.plan import SearchPlan
from pyfz.structure.schedule import Reservoir

Arc = tuple[int, int, int]
"""An activity, a lag, and an activity that starts at least so much later."""


@final
class Ties:
    """It has only the activities whose starts are variables of the store."""

    def __init__(self, plan: SearchPlan) -> None:
        data, found = plan.data, plan.additions
        self.store = plan.progress.store
        self.activities = activities = plan.structure.activities
        self.phases = data.phases
        self.reservoirs = [
            each
            for each in data.reservoirs
            if all(change.activity < len(activities) for change in each.changes)
        ]
        self.successors: dict[int, IntVar] = {}
        if found is not None:
            variables = {x.plain(): variable for variable, x in found.graph.free.items()}
            own = found.successors.items()
            self.successors = {
                k: variables[x] for k, x in own if k < len(activities) and x in variables
            }

    def units(self) -> Units:
        """The variables of each task, for neighbourhoods that keep values. Phases go together."""
        groups = {k: group for group in self.phases for k in group}
        units: dict[tuple[int, ...], list[IntVar]] = {}
        for k, each in enumerate(self.activities):
            if not each.start.is_fixed():
                unit = units.setdefault(groups.get(k, (k,)), [])
                unit += [each.start, *each.selectors()]
                unit += [self.successors[k]] if k in self.successors else []
        return list(units.values())

    def free_phases(self, freed: vec[i64]) -> None:
        """`freed` is by the index of a start. A task is freed if its first phase is."""
        for group in self.phases:
            for k in group:
                freed[self.activities[k].start.index] = freed[self.activities[group[0]].start.index]

    def keep(self, solution: vec[i64], freed: vec[i64]) -> bool:
        """Kept tasks keep their successors, and what they feed. False if that fails at once."""
        activities = self.activities
        for k, successor in self.successors.items():
            if not (freed[activities[k].start.index] or successor.fix(solution[successor.index])):
                return False
        for reservoir in self.reservoirs:
            self.store.spend(300 * len(reservoir.changes))
            for giver, lag, taker in self._feeds(reservoir, solution):
                before, after = activities[giver].start, activities[taker].start
                is_kept = not (freed[before.index] or freed[after.index])
                if is_kept and not self.store.add_precedence(before, lag, after):
                    return False
        return True

    def _feeds(self, reservoir: Reservoir, solution: vec[i64]) -> list[Arc]:
        """Arcs under which the level stays in bounds, however the tasks are timed.

        A change that takes room, or stock, gets it from the earliest that have left some.
        """
        changes: list[tuple[int, int, int, int]] = []
        for k, offsets, amount in reservoir.changes:
            own = self.activities[k]
            offset = offsets[max(0, own.mode_in(solution))]
            changes.append((int(solution[own.start.index]) + offset, amount, k, offset))
        arcs: list[Arc] = []
        for sign, room in ((1, reservoir.most), (-1, -reservoir.least)):
            givers, first, left = [(-1, 0, room)], 0, room
            for _, amount, k, offset in sorted([(t, sign * a, k, x) for t, a, k, x in changes]):
                givers += [(k, offset, -amount)] * (amount < 0)
                while amount > 0 and (left > 0 or first + 1 < len(givers)):
                    if left <= 0:
                        first, left = first + 1, givers[first + 1][2]
                    if givers[first][0] not in (-1, k):
                        arcs.append((givers[first][0], givers[first][1] - offset, k))
                    left, amount = left - amount, amount - left
        return arcs
