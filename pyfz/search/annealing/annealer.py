"""Simulated annealing on the expression graph. It sets its own temperature and penalty weights."""

from math import exp
from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.annealing.deadlines import Deadlines
from pyfz.search.annealing.knobs import K
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.repertoire import Repertoire
from pyfz.search.annealing.walk import Walk
from pyfz.search.completion import Completion
from pyfz.search.plan import SearchPlan
from pyfz.structure.graph.nodes import Decision
from pyfz.structure.widening.additions import Additions

BATCH: Final = 200  # moves at least, between two changes of the temperature and the weights
COLDEST: Final = 0.05  # the objective is an integer
FIRST_TOURS: Final = 20  # tries


@final
class Annealer:
    """It cools in cycles, each longer than the last, since nobody says how much time there is.

    The temperature is steered towards a rate at which moves that cost something are kept, and that
    rate falls along the cycle. So no price has to be known beforehand. A hot cycle forgets the
    plan. A mild one begins at the best solution, whoever found it. Each kind goes on until it fails.
    """

    def __init__(self, plan: SearchPlan, additions: Additions) -> None:
        self.progress = plan.progress
        self.graph = graph = additions.graph
        self.completion = Completion(plan)
        mender = Mender(graph, plan.progress.random)
        self.repertoire = repertoire = Repertoire(plan, additions, mender)
        self.walk = Walk(graph, mender, repertoire.moves)
        self.deadlines: Deadlines | None = None
        if repertoire.makespan is not None:
            dates = [each for each in graph.decisions if each.is_date]
            origin, unit = min([int(x.low) for x in dates]), min([int(x.stride) for x in dates])
            self.deadlines = Deadlines(self.walk, repertoire.makespan, origin, unit)
        self.cycle: i64 = i64(K[2]) * min(len(graph.decisions), i64(K[47]))  # in work
        self.first_cycle = self.cycle
        self.done: i64 = 0  # of this cycle
        self.is_mild = False
        self.batches: i64 = 0
        self.temperature = 0.0
        self.submitted: i64 = LIMIT  # the graph's objective, in this cycle
        self.least: i64 = LIMIT  # of the solutions that it has not just taken over
        self.taken: i64 = LIMIT  # the objective of the last that it has
        self.spent: i64 = 0
        self.next_preparation: i64 = 0
        self.thriving: i64 = self.cycle  # what it had spent when `least` last fell
        self.has_begun = False
        self.log = False

    def run(self, work: i64) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, store, evaluator = self.progress, self.progress.store, self.walk.evaluator
        until = store.work + work
        self.has_begun = self.has_begun or self._begin()
        self._submit()
        while self.has_begun and store.work < until and not progress.is_done():
            self._anneal()
            steps, evaluator.steps = evaluator.steps, 0
            self.done, self.spent = self.done + steps, self.spent + steps
            store.spend(i64(float(steps) * K[26]))
            if self.done >= self.cycle + (self.cycle // 3 if evaluator.violated else 0):
                self._submit()
                self._next_cycle()
            elif not progress.solutions:
                self._submit()
        self._submit()

    def promise(self) -> float:
        """From 0 to 1: how near its own best is to the best of all, and how lately it has fallen."""
        progress = self.progress
        lately = min(1.0, K[44] * float(self.thriving) / float(self.spent + 1)) ** 2
        if self.least <= progress.value or not self.has_begun:
            return lately if self.has_begun else 0.0
        if self.spent < self.first_cycle:
            return K[50]
        behind = float(self.least - progress.value) / float(max(1, progress.value - progress.lower))
        return lately / (1.0 + (behind / K[45]) ** 2)

    def _begin(self) -> bool:
        """From the best solution, or else from least values, with some tour and permutation."""
        graph, progress = self.graph, self.progress
        for items in self.repertoire.permutations:
            graph.assign(_all_different(items))
        self._take_over()
        for tour in self.repertoire.tours:
            for _ in range(FIRST_TOURS):
                if tour.strays.value:
                    progress.store.spend(len(tour.before) * len(tour.before))
                    graph.assign(tour.guess(progress.random))
            if tour.strays.value:
                return False
        for tour in self.repertoire.tours:
            tour.strays.is_kept = True
        self.walk.penalties.list_all()
        self.walk.push_dates()
        self.walk.note_record()
        return True

    def _take_over(self) -> None:
        if self.progress.solutions:
            self.graph.assign(self.graph.decided_by(self.progress.best))
            self.walk.penalties.list_all()
            self.taken = self.progress.value

    def _anneal(self) -> None:
        """One batch of moves."""
        walk, penalties = self.walk, self.walk.penalties
        count = BATCH + penalties.size // 100
        if self.spent >= self.next_preparation:
            for move in walk.moves:
                move.prepare(self.temperature)
            self.next_preparation = self.spent + 40 * walk.evaluator.steps
        walk.run(count, self.temperature)
        self.batches += 1
        if self.batches % 32 == 0:
            walk.spin()
        if self.temperature == 0.0:
            self.temperature = max(COLDEST, 0.2 * walk.mean_rise)
            penalties.scale(self.temperature, self.temperature)
        cooled = float(self.done) / float(self.cycle) / K[41]
        ample = K[2] * float(len(self.graph.decisions))  # a shorter cycle could not undo the heat
        mild = max(2.0 * K[1], K[0] * min(1.0, float(self.cycle) / ample))
        first = mild if self.is_mild else K[39]
        wanted = walk.uphill * first * (K[1] / first) ** cooled if cooled < 1.0 else 0.0
        error, walk.uphill, walk.climbs = (wanted - walk.climbs) / (wanted + 3.0), 0.0, 0.0
        self.temperature *= exp(K[40] * max(-1.0, error))
        self.temperature = max(COLDEST, min(self.temperature, walk.mean_rise))
        is_solvable = self.progress.solutions > 0
        pace = K[48] if not is_solvable else K[29] ** cooled if cooled < 1.0 else K[49]
        penalties.review(self.temperature, pace, is_solvable)
        walk.mender.is_strict = K[30] > 0 and not penalties.has_short

    def _next_cycle(self) -> None:
        walk, deadlines = self.walk, self.deadlines
        if self.log:
            print(
                "cycle",
                self.cycle,
                walk.record,
                self.is_mild,
                deadlines and deadlines.makespan.value,
            )
        if deadlines is not None and not self.is_mild:
            deadlines.judge(walk.record)
        is_rough = deadlines is not None and deadlines.is_rough
        if not is_rough:
            has_gained = self.thriving > self.spent - self.done
            self.is_mild = self.progress.solutions > 0 and (has_gained or not self.is_mild)
            self.cycle = i64((K[51] if self.is_mild else K[3]) * float(self.cycle))
        if deadlines is not None:
            deadlines.release() if self.is_mild else deadlines.impose()
        if self.is_mild:
            self._take_over()
        self.done, walk.record, self.submitted = 0, LIMIT, LIMIT

    def _submit(self) -> None:
        walk, graph, before = self.walk, self.graph, self.progress.value
        value = walk.record
        if value < min(self.submitted, before):
            chosen = {x: int(walk.best[k]) for k, x in enumerate(graph.decisions)}
            self.submitted, value = value, self.completion.submit(graph.settings(chosen), [])
        elif self.is_mild or value < before or value == self.taken:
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
