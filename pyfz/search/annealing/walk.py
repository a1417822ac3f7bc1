"""The Metropolis walk: moves are proposed, repaired, scored on the graph, and kept or undone."""

from math import log
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.annealing.knobs import K
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move
from pyfz.search.annealing.penalties import Focus, Penalties
from pyfz.structure.graph.functions import Extremum
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.nodes import Decision, Node

WHEEL: Final = 512  # places, that the moves share


@final
class Walk:
    """The energy is the objective plus the weighted violations."""

    def __init__(self, graph: ExpressionGraph, mender: Mender, moves: list[Move]) -> None:
        self.evaluator = graph.evaluator
        self.objective = graph.objective
        self.decisions = vec[Decision](graph.decisions)
        self.mender = mender
        self.random = mender.random
        self.moves = vec[Move](moves)
        self.wheel = vec[Move]([moves[0]] * WHEEL)
        self.penalties = Penalties(graph)
        self.focus = Focus(mender, self.penalties)
        self.has_long_rows = any(not row.is_short for row in graph.rows)
        self.mean_rise = 1.0  # of the objective, over the recent moves that would raise it
        self.uphill = 0.0  # moves that cost something, each weighed by its kind,
        self.climbs = 0.0  # and those of them that were kept
        self.held: Extremum | None = None  # a maximum that must stay at its floor
        self.best = filled(len(graph.decisions))
        self.record: i64 = LIMIT  # the least objective of a solution on the walk
        self.limits = vec[i64]([int(K[31] * (64 / (k + 1)) ** K[43]) for k in range(64)])
        self.spin()

    def run(self, count: i64, temperature: float) -> None:
        evaluator, mender, random = self.evaluator, self.mender, self.random
        for _ in range(count):
            draw, before, began = (
                random.randrange(4096 * WHEEL),
                self.objective.value,
                evaluator.steps,
            )
            is_focused = evaluator.violated > 0 and draw & 15 == 0
            move = self.focus if is_focused else self.wheel[draw >> 12]
            long_repairs = (
                1 + (draw & 3) if self.has_long_rows and draw & 48 < i64(K[9]) else i64(0)
            )
            mender.is_forwards = False
            most = i64(K[32]) if move.is_long else self.limits[draw >> 6 & 63]
            if move.propose() and mender.settle(most, long_repairs) and self._is_held():
                rise = self.objective.value - before
                change = float(rise) + evaluator.penalty
                if rise > 0:
                    self.mean_rise += 0.002 * (float(rise) - self.mean_rise)
                self.uphill += move.weight if change > 1e-9 else 0.0
                if change <= 1e-9 or (
                    change < 12.0 * temperature
                    and change < -temperature * log(1.0 - random.random())
                ):
                    move.gain += 1.0 if change != 0.0 else K[19]
                    self.climbs += move.weight if change > 1e-9 else 0.0
                    self._keep()
                else:
                    evaluator.undo()
            else:
                evaluator.undo()
            evaluator.steps += 15
            move.tried += 1.0
            move.work += float(evaluator.steps - began)

    def force(self, node: Node, change: i64) -> None:
        """Change a node whatever that costs, if the short rows can be kept."""
        mender = self.mender
        mender.is_forwards = False
        if mender.request(node, change) and mender.settle(100 * len(self.decisions), 0):
            self._keep()
        else:
            self.evaluator.undo()

    def push_dates(self) -> None:
        """Mend the short rows by later dates, as far as that goes. It turns an order into a plan."""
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

    def spin(self) -> None:
        """Share out the wheel, so that each move has its share of the work, and let the past fade."""
        rates = [(move.gain + 1e-9) / (move.work + 1.0) for move in self.moves]
        mean = sum([move.share * rates[k] for k, move in enumerate(self.moves)], 0.0)
        mean /= sum([move.share for move in self.moves], 0.0)
        odds = [
            move.share
            * (1.0 - K[18] + K[18] * (rates[k] / mean) ** K[24])
            / ((move.work + 50.0) / (move.tried + 1.0)) ** K[25]
            for k, move in enumerate(self.moves)
        ]
        step = sum(odds, 0.0) / WHEEL
        reached, k = self.random.random() * step - odds[0], 0
        for place in range(WHEEL):
            while reached > 0.0 and k + 1 < len(odds):
                k += 1
                reached -= odds[k]
            self.wheel[place] = self.moves[k]
            reached += step
        for move in self.moves:
            move.tried, move.work, move.gain = 0.9 * move.tried, 0.9 * move.work, 0.9 * move.gain
        total = sum([move.share for move in self.moves], 0.0)
        for k, move in enumerate(self.moves):
            move.weight = move.share / total / (odds[k] / step / WHEEL)
        self.evaluator.steps += 4 * WHEEL

    def _is_held(self) -> bool:
        held = self.held
        return held is None or held.value <= held.floor

    def _keep(self) -> None:
        evaluator = self.evaluator
        for k in range(evaluator.worsenings if evaluator.violated else 0):
            self.penalties.suspect(evaluator.worsened[k])
        evaluator.keep()
        self.note_record()
