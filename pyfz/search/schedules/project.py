"""A project as plain numbers, and what a schedule of it costs."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.search.progress import Progress
from pyfz.search.schedules.dominance import useful_modes
from pyfz.search.schedules.operations import FAR, Edge, Operation, Rivalry, Timing, Way, clamped
from pyfz.structure.activities import Mode
from pyfz.structure.components import components
from pyfz.structure.links import Link
from pyfz.structure.objective import SQUARED, STEP, Charge
from pyfz.structure.reading import Structure

BREACH: Final = 1e18
"""The score of each unit by which a deadline, a lag or a budget is broken."""


@final
class Stake:
    """An operation's part in a cost: `sign * start + offsets[choice]`."""

    def __init__(self, operation: Operation, sign: i64, offsets: list[int]) -> None:
        self.operation = operation
        self.sign = sign
        self.offsets = vec[i64]([clamped(offset) for offset in offsets])


@final
class Cost:
    """A charge of the objective. `date` and `money` are what they were when last measured."""

    def __init__(self, charge: Charge, stakes: list[Stake]) -> None:
        self.weight = float(charge.weight)
        self.growth: i64 = charge.growth
        self.floor = clamped(charge.floor)
        self.stakes = vec[Stake](stakes)
        self.date: i64 = 0
        self.money = 0.0

    def measure(self, dates: vec[i64]) -> float:
        date = self.floor
        for stake in self.stakes:
            start = dates[stake.operation.index]
            date = max(date, stake.sign * start + stake.offsets[stake.operation.choice])
        self.date = date
        if self.growth == STEP:
            self.money = self.weight if date > self.floor else 0.0
        else:
            self.money = self.weight * float(date) * (float(date) if self.growth == SQUARED else 1)
        return self.money


def fits_a_project(structure: Structure) -> bool:
    """Whether there are activities, and no schedule that is built of them can overflow."""
    activities = structure.activities
    links = structure.links + [link for pair in structure.separations for link in pair]
    length = sum([max([mode.duration for mode in each.modes]) for each in activities])
    length += sum([max(0, max(link.leaving) + max(link.arriving)) for link in links])
    reach = max([each.start.magnitude() for each in activities], default=FAR)
    return 1024 * length + 16 * reach < FAR


