# pyfz: interpreted
"""Simulated annealing, which sets its own temperature and penalty weights."""

from math import exp, inf

from pyfz.search.annealing.draft import Draft
from pyfz.search.annealing.moves import Moves
from pyfz.search.schedules.operations import Individual
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.suggestions import Suggestions

FIRST_CYCLE = 300  # moves for each job; each cycle is twice as long as the last
HOT, COLD = 0.3, 0.0003  # the shares of the costly moves that are made
LENIENT, STRICT = 1, 5  # what the penalties are multiplied by, as a cycle begins and as it ends


class Annealer:
    """It cools in cycles, each longer than the last, since nobody says how much time there is.

    The temperature is steered towards an acceptance rate of the moves that cost something, and
    that rate falls along the cycle. So no price has to be known beforehand. The penalty weight of
    a hard limit rises while the limit is broken, and falls while it is kept.
    """

    def __init__(self, suggestions: Suggestions) -> None:
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.project = project = Project(suggestions.data)
        self.draft = draft = Draft(project)
        self.moves = Moves(draft, self.progress.random)
        size = len(project.operations)
        self.best = Individual(size)  # of this cycle
        self.best.score = self.submitted = inf
        self.batch: int = 300 + size + draft.scale.cells * len(draft.loads)
        self.cycle: int = FIRST_CYCLE * size
        self.done = 0  # moves of this cycle
        self.temperature = 0.0
        self.has_begun = False

    def run(self, work: int) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, store, draft = self.progress, self.progress.store, self.draft
        until = store.work + work
        if not self.has_begun:
            self._begin()
        while store.work < until and len(self.moves.jobs) and not progress.is_done():
            self._anneal()
            self._review()
            store.side_work += draft.steps
            store.spend(draft.steps)
            draft.steps = 0
            if self.done >= self.cycle:
                self._submit()
                self.done, self.cycle = 0, 2 * self.cycle
                self.best.score = self.submitted = inf
        self._submit()

    def _begin(self) -> None:
        """From the best solution, or else with every job early and in its shortest mode."""
        individual = Individual(len(self.draft.jobs))
        for operation in self.project.flexible:
            lengths = [mode.duration or inf for mode in operation.modes]
            individual.choices[operation.index] = lengths.index(min(lengths))
        if self.progress.solutions:
            self.suggestions.recall(individual)
        self.draft.read(individual)
        self.has_begun = True
        self._review()
        self._submit()

    def _anneal(self) -> None:
        uphill, climbed, rise = self.moves.walk(self.batch, self.temperature)
        self.done += self.batch
        if not self.temperature:
            self.temperature = 0.2 * rise / max(1, int(uphill))
        elif uphill:
            wanted = int(uphill) * self._between(HOT, COLD)
            error = (wanted - int(climbed)) / (wanted + 3)
            self.temperature = max(1e-6, self.temperature * exp(0.15 * max(-1.0, error)))

    def _between(self, first: float, last: float) -> float:
        return float(first * (last / first) ** min(1.0, self.done / self.cycle))

    def _review(self) -> None:
        """Note a record, and set the levels and the penalties for the next batch."""
        draft = self.draft
        score, broken = draft.measure()
        draft.penalty = self._steered(draft.penalty, broken)
        for load in draft.loads:
            broken = broken or load.is_hard
            load.set_penalties(
                self._steered(load.penalty, load.is_hard), self._between(LENIENT, STRICT)
            )
            load.shake_levels(self.temperature, self.progress.random)
        if not broken and score < self.best.score:
            self.best.score = score
            draft.write(self.best)

    def _steered(self, penalty: float, broken: bool) -> float:
        unit = self.temperature / int(self.draft.step * self.moves.stride)
        return min(max(penalty * (1.05 if broken else 0.9), 0.01 * unit), 1e4 * unit)

    def _submit(self) -> None:
        best = self.best
        if best.score < min(self.submitted, float(self.progress.value)):
            self.submitted = best.score
            self.suggestions.submit(best)
