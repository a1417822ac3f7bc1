"""The best dates for a fixed order of the tasks, where some gain from being late."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.search.portfolio.strategy import OVERRUN
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.suggestions import Suggestions
from pyfz.structure.schedule import STEP

BLOCKED: Final = 1e18
TINY: Final = 1e-9


@final
class Retiming:
    """Moves whole groups of tasks while that pays. Each resource keeps the order of its tasks.

    A task that would gain 3 from a day's delay may have to push one that loses 2: together they
    move. The best such group is a minimum cut. With costs that are convex in each start, the dates
    are the best for that order once no group gains. The step is halved from the widest window down
    to one date, so the horizon hardly matters.

    Source: Chretienne and Sourd 2003; Murota 2003 (scaling).
    """

    def __init__(self, suggestions: Suggestions) -> None:
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.project = Project(suggestions.data)
        self.individual = Individual(len(suggestions.data.activities))
        self.seen: i64 = 0  # the count of solutions when it last finished
        self.step = 0  # at which its work ran out
        self.arcs: list[tuple[int, int, int]] = []  # a first task, a second and a lag

    def run(self, work: i64) -> None:
        """Retime the best solution, if it is new. The store must be at its root."""
        progress, project, individual = self.progress, self.project, self.individual
        if progress.solutions > self.seen:
            self.suggestions.recall(individual)
            project.choose(individual)
            before = project.score(individual.dates)
            self._improve(progress.store.work + OVERRUN * work)
            if project.score(individual.dates) < before:
                self.suggestions.submit(individual)
            if self.step == 0:
                self.seen = progress.solutions

    def _improve(self, last_work: i64) -> None:
        """Change the dates of `individual`, whose modes the project must have."""
        self._read_order()
        widest = max([int(x.mode.deadline - x.mode.release) for x in self.project.operations])
        longest = (1 << widest.bit_length()) >> 1
        # The best solution may be another by now, for which the last step is far too short.
        self.step = min(2 * self.step, longest) if self.step else longest
        while self.step:
            if not (self._shift(self.step) or self._shift(-self.step)):
                self.step >>= 1
            if self.progress.store.work > last_work:
                return

    def _read_order(self) -> None:
        dates, self.arcs = self.individual.dates, []
        lanes: list[list[tuple[int, int, int]]] = [  # of each resource: an end, a task, a width
            [(-1 << 62, -1, capacity)] for capacity in self.suggestions.capacities()
        ]
        operations = self.project.operations
        for k in sorted(range(len(dates)), key=lambda k: int(dates[k])):
            each = operations[k]
            start = int(dates[each.index])
            edges = each.leaving() + [
                x.lead
                for x in each.disjunctions
                if dates[x.lead.second.index] >= start + each.duration + x.lead.gap
            ]
            self.arcs += [(each.index, x.second.index, each.duration + x.gap) for x in edges]
            for use in each.mode.uses:
                own, need = lanes[use.resource], use.amount
                own.sort(reverse=True)
                while need and own and own[-1][0] <= start:
                    end, other, width = own.pop()
                    self.arcs += [(other, each.index, end - dates[other])] if other >= 0 else []
                    own += [(end, other, width - need)] if width > need else []
                    need -= min(need, width)
                own.append((start + use.length, each.index, use.amount - need))
                self.progress.store.spend(100 + 10 * len(own))

    def _shift(self, step: int) -> bool:
        """Move the group that gains most by `step`, and say whether there was one."""
        dates = self.individual.dates
        gains = [self._gain(k, step) for k in range(len(dates))]
        pushed: list[list[int]] = [[] for _ in gains]
        for first, second, lag in self.arcs:
            if dates[second] - dates[first] - lag < abs(step):
                pushed[first if step > 0 else second].append(second if step > 0 else first)
        self.progress.store.spend(30 * len(gains) + 10 * len(self.arcs))
        group = self._best_closure(list(gains), pushed)
        if sum([gains[k] for k in group]) <= 1e-6:
            return False
        for k in group:
            dates[k] += step
        return True

    def _gain(self, k: int, step: int) -> float:
        """A cost that is not convex, or not the task's own, may only keep its date."""
        project, dates, gain = self.project, self.individual.dates, 0.0
        operation, date = project.operations[k], dates[k] + step
        if not operation.release <= date <= operation.mode.deadline:
            return -BLOCKED
        if operation.has_gaps and operation.next_start(date) != date:
            return -BLOCKED
        for number in project.costs[k]:
            cost, saving = project.data.costs[number], project.measure(number, dates)
            dates[k] += step
            saving -= project.measure(number, dates)
            dates[k] -= step
            if cost.growth != STEP and all(x.activity == k for x in cost.pieces):
                gain += saving
            elif saving < 0:
                return -BLOCKED
            self.progress.store.work += 4 * len(cost.pieces)
        return gain

    def _best_closure(self, gains: list[float], pushed: list[list[int]]) -> list[int]:
        """Let gains flow along the pushes to pay for losses. What is left over marks the group."""
        flows: list[dict[int, float]] = [{} for _ in gains]  # into each task, from others
        closed: dict[int, int] = {}
        for source in range(len(gains)):
            while gains[source] > TINY and source not in closed:
                parents, waiting, sink = {source: source}, [source], -1
                for node in waiting:
                    if gains[node] < -TINY:
                        sink = node
                        break
                    for other in pushed[node] + [x for x, y in flows[node].items() if y > TINY]:
                        if other not in parents and other not in closed:
                            parents[other] = node
                            waiting.append(other)
                self.progress.store.spend(40 * len(waiting))
                if sink < 0:
                    closed.update(parents)
                else:
                    _augment(gains, pushed, flows, parents, sink)
        return list(closed)


def _augment(
    gains: list[float],
    pushed: list[list[int]],
    flows: list[dict[int, float]],
    parents: dict[int, int],
    sink: int,
) -> None:
    path = [sink]
    while parents[path[-1]] != path[-1]:
        path.append(parents[path[-1]])
    arcs = [(path[k + 1], path[k]) for k in range(len(path) - 1)]
    backwards = [flows[tail][head] for tail, head in arcs if head not in pushed[tail]]
    amount = min([gains[path[-1]], -gains[sink], *backwards])
    gains[path[-1]] -= amount
    gains[sink] += amount
    for tail, head in arcs:
        if head in pushed[tail]:
            flows[head][tail] = flows[head].get(tail, 0.0) + amount
        else:
            flows[tail][head] -= amount
