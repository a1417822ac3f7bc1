"""The nodes for soft resources: what the load above each period's limit costs."""

from __future__ import annotations

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import filled, require_fits
from pyfz.structure.graph.evaluator import Evaluator
from pyfz.structure.graph.loads import Box, Load, Scale
from pyfz.structure.graph.nodes import Inputs, Node, Sum


@final
class SoftLoad(Load):
    """It has no value of its own, but keeps those of its overloads and peaks."""

    def __init__(self, boxes: list[Box], scale: Scale, dates: list[int], limits: list[int]) -> None:
        """Period `j` is from `dates[j]` to before `dates[j + 1]`. `edges` has their cells."""
        super().__init__(boxes, scale, [])
        self.dates = dates
        self.edges = edges = [scale.cell(date) for date in dates]
        self.limits = limits
        self.layers = vec[Layer]()
        self.peaks = vec[Peak]()
        self.height = sum([max(0, int(box.use.high)) for box in boxes])  # no load is higher
        self.energy = sum([max(0, int(x.use.high)) * max(0, int(x.duration.high)) for x in boxes])
        for j, limit in enumerate(limits):
            for cell in range(edges[j], edges[j + 1]):
                self.overs[cell] = -i64(limit) << scale.shift

    def close(self) -> None:
        for layer in self.layers:
            layer.close()

    def fill(self, first: i64, stop: i64, amount: i64, evaluator: Evaluator) -> i64:
        self.note(0, first, stop, amount)
        last = len(self.layers) - 1
        for k in range(last + 1):
            self.layers[k].fill(first, stop, amount, amount if k == last else i64(0), evaluator)
        if last < 0:
            for cell in range(first, stop):
                self.overs[cell] += amount
        for peak in self.peaks:
            if peak.first < stop and first < peak.stop:
                evaluator.enqueue(peak)
        evaluator.steps += 10 + len(self.peaks)
        return 0

    def quote(self, sums: vec[float], first: i64, count: i64, amount: i64) -> None:
        overs = self.overs
        for layer in self.layers:
            for k in range(max(0, -first), min(count, len(overs) - first)):
                cell = first + k
                if overs[cell] + amount > 0:
                    before = layer.cost(cell, max(0, overs[cell]))
                    more = layer.cost(cell, overs[cell] + amount) - before
                    sums[k] += float(more) * layer.owners[cell].worth


Prices = dict[int, tuple[int, int]]
"""By period: the price of its overload's area, and of the sum of its squares."""


@final
class Overload(Sum):
    """What some periods of a soft resource cost. Its load keeps the total."""

    def __init__(self, load: SoftLoad, prices: Prices) -> None:
        low = high = dearest = 0
        for period, (linear, squared) in prices.items():
            height = max(0, load.height - load.limits[period])
            length = (load.edges[period + 1] - load.edges[period]) << int(load.scale.shift)
            length = max(length * int(load.scale.unit), load.dates[period + 1] - load.dates[period])
            area = min(load.energy, height * length)
            rate = max(0, linear) + max(0, squared) * height
            low += (min(0, linear) + min(0, squared) * height) * area
            high, dearest = high + rate * area, max(dearest, rate)
        high = min(high, dearest * load.energy)
        require_fits(4 * (high - low), "an overload")
        super().__init__([], 0, low, high)
        self.load = load
        self.prices = prices
        self.worth = 0.0  # its weight in the objective, if it is a term of that

    def inputs(self) -> Inputs:
        signs = {x > 0 for pair in self.prices.values() for x in pair if x}
        return [(self.load, 0 if len(signs) == 2 else -1 if False in signs else 1)]

    def attach(self) -> None:
        load = self.load
        for layer in load.layers:
            if layer.taken.isdisjoint(self.prices):
                break
        else:
            layer = Layer(self)
            load.layers = append(load.layers, layer)
        self.total = layer.enter(self)


@final
class Layer:
    """Overloads that share no period, cell by cell. `stops` has where each cell's owner ends."""

    def __init__(self, first: Overload) -> None:
        cells = int(first.load.scale.cells)
        self.overs = first.load.overs
        self.shift = first.load.scale.shift
        self.taken: set[int] = set()
        self.owners = vec[Overload]([first] * cells)
        self.stops = filled(cells, cells)
        self.linear = filled(cells)
        self.squared = filled(cells)
        self.has_squares = False

    def enter(self, overload: Overload) -> i64:
        """Returns what the overload is at present."""
        load, total = overload.load, i64(0)
        self.taken.update(overload.prices)
        for period, (linear, squared) in overload.prices.items():
            self.has_squares = self.has_squares or squared != 0
            for cell in range(load.edges[period], load.edges[period + 1]):
                self.owners[cell] = overload
                self.linear[cell] = linear * load.scale.unit
                self.squared[cell] = squared * load.scale.unit
                total += self.cost(cell, max(0, self.overs[cell]))
        return total

    def close(self) -> None:
        for cell in range(len(self.owners) - 2, -1, -1):
            is_last = self.owners[cell] is not self.owners[cell + 1]
            self.stops[cell] = cell + 1 if is_last else self.stops[cell + 1]

    def fill(self, first: i64, stop: i64, amount: i64, added: i64, evaluator: Evaluator) -> None:
        """Charge the owners for `amount` more in these cells. The last layer also adds it."""
        overs, linear = self.overs, self.linear
        evaluator.steps += 2 * (stop - first)
        while first < stop:
            until, change = min(stop, self.stops[first]), i64(0)
            for cell in range(first, until):
                over = overs[cell]
                overs[cell], before, after = over + added, max(0, over), max(0, over + amount)
                if self.has_squares:
                    change += self.cost(cell, after) - self.cost(cell, before)
                else:
                    change += linear[cell] * (after - before)
            if change:
                evaluator.add(self.owners[first], change)
            first = until

    def cost(self, cell: i64, over: i64) -> i64:
        return self.linear[cell] * over + self.squared[cell] * (over * over >> self.shift)


@final
class Peak(Node):
    """The highest overload of one period. Cost: its cells, whenever one of them changes."""

    def __init__(self, load: SoftLoad, period: int, high: int) -> None:
        super().__init__(0, high)
        self.load = load
        self.period = period
        self.first: i64 = load.edges[period]
        self.stop: i64 = load.edges[period + 1]

    def inputs(self) -> Inputs:
        return [(self.load, 1)]

    def attach(self) -> None:
        self.load.peaks = append(self.load.peaks, self)

    def compute(self, evaluator: Evaluator) -> i64:
        most: i64 = 0
        for cell in range(self.first, self.stop):
            most = max(most, self.load.overs[cell])
        evaluator.steps += self.stop - self.first
        return min(-(-most >> self.load.scale.shift), self.high)
