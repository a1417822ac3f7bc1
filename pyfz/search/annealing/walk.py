"""The Metropolis walk: moves are proposed, repaired, scored on the graph, and kept or undone."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move
from pyfz.search.annealing.penalties import Focus, Penalties
from pyfz.structure.graph.functions import Extremum
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Decision, Node

MOST_REPAIRS: Final = 200
WHEEL: Final = 512  # places, that the moves share


@final
class Walk:
    """The energy is the objective plus the weighted violations."""

    def __init__(self, graph: ExpressionGraph, mender: Mender, moves: list[Move]) -> None:
        self.evaluator = graph.evaluator
        self.objective = graph.objective
        self.decisions = vec[Decision](graph.decisions)
        self.mender = mender
        self.dice = mender.dice
        self.moves = vec[Move](moves)
        self.wheel = vec[Move](_wheel(moves))
        self.penalties = Penalties(graph)
        self.focus = Focus(mender, self.penalties)
        self.mean_rise = 1.0  # of the objective, over the recent moves that would raise it
        self.uphill: i64 = 0  # the moves that cost something,
        self.climbs: i64 = 0  # and those of them that were kept
        self.held: Extremum | None = None  # a maximum that must stay at its floor
        self.best = filled(len(graph.decisions))
        self.record: i64 = LIMIT  # the least objective of a solution on the walk
        self.repairs = vec[i64]([int(2.5 * (64 / (k + 1)) ** 0.9) for k in range(64)])  # mostly few

    def run(self, count: i64, temperature: float) -> None:
        evaluator, mender, dice = self.evaluator, self.mender, self.dice
        for _ in range(count):
            draw, before = dice.below(4096 * WHEEL), self.objective.value
            move = self.focus if evaluator.violated and draw & 15 == 0 else self.wheel[draw >> 12]
            repairs = MOST_REPAIRS if move.is_long else self.repairs[draw >> 6 & 63]
            long_repairs = 1 + (draw & 3) if draw & 16 == 0 else i64(0)
            mender.is_forwards, is_kept = False, False
            if move.propose() and mender.settle(repairs, long_repairs) and self._is_held():
                is_kept = self._accepts(float(self.objective.value - before), temperature)
            if is_kept:
                self._keep()
            else:
                evaluator.undo()
            evaluator.steps += 15
        self.uphill, mender.spared = self.uphill + mender.spared, 0

    def force(self, node: Node, change: i64) -> None:
        """Change a node whatever that costs, if the short rows can be kept."""
        mender = self.mender
        mender.is_forwards = False
        if mender.request(node, change) and mender.settle(100 * len(self.decisions), 0):
            self._keep()
        else:
            self.evaluator.undo()

    def push_dates(self) -> None:
        """Mend the short rows by later dates, as far as that goes. So an order gets dates."""
        mender, evaluator = self.mender, self.evaluator
        for row in self.penalties.rows:
            mender.is_forwards = True
            if row.is_short and row.value:
                is_mended = mender.mend(row) and mender.settle(100 * len(self.decisions), 0)
                if is_mended and evaluator.penalty < 0.0:
                    self._keep()
                else:
                    evaluator.undo()

    def note_record(self) -> None:
        if self.evaluator.violated == 0 and self.objective.value < self.record:
            self.record = self.objective.value
            for k in range(len(self.best)):
                self.best[k] = self.decisions[k].value
            self.evaluator.steps += len(self.best)

    def _accepts(self, rise: float, temperature: float) -> bool:
        """The hard loads could at best win back all that is owed. Often that settles it."""
        evaluator = self.evaluator
        if rise > 0.0:
            self.mean_rise += 0.002 * (rise - self.mean_rise)
        most = -1.0
        if rise + evaluator.penalty > self.penalties.owed + 1e-9:
            most = self.dice.allowance(temperature)
        if most < 0.0 or rise + evaluator.penalty - self.penalties.owed < most:
            evaluator.propagate(evaluator.depth)
        rise += evaluator.penalty
        if rise <= 1e-9:
            return True
        is_accepted = rise < (self.dice.allowance(temperature) if most < 0.0 else most)
        self.uphill += 1
        self.climbs += 1 if is_accepted else 0
        return is_accepted

    def _is_held(self) -> bool:
        held = self.held
        return held is None or held.value <= held.floor

    def _keep(self) -> None:
        evaluator, penalties = self.evaluator, self.penalties
        evaluator.propagate(evaluator.depth)
        penalties.owed = max(0.0, penalties.owed + evaluator.penalty) if evaluator.violated else 0.0
        for k in range(evaluator.worsenings if evaluator.violated else 0):
            penalties.suspect(evaluator.worsened[k])
        evaluator.keep()
        self.note_record()


def _wheel(moves: list[Move]) -> list[Move]:
    """Each move has a place, and the other places go by their shares."""
    places, total = list(moves[:WHEEL]), sum([move.share for move in moves], 0.0)
    spare, reached = WHEEL - len(places), 0.0
    for move in moves:
        before, reached = reached, reached + move.share * float(spare) / total
        places += [move] * (round(reached) - round(before))
    return places
