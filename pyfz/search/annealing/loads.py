"""The load on one resource over time, and what a change of it costs."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.soft.plateaus import AREA, PEAK, SQUARES
from pyfz.structure.schedule import Meter, Tariff

UNLIMITED: Final = 1e30


@final
class Scale:
    """From dates to ticks, and from ticks to cells of `2**shift` ticks."""

    def __init__(self, step: int, shift: int, cells: int) -> None:
        self.step = step
        self.shift: i64 = shift
        self.width = step << shift  # of a cell, in dates
        self.cells = cells

    def cell(self, date: int) -> int:
        """The cell whose left edge is nearest."""
        return max(0, min(self.cells, (date + self.width // 2) // self.width))


@final
class Band:
    """The cells of one tariff.

    Where the peak costs, the search pays for a `level` of its own choice, and load above that
    level is penalised. That is smoother than the peak, which most moves would leave as it is.
    """

    def __init__(self, tariff: Tariff, first: int, stop: int) -> None:
        self.first: i64 = first
        self.stop: i64 = stop
        self.measure: i64 = tariff.measure
        self.low = float(tariff.low)
        self.high = float(tariff.high)
        self.linear = float(tariff.linear)
        self.squared = float(tariff.squared)
        self.level = self.low
        self.cost = 0.0  # as measured; it is kept up to date only on a pooled profile
        self.steer = 0.0  # a further weight on the square, which stands in for `largest`

    def money(self, cost: float) -> float:
        cost = max(cost, self.low)
        return cost * (self.linear + self.squared * cost)


@final
class LoadProfile:
    """One meter. A cell holds the mean load of its ticks, less its limit and its band's level.

    A cell that is `over` costs `over * (slope + curve * over)`. If the profile is `pooled`, that is
    not money but goes into the cost of the cell's band, which is then priced as a whole.
    """

    def __init__(self, meter: Meter, scale: Scale) -> None:
        cells, width = scale.cells, float(scale.width)
        self.shift = scale.shift
        self.share = 1.0 / float(1 << int(scale.shift))  # of a cell, in one tick
        self.width = width
        self.largest = float(meter.largest)
        self.overs = vec[float]([-UNLIMITED] * cells)
        self.slopes = vec[float]([0.0] * cells)
        self.curves = vec[float]([0.0] * cells)
        self.homes = filled(cells)  # each cell's band
        self.penalty = 0.0  # for each unit and date beyond what is allowed
        self.is_hard = False  # when last measured, something was beyond what is allowed
        bands: list[Band] = []
        for tariff in meter.tariffs:
            edges = [scale.cell(date) for date in tariff.dates]
            if edges[0] < edges[-1]:
                bands.append(Band(tariff, edges[0], edges[-1]))
                self._lay_out(tariff, edges, len(bands) - 1)
        self.bands = vec[Band](bands)
        self.peaks = vec[Band]([x for x in bands if x.measure == PEAK and x.low < x.high])
        self.pooled = any(self._needs_pool(band, meter) for band in bands)
        for band in bands:
            if band.measure == PEAK:
                self._lift(band, band.level)
        self._price_cells()

    def add(self, begin: i64, end: i64, amount: float) -> float:
        """Add load between two ticks, and return what that costs."""
        if self.shift or self.pooled:
            return self._add_slowly(begin, end, amount)
        overs, slopes, curves, change = self.overs, self.slopes, self.curves, 0.0
        for cell in range(begin, end):
            before = overs[cell]
            after = overs[cell] = before + amount
            before, after = before + abs(before), after + abs(after)  # twice the overloads
            change += (after - before) * (slopes[cell] + 0.5 * curves[cell] * (after + before))
        return 0.5 * change

    def take_back(self, begin: i64, end: i64, amount: float) -> None:
        if self.shift or self.pooled:
            self._add_slowly(begin, end, -amount)
            return
        overs = self.overs
        for cell in range(begin, end):
            overs[cell] -= amount

    def quote(self, tick: i64, amount: float) -> float:
        """About what so much more load would cost during one tick."""
        cell = tick >> self.shift
        before, after = max(self.overs[cell], 0.0), max(self.overs[cell] + amount, 0.0)
        cost = (after - before) * (self.slopes[cell] + self.curves[cell] * (after + before))
        if self.pooled:
            band = self.bands[self.homes[cell]]
            cost = self._pool_money(band, band.cost + cost) - self._pool_money(band, band.cost)
        return cost * self.share

    def _lift(self, band: Band, rise: float) -> float:
        """Take so much off the band's cells, and return the change in penalties."""
        overs, change = self.overs, 0.0
        for cell in range(band.first, band.stop):
            before = overs[cell]
            overs[cell] = before - rise
            change += (max(before - rise, 0.0) - max(before, 0.0)) * self.slopes[cell]
        return change

    def shake_levels(self, temperature: float, random: Random) -> None:
        """Try to raise or lower each level, as annealing would."""
        for band in self.peaks:
            rise = 1.0 if random.randrange(2) else -1.0
            rise *= max(1.0, float(i64(0.3 * random.random() * abs(band.cost - band.level))))
            if band.low <= band.level + rise <= band.high:
                change = band.money(band.level + rise) - band.money(band.level)
                if change + self._lift(band, rise) < -temperature * log(1.0 - random.random()):
                    band.level += rise
                else:
                    self._lift(band, -rise)

    def set_penalties(self, penalty: float, strictness: float) -> None:
        """A band's top `1 / strictness` of the dates may stand above its level without a loss."""
        self.penalty = penalty
        for band in self.bands:
            if band.measure == PEAK:
                slope = penalty * self.width
                if band.level < band.high:
                    price = band.money(band.level + 1.0) - band.money(band.level)
                    slope = price * min(1.0, strictness / float(band.stop - band.first))
                for cell in range(band.first, band.stop):
                    self.slopes[cell] = slope

    def measure(self) -> float:
        """What the load truly costs. It also sets `is_hard`."""
        overs, money, largest = self.overs, 0.0, 0.0
        self.is_hard = False
        for band in self.bands:
            cost = -band.level if band.measure == PEAK else 0.0
            if band.measure == PEAK:
                for cell in range(band.first, band.stop):
                    cost = max(cost, overs[cell])
                cost += band.level
            else:
                for cell in range(band.first, band.stop):
                    over = max(overs[cell], 0.0)
                    cost += over * over if band.measure == SQUARES else over
                cost *= self.width
            band.cost, largest = cost, max(largest, cost)
            self.is_hard = self.is_hard or cost > band.high + 1e-6
            money += band.money(cost)
        if self.largest:
            for band in self.bands:
                band.steer = self.largest / (2.0 * max(largest, 1.0))
        return money + self.largest * largest

    def _lay_out(self, tariff: Tariff, edges: list[int], home: int) -> None:
        for k, limit in enumerate(tariff.limits):
            for cell in range(edges[k], edges[k + 1]):
                self.overs[cell], self.homes[cell] = float(-limit), home

    def _needs_pool(self, band: Band, meter: Meter) -> bool:
        """Whether the band's money is not simply the sum of its cells'."""
        if band.measure == PEAK:
            return False
        one_area = band.measure == AREA and band.stop == band.first + 1
        return bool(meter.largest or (band.squared and not one_area))

    def _price_cells(self) -> None:
        for band in self.bands:
            linear = self.width * (1.0 if self.pooled else band.linear)
            if band.measure == PEAK:
                continue
            for cell in range(band.first, band.stop):
                self.slopes[cell] = linear if band.measure == AREA else 0.0
                self.curves[cell] = linear if band.measure == SQUARES else 0.0
                if not self.pooled and band.measure == AREA:
                    self.curves[cell] = band.squared * self.width * self.width
        self.measure()

    def _add_slowly(self, begin: i64, end: i64, amount: float) -> float:
        overs, shift, change = self.overs, self.shift, 0.0
        while begin < end:
            cell = begin >> shift
            until = min(end, (cell + 1) << shift)
            before = overs[cell]
            after = overs[cell] = before + amount * float(until - begin) * self.share
            begin = until
            if before > 0.0 or after > 0.0:
                before, after = max(before, 0.0), max(after, 0.0)
                cost = (after - before) * (self.slopes[cell] + self.curves[cell] * (after + before))
                if self.pooled:
                    band = self.bands[self.homes[cell]]
                    old, band.cost = band.cost, band.cost + cost
                    cost = self._pool_money(band, band.cost) - self._pool_money(band, old)
                change += cost
        return change

    def _pool_money(self, band: Band, cost: float) -> float:
        money = cost * (band.linear + (band.squared + band.steer) * cost)
        return money + self.penalty * max(0.0, cost - band.high)
