"""Simulated annealing on the expression graph: its cycles, and its dealings with the store."""

from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.annealing.cooling import Cooling
from pyfz.search.annealing.deadlines import Deadlines
from pyfz.search.annealing.dice import Dice
from pyfz.search.annealing.first_tour import first_tour
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.repertoire import Repertoire
from pyfz.search.annealing.walk import Walk
from pyfz.search.completion import Completion
from pyfz.search.plan import SearchPlan
from pyfz.structure.graph.nodes import Decision
from pyfz.structure.widening.additions import Additions

BATCH: Final = 200  # moves at least, between two changes of the temperature and the weights
FIRST_TOURS: Final = 20  # tries
PATIENCE: Final = 3.0  # its promise fades once it has run so many times as long as it gained

# How much faster the weights change while there is no solution, and at the end of a cycle.
SEEKING: Final = 12.0
QUENCHING: Final = 3.0


@final
class Annealer:
    """A fresh cycle goes on from where the last has ended. Others begin at the best solution."""

    def __init__(self, plan: SearchPlan, additions: Additions) -> None:
        self.progress = plan.progress
        self.graph = graph = additions.graph
        self.completion = Completion(plan)
        mender = Mender(graph, Dice(plan.progress.random))
        self.repertoire = repertoire = Repertoire(plan, additions, mender)
        self.walk = Walk(graph, mender, repertoire.moves)
        self.cooling = Cooling(len(graph.decisions))
        makespan = repertoire.makespan
        self.deadlines = None if makespan is None else Deadlines(self.walk, makespan)
        self.has_begun = False
        self.submitted: i64 = LIMIT  # the graph's objective, in this cycle
        self.taken: i64 = LIMIT  # the objective of the last solution that it took over
        self.least: i64 = LIMIT  # and the least of those that it has found
        self.before: i64 = LIMIT  # the best objective as this cycle began
        self.spent: i64 = 0
        self.first_cycle = self.cooling.length
        self.thriving = self.first_cycle  # what it had spent when `least` last fell
        self.next_preparation: i64 = 0

    def run(self, work: i64) -> None:
        """Spend about so much work. The store must be as it was when the graph was built."""
        progress, store, evaluator = self.progress, self.progress.store, self.walk.evaluator
        until, cooling = store.work + work, self.cooling
        self.has_begun = self.has_begun or self._begin()
        self._submit()
        while self.has_begun and store.work < until and not progress.is_done():
            self._anneal()
            steps, evaluator.steps = evaluator.steps, 0
            cooling.done, self.spent = cooling.done + steps, self.spent + steps
            store.spend(steps)
            grace = cooling.length // 3 if evaluator.violated else i64(0)
            if cooling.done >= cooling.length + grace:
                self._submit()
                self._next_cycle()
            elif not progress.solutions:
                self._submit()
        self._submit()

    def promise(self, near: float) -> float:
        """From 0 to 1: how lately its own best fell, and how near that is to the best of all.

        It is halved by being behind by the share `near` of the gap.
        """
        progress = self.progress
        lately = min(1.0, PATIENCE * float(self.thriving) / float(self.spent + 1)) ** 2
        if progress.solutions and self.least <= progress.value:
            return lately
        if self.spent < self.first_cycle or not progress.solutions:
            return 0.5 if self.has_begun else 0.0
        if self.least == LIMIT:  # a cycle may just miss a solution, and the next then has one
            return 0.5 * min(1.0, 2.0 * float(self.first_cycle) / float(self.spent)) ** 4
        behind = float(self.least - progress.value) / float(max(1, progress.value - progress.lower))
        return lately / (1.0 + (behind / near) ** 2)

    def _begin(self) -> bool:
        """From the best solution, or else from least values. False if it finds no first tour.

        A dive may put every task late, which the first cycle is too short to undo. So where no
        resource is hard, the earliest dates are tried too.
        """
        graph, walk, tours = self.graph, self.walk, self.repertoire.tours
        for items in self.repertoire.permutations:
            graph.assign(_all_different(items))
        if self.progress.solutions and not (tours or graph.hard_loads):
            walk.push_dates()
            walk.note_record()
        if walk.record >= self.progress.value:
            self._take_over()
        for tour in tours:
            for _ in range(FIRST_TOURS):
                if tour.strays.value:
                    self.progress.store.spend(len(tour.before) * len(tour.before))
                    graph.assign(first_tour(tour, walk.dice))
        if any(tour.strays.value for tour in tours):
            return False
        for tour in tours:
            tour.strays.is_kept = True
        walk.penalties.list_all()
        walk.push_dates()
        walk.note_record()
        return True

    def _take_over(self) -> None:
        if self.progress.solutions:
            self.graph.assign(self.graph.decided_by(self.progress.best))
            self.walk.penalties.list_all()
            self.taken = self.progress.value

    def _anneal(self) -> None:
        """One batch of moves. What precedes and follows it is kept to a small part of the work."""
        walk, penalties, cooling = self.walk, self.walk.penalties, self.cooling
        if self.spent >= self.next_preparation:
            for move in walk.moves:
                move.prepare(cooling.temperature)
            self.next_preparation = self.spent + 40 * walk.evaluator.steps
        walk.run(BATCH + penalties.size // 100, cooling.temperature)
        cooling.steer(walk)
        if self.spent == 0:
            penalties.scale(cooling.temperature, cooling.temperature)
        is_solvable = self.progress.solutions > 0
        pace = SEEKING if not is_solvable else QUENCHING if cooling.is_quenching() else 1.0
        penalties.review(cooling.temperature, pace, is_solvable)
        walk.mender.is_strict = not penalties.has_short

    def _next_cycle(self) -> None:
        """Only fresh cycles try deadlines, and they stay short until the best is roughly known."""
        cooling, deadlines = self.cooling, self.deadlines
        if deadlines is not None and cooling.is_fresh():
            deadlines.judge(self.walk.record)
        if deadlines is not None and deadlines.is_rough:
            cooling.repeat()
        else:
            cooling.advance(self._gain())
        if deadlines is not None:
            deadlines.release()
        if not cooling.is_fresh():
            self._take_over()
        elif deadlines is not None:
            deadlines.impose()
        self.walk.record = self.submitted = LIMIT
        self.before = self.progress.value

    def _gain(self) -> float:
        """The share of the gap by which the cycle has ended below the best at its beginning."""
        if self.walk.evaluator.violated and self.progress.value == self.before:
            return -1.0
        reached = max(self.progress.value, self.walk.objective.value)
        return float(self.before - reached) / float(max(1, self.before - self.progress.lower))

    def _submit(self) -> None:
        walk, graph, best = self.walk, self.graph, self.progress.value
        value = walk.record
        if value < min(self.submitted, best):
            chosen = {x: int(walk.best[k]) for k, x in enumerate(graph.decisions)}
            self.submitted, value = value, self.completion.submit(graph.settings(chosen), [])
        elif value < best or value == self.taken or not self.cooling.is_fresh():
            return
        if value < self.least:
            self.least, self.thriving = value, max(self.thriving, self.spent)


def _all_different(items: list[Decision]) -> dict[Decision, int]:
    """Each takes its least free value, the most urgent first. That may leave some equal."""
    found: dict[Decision, int] = {}
    taken: set[int] = set()
    for _, k in sorted([(int(item.high), k) for k, item in enumerate(items)]):
        values = [x for low, high in items[k].ranges() for x in range(low, high + 1)]
        found[items[k]] = min([x for x in values if x not in taken] or values)
        taken.add(found[items[k]])
    return found
