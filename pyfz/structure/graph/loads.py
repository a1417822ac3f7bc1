"""The nodes for resources: the load at each date, and what it breaks."""

from __future__ import annotations

from math import gcd
from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled, require_fits
from pyfz.structure.graph.evaluator import Evaluator
from pyfz.structure.graph.indexed import Indexed
from pyfz.structure.graph.nodes import Inputs, Node, Row

MOST_CELLS: Final = 50_000


@final
class Box:
    """A task that takes `use` for `duration` from `start + offset`."""

    def __init__(self, start: Node, offset: int, duration: Node, use: Node) -> None:
        self.start = start
        self.offset: i64 = offset
        self.duration = duration
        self.use = use
        self.load: Load | None = None
        self.group: i64 = 0  # its place there


@final
class Scale:
    """From dates to ticks of `unit` dates, and from ticks to cells of `2**shift` ticks.

    A cell holds the sum of its ticks' loads. With a shift, an overload may therefore go unseen.
    """

    def __init__(self, boxes: list[Box], dates: list[int], cells_a_task: int) -> None:
        """The `dates` are in order, and begin and end the horizon."""
        grains = [x for box in boxes for x in (box.start.grain, box.duration.grain)]
        grains += [int(box.offset) - dates[0] for box in boxes] + [x - dates[0] for x in dates[:-1]]
        unit = gcd(*grains) or 1
        ticks = -((dates[0] - dates[-1]) // unit)
        length = sum([max(0, int(x.duration.low)) for x in boxes]) // max(1, len(boxes)) // unit
        shift = max(ticks // MOST_CELLS, length // cells_a_task).bit_length()
        self.horizon = [dates[0], dates[-1]]
        self.origin: i64 = dates[0]
        self.unit: i64 = unit
        self.shift: i64 = shift
        self.cells: i64 = max(1, -(-ticks >> shift))
        self.ticks: i64 = ticks

    def tick(self, date: i64) -> i64:
        date -= self.origin
        return max(0, min(date if self.unit == 1 else date // self.unit, self.ticks))

    def cell(self, date: int) -> int:
        """The one whose left edge is nearest, or with no shift the first that is not before it."""
        if date >= self.horizon[1]:
            return int(self.cells)
        width = int(self.unit) << int(self.shift)
        rounding = width // 2 if self.shift else width - 1
        return max(0, min((date - int(self.origin) + rounding) // width, int(self.cells)))


class Load(Indexed):
    """`overs` has each cell's load less its limit. Cost: the cells that a task enters or leaves."""

    def __init__(self, boxes: list[Box], scale: Scale, others: list[Node]) -> None:
        """Each of the `others` is an input that makes a group after the boxes'."""
        items = [x for box in boxes for x in (box.start, box.duration, box.use)]
        super().__init__(items + [x for x in others for _ in range(3)], 3, 0, LIMIT)
        self.boxes = vec[Box](boxes)
        for group, box in enumerate(boxes):
            box.load, box.group = self, group
        self.scale = scale
        self.is_stock = False  # its boxes are changes, for ever
        self.rows: list[Row] = []  # that it stands for
        self.source = -1  # the number of the model's constraint
        self.overs = filled(scale.cells)
        self.seen = filled(len(self.items))  # of a box: its first tick, its end and its use
        self.notes = vec[i64]()  # of this move, in fours
        self.noted: i64 = 0

    def inputs(self) -> Inputs:
        own = [x for box in self.boxes for x in ((box.start, 0), (box.duration, 1), (box.use, 1))]
        return own + [(self.items[k], -1) for k in range(len(own), len(self.items))]

    def notice(self, place: i64, evaluator: Evaluator) -> None:
        group = (place * 0xAAAAAAAB) >> 33  # a third of it, without the cost of dividing
        if group >= len(self.boxes) or self.seen[3 * group + 2] or place == 3 * group + 2:
            self.mark(group, evaluator)

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        box, seen, own = self.boxes[group], self.seen, 3 * group
        start, use = box.start.value + box.offset, box.use.value
        begin = self.scale.tick(start)
        end = max(begin, self.scale.tick(start + box.duration.value))
        old_begin, old_end, old_use = seen[own], seen[own + 1], seen[own + 2]
        seen[own], seen[own + 1], seen[own + 2] = begin, end, use
        self.note(-1 - own, old_begin, old_end, old_use)
        if use != old_use or begin >= old_end or old_begin >= end:
            change = self._pour(old_begin, old_end, -old_use, evaluator)
            return change + self._pour(begin, end, use, evaluator)
        change = self._pour(begin, old_begin, use, evaluator)
        return change + self._pour(old_end, end, use, evaluator)

    def compute(self, evaluator: Evaluator) -> i64:
        if self.stamp != evaluator.stamp:
            self.noted = 0
        return super().compute(evaluator)

    def note(self, kind: i64, first: i64, stop: i64, amount: i64) -> None:
        """For `restore`: some cells were filled, or with a negative `kind` what a box had seen."""
        place = self.noted
        if place == len(self.notes):
            self.notes = extend(self.notes, filled(place + 4))
        notes, self.noted = self.notes, place + 4
        notes[place], notes[place + 1], notes[place + 2], notes[place + 3] = (
            kind,
            first,
            stop,
            amount,
        )

    def restore(self, evaluator: Evaluator) -> None:
        notes, overs, seen = self.notes, self.overs, self.seen
        for place in range(self.noted - 4, -4, -4):
            kind, first, stop, amount = (
                notes[place],
                notes[place + 1],
                notes[place + 2],
                notes[place + 3],
            )
            if kind < 0:
                seen[-1 - kind], seen[-kind], seen[1 - kind] = first, stop, amount
            else:
                for cell in range(first, stop):
                    overs[cell] -= amount

    def fill(self, first: i64, stop: i64, amount: i64, evaluator: Evaluator) -> i64:
        """Add so much to each of these cells, and note it. Returns the change of the value."""
        raise NotImplementedError

    def quote(self, sums: vec[float], first: i64, count: i64, amount: i64) -> None:
        """Add to each of the sums what so much more would cost in a cell, from the first on."""
        raise NotImplementedError

    def _pour(self, begin: i64, end: i64, use: i64, evaluator: Evaluator) -> i64:
        """Add load from one tick to another. Backwards, that takes it away."""
        if begin == end or use == 0:
            return 0
        if begin > end:
            begin, end, use = end, begin, -use
        shift = self.scale.shift
        if shift == 0:
            return self.fill(begin, end, use, evaluator)
        first, last = begin >> shift, (end - 1) >> shift
        change = self.fill(first, last + 1, use << shift, evaluator)
        change += self.fill(first, first + 1, use * ((first << shift) - begin), evaluator)
        return change + self.fill(last, last + 1, use * (end - ((last + 1) << shift)), evaluator)


@final
class Band:
    """From one of the `dates` to before the other, the load may be `limit + capacity`."""

    def __init__(self, scale: Scale, dates: list[int], limit: int, capacity: Node) -> None:
        self.dates = dates
        self.first: i64 = scale.cell(dates[0])
        self.stop: i64 = scale.cell(dates[1])
        self.limit: i64 = limit
        self.capacity = capacity


@final
class HardLoad(Load):
    """A constraint. Its value is the load beyond the bands, and each cell has a weight."""

    def __init__(self, boxes: list[Box], scale: Scale, bands: list[Band]) -> None:
        super().__init__(boxes, scale, [band.capacity for band in bands])
        self.bands = vec[Band](bands)
        self.weights = vec[float]([1.0] * int(scale.cells))

    def compute(self, evaluator: Evaluator) -> i64:
        value = super().compute(evaluator)
        evaluator.violated += (1 if value else 0) - (1 if self.value else 0)
        return value

    def sync(self, group: i64, evaluator: Evaluator) -> i64:
        if group < len(self.boxes):
            return super().sync(group, evaluator)
        band, old = self.bands[group - len(self.boxes)], self.seen[3 * group]
        self.seen[3 * group] = room = (band.limit + band.capacity.value) << self.scale.shift
        self.note(-1 - 3 * group, old, 0, 0)
        return self.fill(band.first, band.stop, old - room, evaluator)

    def fill(self, first: i64, stop: i64, amount: i64, evaluator: Evaluator) -> i64:
        overs, change, penalty = self.overs, i64(0), 0.0
        self.note(0, first, stop, amount)
        for cell in range(first, stop):
            before = overs[cell]
            overs[cell] = after = before + amount
            if before > 0 or after > 0:
                more = max(0, after) - max(0, before)
                change += more
                penalty += float(more) * self.weights[cell]
        evaluator.penalty += penalty
        evaluator.steps += 10 + stop - first
        return change

    def quote(self, sums: vec[float], first: i64, count: i64, amount: i64) -> None:
        overs, weights = self.overs, self.weights
        for k in range(max(0, -first), min(count, len(overs) - first)):
            sums[k] += float(max(0, min(overs[first + k] + amount, amount))) * weights[first + k]


def stock(changes: list[tuple[Node, int, Node]], most: int) -> HardLoad:
    """The changes so far add up to at most so much. Each is a date, an offset and an amount."""
    dates = [int(x) + at for node, at, _ in changes for x in (node.low, node.high)]
    first, last = min(dates), max(dates) + 1
    height = sum([max(-int(amount.low), int(amount.high)) for _, _, amount in changes])
    require_fits(8 * max(height * (last - first), -first, last), "a reservoir's level")
    ever = Node(last - first, last - first)
    boxes = [Box(node, at, ever, amount) for node, at, amount in changes]
    scale = Scale(boxes, [first, last], MOST_CELLS)
    load = HardLoad(boxes, scale, [Band(scale, scale.horizon, most, Node(0, 0))])
    load.is_stock = True
    return load
