# pyfz: interpreted
"""Simulated annealing, which sets its own heat and its own fines."""

from math import exp, inf

from pyfz.search.annealing.draft import Draft
from pyfz.search.annealing.moves import Moves
from pyfz.search.schedules.operations import Timing
from pyfz.search.schedules.project import Project
from pyfz.search.schedules.suggestions import Suggestions

FIRST_CYCLE = 300  # moves for each job; each cycle is twice as long as the last
HOT, COLD = 0.3, 0.0003  # the shares of the costly moves that are made
LENIENT, STRICT = 1, 5  # what the fines are multiplied by, as a cycle begins and as it ends


class Annealer:
    """It cools in cycles, each longer than the last, since nobody says how much time there is.

    The heat is steered so that a given share of the moves that cost something is accepted, and that
    share falls along the cycle. So no price has to be known beforehand. The fine on a hard limit
    rises while the limit is broken, and falls while it is kept.
    """

    def __init__(self, suggestions: Suggestions, project: Project) -> None:
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.project = project
        self.draft = draft = Draft(project)
        self.moves = Moves(draft, self.progress.random)
        size = len(project.operations)
        self.best = Timing(size)  # of this cycle
        self.best.score = self.submitted = inf
        self.batch: int = 300 + size + draft.scale.cells * len(draft.gauges)
        self.cycle: int = FIRST_CYCLE * size
        self.done = 0  # moves of this cycle
        self.heat = 0.0
        self._begin()

    def run(self, work: int) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, store, draft = self.progress, self.progress.store, self.draft
        until = store.work + work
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
        timing = Timing(len(self.draft.jobs))
        for operation in self.project.flexible:
            lengths = [way.duration or inf for way in operation.ways]
            timing.choices[operation.index] = lengths.index(min(lengths))
        self.project.recall(self.progress, timing)
        self.draft.read(timing)
        self._review()
        self._submit()

    def _anneal(self) -> None:
        uphill, climbed, rise = self.moves.walk(self.batch, self.heat)
        self.done += self.batch
        if not self.heat:
            self.heat = 0.2 * rise / max(1, int(uphill))
        elif uphill:
            wanted = int(uphill) * self._between(HOT, COLD)
            error = (wanted - int(climbed)) / (wanted + 3)
            self.heat = max(1e-6, self.heat * exp(0.15 * max(-1.0, error)))

    def _between(self, first: float, last: float) -> float:
        return float(first * (last / first) ** min(1.0, self.done / self.cycle))

    def _review(self) -> None:
        """Note a record, and set the levels and the fines for the next batch."""
        draft = self.draft
        score, broken = draft.measure()
        draft.fine = self._steered(draft.fine, broken)
        for gauge in draft.gauges:
            broken = broken or gauge.is_hard
            gauge.set_fines(
                self._steered(gauge.fine, gauge.is_hard), self._between(LENIENT, STRICT)
            )
            gauge.shake_levels(self.heat, self.progress.random)
        if not broken and score < self.best.score:
            self.best.score = score
            draft.write(self.best)

    def _steered(self, fine: float, broken: bool) -> float:
        unit = self.heat / int(self.draft.step * self.moves.stride)
        return min(max(fine * (1.05 if broken else 0.9), 0.01 * unit), 1e4 * unit)

    def _submit(self) -> None:
        best = self.best
        if best.score < min(self.submitted, float(self.progress.value)):
            self.submitted = best.score
            self.suggestions.submit(*self.project.spell_out(best), best.score)
