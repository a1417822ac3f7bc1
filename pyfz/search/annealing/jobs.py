"""The moves for tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.annealing.mending import Mender
from pyfz.search.annealing.moves import Move
from pyfz.structure.graph.loads import Box, HardLoad
from pyfz.structure.graph.nodes import Decision, Node, Sum

NEIGHBOURS: Final = 8  # on each side, in a line-up
MOST_EVICTIONS: Final = 3
GROUP_GAP: Final = 1 << 44  # between the keys of two groups in a line-up


@final
class Job:
    """A decision that is a start, with the boxes that move with it, and its other decisions."""

    def __init__(self, start: Decision) -> None:
        self.start = start
        self.boxes = vec[Box]()
        self.choices = vec[Decision]()


def present_value(node: Node) -> i64:
    """As of the last decision, even if the graph has not been brought up to date."""
    return node.total if isinstance(node, Sum) else node.value


@final
class LineUp:
    """Boxes in order of their starts, as of the last `sort`. Those that take nothing come last."""

    def __init__(self, seats: list[tuple[Job, Box]], by_use: bool) -> None:
        """If `by_use`, boxes of one height stand together."""
        self.jobs = vec[Job]([job for job, _ in seats])
        self.boxes = vec[Box]([box for _, box in seats])
        self.by_use = by_use
        self.takes_all = False  # even the boxes that take nothing
        self.order = vec[i64](list(range(len(seats))))
        self.keys = filled(len(seats))
        self.size: i64 = 0  # how many take something

    def sort(self) -> i64:
        self.size = 0
        for k in range(len(self.boxes)):
            box = self.boxes[k]
            use = i64(1) if self.takes_all else box.use.value
            group = i64(1 << 17) if use <= 0 else use & 0xFFFF if self.by_use else i64(0)
            self.keys[k] = group * GROUP_GAP + box.start.value + box.offset
            self.size += 1 if use > 0 else 0
        return 2 * insertion_sort(self.order, self.keys, len(self.order))


@final
class Shift(Move):
    """By about the length of a task. A new choice may instead keep the job's start, or its end."""

    def __init__(self, mender: Mender, share: float, jobs: list[Job], rechooses: bool) -> None:
        super().__init__(mender, share)
        lengths = [int(box.duration.low) for job in jobs for box in job.boxes]
        self.jobs = vec[Job](jobs)
        self.stride: i64 = max(2, sum(lengths) // max(1, len(lengths)))
        self.rechooses = rechooses

    def propose(self) -> bool:
        draw = self.dice.below(8 * len(self.jobs))
        job, kind = self.jobs[draw >> 3], draw & 7
        if self.rechooses:
            box = job.boxes[self.dice.below(len(job.boxes))]
            old = present_value(box.duration)
            if not self.change(job.choices[self.dice.below(len(job.choices))]):
                return False
            if kind < 6:
                self.shift(job.start, (old - present_value(box.duration)) * (kind & 1))
            else:
                self.shift(job.start, self.dice.offset(self.stride))
            return True
        return self.shift(job.start, self.dice.offset(self.stride if kind < 6 else 5 * self.stride))


@final
class Overtake(Move):
    """Two neighbours exchange their starts, their ends, or their places in the time they span.

    If they are not on one resource, they also exchange their choices, such as their machines.
    """

    def __init__(self, mender: Mender, share: float, lines: list[LineUp], is_across: bool) -> None:
        super().__init__(mender, share)
        self.lines = vec[LineUp](lines)
        self.draws = vec[LineUp]([line for line in lines for _ in range(1 + len(line.jobs) // 8)])
        self.is_across = is_across

    def prepare(self, temperature: float) -> None:
        for line in self.lines:
            self.mender.evaluator.steps += line.sort()

    def propose(self) -> bool:
        dice = self.dice
        line = self.draws[dice.below(len(self.draws))]
        if line.size < 2:
            return False
        draw = dice.below(4 * line.size)
        place, kind = draw >> 2, draw & 3
        near = max(0, min(place + self.dice.offset(1 + dice.below(2 * NEIGHBOURS)), line.size - 1))
        one, other = line.order[min(place, near)], line.order[max(place, near)]
        first, second, a, b = line.jobs[one], line.jobs[other], line.boxes[one], line.boxes[other]
        gap = b.start.value + b.offset - a.start.value - a.offset
        longer = b.duration.value - a.duration.value
        has_moved = False
        for k in range(min(len(first.choices), len(second.choices)) if self.is_across else 0):
            has_moved = self.exchange(first.choices[k], second.choices[k]) or has_moved
        if gap == 0 or first is second:
            return has_moved
        if gap < 0 and kind > 1:
            kind = 0
        has_moved = self.shift(second.start, -gap - (longer if kind == 1 else i64(0)))
        return self.shift(first.start, gap + (longer if kind else i64(0))) or has_moved


@final
class Sell(Move):
    """Buy one unit of capacity less, perhaps for one more nearby, and move what no longer fits."""

    def __init__(
        self, mender: Mender, share: float, bought: list[Decision], load: HardLoad
    ) -> None:
        super().__init__(mender, share)
        self.bought = vec[Decision](bought)
        self.load = load

    def propose(self) -> bool:
        evaluator, bought, load = self.mender.evaluator, self.bought, self.load
        own = self.dice.below(len(bought))
        if not self.shift(bought[own], -1):
            return False
        if self.dice.below(2):
            self.shift(bought[max(0, min(own + self.dice.offset(2), len(bought) - 1))], 1)
        for _ in range(MOST_EVICTIONS):
            evaluator.propagate(evaluator.depth)
            if load.value == 0 or not self.mender.relieve(load, 0, load.scale.cells):
                break
        return True
