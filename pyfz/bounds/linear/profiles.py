# pyfz: interpreted
"""The energy that a load's boxes take, in each cell of time and in some longer windows."""

from typing import NamedTuple

import numpy as np

from pyfz.bounds.linear.matrix import NONE, Integers, merged, one_row, spans
from pyfz.bounds.linear.programme import LARGEST, Block, Form
from pyfz.bounds.linear.rows import Linearisation
from pyfz.structure.graph.loads import Box, Load
from pyfz.structure.graph.nodes import Node

MOST_CELLS = 1_000
FEW_CELLS = 40  # where no start has labels
CELLS_A_TASK = 16
WINDOW_EDGES = 8  # the most releases, and deadlines, between which there are windows


class Shape(NamedTuple):
    """For each label of the block, a box takes at least `use` from `begin` to before `end`."""

    block: Block | None
    begin: Integers
    end: Integers
    use: Integers
    is_exact: bool


class Profile:
    """`rooms` is for the caller to fill: for some cells, a form that their energy is at most."""

    def __init__(self, forms: Linearisation, load: Load, dates: list[int], entries: int) -> None:
        """The `dates` are in order, enclose the boxes, and all become edges of cells.

        The cells are so wide that the rows have about so many entries at most.
        """
        self.forms = forms
        self.programme = forms.programme
        self.boxes = list(load.boxes)
        self.is_stock = load.is_stock
        self.shapes = [self._shape(box) for box in self.boxes]
        sizes = np.concatenate([(x.end - x.begin).clip(0) for x in self.shapes]).astype(np.float64)
        is_dated = any(box.start in forms.blocks.homes for box in self.boxes)
        width = max(
            load.scale.unit,
            (dates[-1] - dates[0]) // (MOST_CELLS if is_dated else FEW_CELLS),
            0 if self.is_stock else int(sizes.mean() / CELLS_A_TASK),
            int(sizes.sum() / entries),
        )
        self.edges = np.union1d(np.arange(dates[0], dates[-1], width), dates)
        self.lengths: list[int] = np.diff(self.edges).tolist()
        self.rooms: dict[int, Form] = {}

    def cells(self, first: int, stop: int) -> range:
        return range(*self.edges.searchsorted([first, stop]).tolist())

    def add_rows(self) -> None:
        fixed, (cells, columns, energies) = self._energies()
        edges = cells.searchsorted(np.arange(len(self.lengths) + 1)).tolist()
        for cell, room in self.rooms.items():
            if room.fits():
                others, weights, constant = self.programme.entries_of(room)
                places = np.concatenate([columns[edges[cell] : edges[cell + 1]], others])
                weights = np.concatenate([energies[edges[cell] : edges[cell + 1]], -weights])
                if room.vectors:
                    _, places, weights = merged(0 * places, places, weights)
                self.programme.add(one_row(places, weights, constant - int(fixed[cell])))
        if not (self.is_stock or all(each.is_exact for each in self.shapes)):
            self._add_windows()

    def _shape(self, box: Box) -> Shape:
        """What lies outside the block counts at its bound, which leaves a compulsory part."""
        homes, nodes = self.forms.blocks.homes, (box.start, box.duration, box.use)
        block = next((homes[x] for x in nodes if x in homes), None)
        (early, late), (short, long), (use, _) = [self._bounds(x, block) for x in nodes]
        is_exact = all(self._is_known(x, block) for x in nodes)
        if self.is_stock and box.use.low < 0:
            return Shape(block, early + box.offset, late + box.offset + long, use, is_exact)
        return Shape(block, late + box.offset, early + box.offset + short, use.clip(0), is_exact)

    def _is_known(self, node: Node, block: Block | None) -> bool:
        return node.low == node.high or (
            block is not None and self.forms.blocks.homes.get(node) is block
        )

    def _bounds(self, node: Node, block: Block | None) -> tuple[Integers, ...]:
        """For each label of the block."""
        if block is not None and self.forms.blocks.homes.get(node) is block:
            return (self.forms.form(node, 0).vectors[block],) * 2
        return tuple(np.full(block.size if block else 1, x) for x in self.forms.bounds(node))

    def _energies(self) -> tuple[Integers, tuple[Integers, ...]]:
        """What each cell holds for sure, and the entries of the labels: cell, column and energy."""
        edges, parts = self.edges, [(NONE, NONE, NONE)]
        fixed = np.zeros(len(self.lengths), np.int64)
        for block, begin, end, use, _ in self.shapes:
            first = (edges.searchsorted(begin, "right") - 1).clip(0)
            stop = np.minimum(edges.searchsorted(end), len(self.lengths))
            counts = (stop - first).clip(0) * ((begin < end) & (use != 0))
            labels, cells = np.repeat(np.arange(len(counts)), counts), spans(first, counts)
            lefts = np.maximum(begin[labels], edges[cells])
            energies = use[labels] * (np.minimum(end[labels], edges[cells + 1]) - lefts)
            if block is None:
                fixed[cells] += energies
            else:
                parts.append((cells, block.first + labels, energies))
            self.programme.spend(12_000 + 20 * len(cells))
        return fixed, merged(*map(np.concatenate, zip(*parts, strict=True)))

    def _add_windows(self) -> None:
        """The boxes that must lie within a window have no more energy than it has room."""
        tasks: list[tuple[int, int, Form]] = []
        for box in self.boxes:
            early, late = (x + int(box.offset) for x in self.forms.bounds(box.start))
            first = int(self.edges.searchsorted(early, "right")) - 1
            stop = int(self.edges.searchsorted(late + int(box.duration.high)))
            tasks.append((max(0, first), min(stop, len(self.lengths)), self._energy(box)))
        for first in thinned([x[0] for x in tasks]):
            for stop in thinned([x[1] for x in tasks if x[0] >= first]):
                if all(cell in self.rooms for cell in range(first, stop)):
                    items = [(1, x[2]) for x in tasks if first <= x[0] and x[1] <= stop]
                    items += [(-1, self.rooms[cell]) for cell in range(first, stop)]
                    self.programme.spend(150 * len(items))
                    self.programme.require(Form.sum(items))

    def _energy(self, box: Box) -> Form:
        """At most its duration times its use."""
        duration, use = box.duration, box.use
        block = self.forms.blocks.homes.get(duration)
        if block is not None and self._is_known(use, block):
            return Form.of_block(
                block, self._bounds(duration, block)[0] * self._bounds(use, block)[0]
            )
        a, b = (duration.high, use.high) if use.low <= 0 else (duration.low, use.low)
        return self.forms.total([(duration, b, None), (use, a, None)], -a * b, 1)


def fits(load: Load) -> bool:
    """Whether it has boxes, and their energies are far from overflowing."""
    height = sum(max(-box.use.low, box.use.high) for box in load.boxes)
    lengths = [max(-box.duration.low, box.duration.high) for box in load.boxes]
    first, last = load.scale.horizon
    return 0 < height * max([last - first, *lengths]) < LARGEST


def thinned(edges: list[int]) -> list[int]:
    """A few of them, evenly spread, with the least and the greatest."""
    ordered = sorted(set(edges))
    count = min(len(ordered), WINDOW_EDGES)
    return [ordered[k * (len(ordered) - 1) // max(1, count - 1)] for k in range(count)]