@final
class Project:
    """Dates count from `origin`. Modes that another beats in every respect are left out."""

    def __init__(self, structure: Structure) -> None:
        facts, activities, objective = structure.facts, structure.activities, structure.objective
        self.structure = structure
        self.origin: i64 = min([int(each.start.min) for each in activities])
        self.capacities = [int(each.capacity.max) for each in facts.hard]
        self.capacities += [int(each.soft.resource.capacity.max) for each in facts.soft]
        self.kept = useful_modes(structure)  # for each activity, by their positions
        operations = [
            Operation(k, x.start, [Way(x.modes[m], self.origin) for m in self.kept[k]])
            for k, x in enumerate(activities)
        ]
        self.operations = vec[Operation](operations)
        self.flexible = vec[Operation]([each for each in operations if len(each.ways) > 1])
        self.order = vec[i64]()  # one that respects `before` and `after`
        self.is_tidy = True  # sorting by start, or by end, always respects them too
        self._add_edges()
        for lead, trail in structure.separations:
            ahead, behind = self._edge(lead), self._edge(trail)
            ahead.first.rivals = append(ahead.first.rivals, Rivalry(ahead, behind))
            behind.first.rivals = append(behind.first.rivals, Rivalry(behind, ahead))
        self.costs = vec[Cost]([self._cost(charge) for charge in objective.charges])
        self.constant = float(objective.constant)
        self.limits = vec[i64]([clamped(each.limit) for each in structure.budgets])
        self.spent = filled(len(self.limits))
        for k, operation in enumerate(operations):
            for m, way in zip(self.kept[k], operation.ways, strict=True):
                taken = [each.amounts.get(activities[k]) for each in structure.budgets]
                way.amounts = vec[i64]([clamped(x[m] if x else 0) for x in taken])
        self.lateness: i64 = 0  # the most by which the schedule last scored misses a deadline

    def choose(self, timing: Timing) -> None:
        """Put each operation in the timing's mode, and count the budgets."""
        spent = self.spent
        for k in range(len(spent)):
            spent[k] = 0
        for operation in self.operations if len(spent) else self.flexible:
            operation.choose(timing.choices[operation.index])
            for k in range(len(spent)):
                spent[k] += operation.way.amounts[k]

    def spell_out(self, timing: Timing) -> tuple[list[int], list[Mode]]:
        """The timing's starts and modes, as the model has them."""
        modes = [each.ways[timing.choices[each.index]].mode for each in self.operations]
        return [int(date + self.origin) for date in timing.dates], modes

    def recall(self, progress: Progress, timing: Timing) -> None:
        """Fill the timing from the best solution, if there is one. Unknown modes stay as given."""
        best = progress.best
        for operation in self.operations if progress.solutions else vec[Operation]():
            timing.dates[operation.index] = best[operation.start.index] - self.origin
            for choice, way in enumerate(operation.ways):
                if all(best[x.index] == value for x, value in way.mode.settings.items()):
                    timing.choices[operation.index] = choice

    def switch(self, operation: Operation, choice: i64) -> None:
        for k in range(len(self.spent)):
            self.spent[k] += operation.ways[choice].amounts[k] - operation.way.amounts[k]
        operation.choose(choice)

    def overspending(self) -> i64:
        excess: i64 = 0
        for k in range(len(self.spent)):
            excess += max(0, self.spent[k] - self.limits[k])
        return excess

    def score(self, dates: vec[i64]) -> float:
        """The objective, as far as it was read, of a schedule that breaks nothing."""
        score, late, broken = self.constant, i64(0), self.overspending()
        for operation in self.operations:
            start = dates[operation.index]
            late = max(late, start - operation.way.deadline)
            score += operation.way.fee
            for edge in operation.checks:
                if edge.first is operation:
                    end = start + operation.duration + edge.gap
                    broken += max(0, end - dates[edge.second.index])
        for cost in self.costs:
            score += cost.measure(dates)
        self.lateness = late
        return score + BREACH * float(late + broken)

    def latest_starts(self, latest: vec[i64], measured: bool) -> None:
        """How late each can start, with no cost above its last measure or else above its floor."""
        for operation in self.operations:
            latest[operation.index] = operation.way.deadline + (self.lateness if measured else 0)
        for cost in self.costs:
            date = cost.date if measured else cost.floor
            if cost.growth == STEP and date > cost.floor:
                continue
            for stake in cost.stakes:
                if stake.sign > 0:
                    k = stake.operation.index
                    latest[k] = min(latest[k], date - stake.offsets[stake.operation.choice])

    def aim(self, value: int) -> None:
        """Give each way a tail, so that the latest `end + tail` is the one cost's date, shifted.

        A deadline counts as a tail that is just too long for an objective below `value`.
        """
        ways = [way for operation in self.operations for way in operation.ways]
        tails = dict.fromkeys(ways, -FAR)
        target = 0
        for cost in self.costs:
            fixed = self.constant + sum([each.ways[0].fee for each in self.operations])
            target = clamped(int((value - 1 - fixed) // cost.weight))
            for stake in cost.stakes:
                for k, way in enumerate(stake.operation.ways):
                    tails[way] = max(tails[way], int(stake.offsets[k] - way.duration))
        if len(self.costs) == 0 or target < FAR >> 8:
            for way in ways:
                late = target - int(way.deadline + way.duration)
                tails[way] = max(tails[way], late) if late > -FAR >> 8 else tails[way]
        reached = [tail for tail in tails.values() if tail > -FAR >> 1]
        shortest = max(min(reached, default=0), max(reached, default=0) - (FAR >> 8))
        for way, tail in tails.items():
            way.tail = max(0, tail - shortest)

    def _edge(self, link: Link) -> Edge:
        first, second = link.before.index, link.after.index
        leaving = [link.leaving[m] for m in self.kept[first]]
        arriving = [link.arriving[m] for m in self.kept[second]]
        return Edge(self.operations[first], self.operations[second], leaving, arriving)

    def _add_edges(self) -> None:
        edges = [self._edge(link) for link in self.structure.links]
        edges = [edge for edge in edges if edge.longest() > -FAR >> 1]
        cycles = self._components([edge for edge in edges if edge.longest() >= 0])
        ordering: list[Edge] = []
        for edge in edges:
            first, second = edge.first, edge.second
            across = edge.longest() >= 0 and cycles[first.index] != cycles[second.index]
            if across or edge.shortest() > 0:
                ordering.append(edge)
                first.after, second.before = append(first.after, edge), append(second.before, edge)
            else:
                first.checks = append(first.checks, edge)
                second.checks = append(second.checks, edge)
            lengths = [int(way.duration) for way in first.ways]
            gaps = [int(lag) - lengths[k] for k, lag in enumerate(edge.leaving)]
            if min(gaps) + min(list(edge.arriving)) < 0 or min(lengths) == 0:
                self.is_tidy = False
        self.is_tidy = self.is_tidy and all(x.duration > 0 for x in self.operations)
        ranks = self._components(ordering)
        self.order = vec[i64](sorted(range(len(ranks)), key=ranks.__getitem__))

    def _components(self, edges: list[Edge]) -> list[int]:
        successors: list[list[int]] = [[] for _ in self.operations]
        for edge in edges:
            successors[edge.first.index].append(edge.second.index)
        return components(successors)

    def _cost(self, charge: Charge) -> Cost:
        stakes = [
            Stake(
                self.operations[piece.activity.index],
                piece.sign,
                [
                    piece.offsets[m] + piece.sign * int(self.origin)
                    for m in self.kept[piece.activity.index]
                ],
            )
            for piece in charge.pieces
        ]
        return Cost(charge, stakes)


class Builder:
    """Turns priorities into a good schedule."""

    def __init__(self, project: Project, population: int) -> None:
        self.project = project
        self.operations = project.operations
        self.population = population  # the size of population that suits it, at first
        self.has_budget = False  # scores are under a budget, which each better solution cuts

    def build(self, timing: Timing, fresh: bool) -> None:
        """Replace priorities by starts, and set the score. A `fresh` timing has no modes yet."""
        raise NotImplementedError

    def cross(self, father: Timing, mother: Timing, child: Timing) -> None:
        """Fill `child` with priorities and modes drawn from two schedules."""
        raise NotImplementedError
