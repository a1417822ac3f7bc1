"""Simulated annealing, which sets its own heat and its own fines."""

import os
from math import exp, log
from typing import Final, final

from mypy_extensions import i64

from pyfz.search.annealing.draft import Draft
from pyfz.search.annealing.loads import Gauge
from pyfz.search.annealing.moves import Moves
from pyfz.search.evolution.operations import Timing
from pyfz.search.evolution.project import Project
from pyfz.search.suggestions import Suggestions


def _p(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


FIRST_CYCLE: Final = 300  # moves for each job
NO_SCORE: Final = 1e300


@final
class Annealer:
    """It cools in cycles, each longer than the last, since nobody says how much time there is.

    The heat is steered so that a given share of the moves that cost something is accepted, and that
    share falls along the cycle. So no price has to be known beforehand. The fine on a hard limit
    rises while the limit is broken, and falls while it is kept.
    """

    def __init__(self, suggestions: Suggestions, project: Project) -> None:
        self.suggestions = suggestions
        self.progress = suggestions.progress
        self.random = suggestions.progress.random
        self.project = project
        self.draft = Draft(project)
        self.moves = Moves(self.draft, self.random)
        size = len(project.operations)
        self.best = Timing(size)  # of this cycle
        self.best.score = NO_SCORE
        self.submitted = NO_SCORE
        self.batch: i64 = 100 + (size + self.draft.scale.cells * len(self.draft.gauges)) // 2
        self.cycle: i64 = i64(_p("CYC", FIRST_CYCLE)) * size
        self.done: i64 = 0  # moves of this cycle
        self.heat = 0.0
        self.hot = _p("HOT", 0.1)
        self.cold = _p("COLD", 0.001)
        self.grow = _p("GROW", 2)
        self.strict0 = _p("S0", 1.5)
        self.strict1 = _p("S1", 4)
        self.verbose = bool(_p("V", 0))
        for k in range(4):
            self.moves.mix[k] = i64(_p(f"M{k}", float(self.moves.mix[k])))
        self._begin()

    def run(self, work: i64) -> None:
        """Spend about so much work. The store must be at its root."""
        progress, store, draft = self.progress, self.progress.store, self.draft
        until = store.work + work
        if len(self.moves.jobs) == 0:
            return
        while store.work < until and not progress.is_done():
            self._anneal()
            self._review()
            store.side_work += draft.steps
            store.spend(draft.steps)
            draft.steps = 0
            if self.done >= self.cycle:
                if self.verbose:
                    print(
                        "% cycle",
                        self.cycle,
                        self.best.score,
                        round(self.heat, 2),
                        round(store.clock.elapsed(), 2),
                        store.work,
                        progress.value,
                    )
                self._submit()
                self.done, self.cycle = 0, i64(self.grow * float(self.cycle))
                self.best.score = self.submitted = NO_SCORE
        if self.best.score < float(progress.value):
            self._submit()

    def _begin(self) -> None:
        """From the best solution, or else with every job early and in its shortest mode."""
        timing = Timing(len(self.draft.jobs))
        for operation in self.project.flexible:
            lengths = [int(way.duration) or 1 << 62 for way in operation.ways]
            timing.choices[operation.index] = lengths.index(min(lengths))
        self.project.recall(self.progress, timing)
        self.draft.read(timing)
        self.moves.sort()
        self._review()
        self._submit()

    def _anneal(self) -> None:
        draft, moves, random, heat = self.draft, self.moves, self.random, self.heat
        uphill: i64 = 0
        climbed: i64 = 0
        rise = 0.0
        for _ in range(self.batch):
            if not moves.propose(heat):
                draft.undo(False)
                continue
            change = draft.price()
            if change <= 1e-9:
                draft.keep()
                continue
            uphill, rise = uphill + 1, rise + change
            if change < 12.0 * heat and change < -heat * log(1e-12 + random.random()):
                climbed += 1
                draft.keep()
            else:
                draft.undo(True)
        self.done += self.batch
        draft.steps += 12 * self.batch
        if heat == 0.0:
            self.heat = 0.2 * rise / float(max(1, uphill))
        elif uphill:
            wanted = float(uphill) * self.hot * (self.cold / self.hot) ** self._stage()
            error = (wanted - float(climbed)) / (wanted + 10.0)
            self.heat = max(1e-6, heat * exp(0.1 * max(-1.0, error)))

    def _stage(self) -> float:
        return min(1.0, float(self.done) / float(self.cycle))

    def _review(self) -> None:
        """Note a record, and set the levels and the fines for the next batch."""
        draft = self.draft
        score, broken = draft.measure()
        draft.fine = self._steered(draft.fine, broken)
        for gauge in draft.gauges:
            broken = broken or gauge.is_hard
            self._set_levels(gauge)
        if not broken and score < self.best.score:
            self.best.score = score
            draft.write(self.best)
        self.moves.sort()

    def _steered(self, fine: float, broken: bool) -> float:
        unit = self.heat / float(self.draft.step) / float(self.moves.stride)
        return min(max(fine * (1.03 if broken else 0.94), 0.01 * unit), 1e4 * unit)

    def _set_levels(self, gauge: Gauge) -> None:
        strictness = self.strict0 * (self.strict1 / self.strict0) ** self._stage()
        gauge.set_fines(self._steered(gauge.fine, gauge.is_hard), strictness)
        for band in gauge.peaks:
            rise = 1.0 if self.random.randrange(2) else -1.0
            rise *= max(1.0, float(i64(0.3 * self.random.random() * (band.cost - band.level))))
            if band.low <= band.level + rise <= band.high:
                change = band.money(band.level + rise) - band.money(band.level)
                change += gauge.lift(band, rise)
                if change < -self.heat * log(1e-12 + self.random.random()):
                    band.level += rise
                else:
                    gauge.lift(band, -rise)

    def _submit(self) -> None:
        best, progress = self.best, self.progress
        if best.score < min(self.submitted, float(progress.value)):
            self.submitted = best.score
            self.suggestions.submit(*self.project.spell_out(best))
