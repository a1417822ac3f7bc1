"""The prices on one meter: how they move towards the best bound, and what the resource earns."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.soft.plateaus import AREA, PEAK, SQUARES
from pyfz.structure.tariffs import Meter, Tariff

PART_BITS: Final = 10  # of the part of a cell that a task takes


@final
class Stretch:
    """The cells that lie within one tariff's dates."""

    def __init__(self, tariff: Tariff, first: int, stop: int) -> None:
        self.tariff = tariff
        self.first: i64 = first
        self.stop: i64 = stop
        self.measure: i64 = tariff.measure
        self.linear = float(tariff.linear)
        self.squared = float(tariff.squared)
        self.low = float(tariff.low)
        self.is_fixed = tariff.low == tariff.high


@final
class PriceList:
    """A price is for one unit of load during one cell of `step` dates, in `1 / scale` of money."""

    def __init__(
        self, meter: Meter, origin: int, step: int, cells: int, scale: int, highest: int
    ) -> None:
        self.meter = meter
        self.step = step
        self.scale = scale
        self.wishes = vec[float]([0.0] * cells)  # the prices before rounding, in money
        self.kept = vec[float]([0.0] * cells)
        self.previous = vec[float]([0.0] * cells)
        self.loads = vec[float]([0.0] * cells)  # the changes of load from cell to cell
        self.excesses = vec[float]([0.0] * cells)  # over the limit, in a running mean
        self.prices = filled(cells)
        self.sums = filled(cells + 1)  # of the prices before each cell
        self.areas = [0] * cells  # under the limits
        ceilings = [highest] * cells
        covered = [False] * cells
        stretches: list[Stretch] = []
        begin, end = meter.tariffs[0].dates[0] - origin, meter.tariffs[-1].dates[-1] - origin
        for tariff in meter.tariffs:
            dates = [max(0, min(date - origin, cells * step)) for date in tariff.dates]
            for k, limit in enumerate(tariff.limits):
                for cell in range(dates[k] // step, -(-dates[k + 1] // step)):
                    length = min(dates[k + 1], (cell + 1) * step) - max(dates[k], cell * step)
                    self.areas[cell] += length * limit
                    covered[cell] = True
            first = dates[0] // step if dates[0] == begin else -(-dates[0] // step)
            stop = -(-dates[-1] // step) if dates[-1] == end else dates[-1] // step
            stretches.append(Stretch(tariff, first, max(first, stop)))
            shared = tariff.linear * step * scale if tariff.measure == AREA else 0
            for cell in (dates[0] // step, (dates[-1] - 1) // step):
                if dates[0] < dates[-1] and not first <= cell < stop:
                    ceilings[cell] = min(ceilings[cell], shared)
        self.ceilings = vec[i64]([x if covered[k] else 0 for k, x in enumerate(ceilings)])
        self.limits = vec[float]([area / step for area in self.areas])
        self.stretches = vec[Stretch](stretches)

    def observe(self, memory: float) -> float:
        """Take in the loads that were booked, and return the square of the excess."""
        loads, excesses, load, square = self.loads, self.excesses, 0.0, 0.0
        for cell in range(len(loads)):
            load += loads[cell]
            loads[cell] = 0.0
            excess = load - self.limits[cell] if self.ceilings[cell] else 0.0
            excesses[cell] += (excess - excesses[cell]) * (1.0 - memory)
            square += excess * excess
        return square

    def move(self, pace: float) -> float:
        """Raise each price by `pace` times its excess. Returns the square of the distance moved."""
        wishes, scale = self.wishes, float(self.scale)
        for cell in range(len(wishes)):
            self.previous[cell] = wishes[cell]
            wishes[cell] += pace * self.excesses[cell]
        for stretch in self.stretches:
            self._answer(stretch, pace)
        square = 0.0
        for cell in range(len(wishes)):
            wishes[cell] = max(0.0, min(wishes[cell], float(self.ceilings[cell]) / scale))
            square += (wishes[cell] - self.previous[cell]) ** 2
        self._round()
        return square

    def keep(self) -> None:
        self.kept = vec[float](self.wishes)

    def go_back(self) -> None:
        """To the prices that were kept."""
        self.wishes = vec[float](self.kept)
        self._round()

    def earnings(self) -> int:
        """No load earns more at these prices, less its own cost. It is in `1 / scale` of money."""
        total = 0
        for cell in range(len(self.prices)):
            total += int(self.prices[cell]) * self.areas[cell]
        for stretch in self.stretches:
            total += self._profit(stretch)
        return -(-total // self.step)

    def _round(self) -> None:
        for cell in range(len(self.wishes)):
            self.prices[cell] = min(i64(self.wishes[cell] * float(self.scale)), self.ceilings[cell])
            self.sums[cell + 1] = self.sums[cell] + self.prices[cell]

    def _answer(self, stretch: Stretch, pace: float) -> None:
        """Lower the prices by the overload that it pays to supply at them: a proximal step."""
        wishes, step = self.wishes, float(self.step)
        if stretch.measure == PEAK:
            cut = pace * stretch.low
            if not stretch.is_fixed:
                cut = self._level(stretch, stretch.linear, 2.0 * stretch.squared / pace, cut)
            for cell in range(stretch.first, stretch.stop):
                wishes[cell] -= cut
        elif stretch.measure == SQUARES:
            curve = 2.0 * stretch.linear * step
            for cell in range(stretch.first, stretch.stop):
                wishes[cell] *= curve / (curve + pace)
        else:
            top = stretch.linear * step
            if stretch.squared:
                slope = pace / (2.0 * stretch.squared * step * step)
                top = self._level(stretch, -slope * top, slope, top)
            for cell in range(stretch.first, stretch.stop):
                wishes[cell] = min(wishes[cell], top)

    def _level(self, stretch: Stretch, base: float, slope: float, level: float) -> float:
        """The least `x` from `level` on at which the wishes above it sum to `base + slope * x`."""
        for _ in range(8):
            total = count = 0.0
            for cell in range(stretch.first, stretch.stop):
                if self.wishes[cell] > level:
                    total, count = total + self.wishes[cell], count + 1.0
            if count == 0.0 or (total - base) / (count + slope) <= level:
                break
            level = (total - base) / (count + slope)
        return level

    def _profit(self, stretch: Stretch) -> int:
        """The most that load above the limits earns, less its cost, in `1 / (scale * step)`."""
        tariff, unit = stretch.tariff, self.scale * self.step
        prices = [int(self.prices[cell]) for cell in range(stretch.first, stretch.stop)]
        if tariff.measure == SQUARES:
            curve = tariff.linear * unit
            best = sum([_top(price, curve, 0, tariff.high) for price in prices])
            return best * self.step - tariff.squared * tariff.low**2 * unit
        if tariff.measure == PEAK:
            rate = sum(prices) * self.step
        else:
            rate = max([tariff.linear * unit, *prices])
        return _top(rate - tariff.linear * unit, tariff.squared * unit, tariff.low, tariff.high)


def _top(slope: int, curve: int, low: int, high: int) -> int:
    """The greatest `slope * x - curve * x * x`, for a whole `x` within `low..high`."""
    x = (slope + curve) // (2 * curve) if curve else high if slope > 0 else low
    x = max(low, min(x, high))
    return x * (slope - curve * x)


@final
class Draw:
    """A mode takes `amount` of a meter for `whole` cells, and for a `part` of the next."""

    def __init__(self, prices: PriceList, duration: int, amount: int) -> None:
        self.list = prices
        self.whole: i64 = duration // prices.step
        self.part: i64 = (duration % prices.step << PART_BITS) // prices.step
        self.amount: i64 = amount

    def charge(self, first: i64, count: i64, costs: vec[i64]) -> None:
        """Add what it pays from each of some grid points.

        A start between two points must pay no less than the line between their costs. That is so
        if it ends on the grid. Otherwise the price may jump under its end, and the costs are
        lowered by as much as that can bend the line.
        """
        sums, prices, amount, part = self.list.sums, self.list.prices, self.amount, self.part
        last = first + self.whole
        for k in range(count):
            costs[k] += amount * (sums[last + k] - sums[first + k])
        bend = (part * (0x400 - part) >> PART_BITS) + 1
        for k in range(count if part else 0):
            cell = last + k
            jump = max(prices[cell + 1] - prices[cell], prices[cell] - prices[max(0, cell - 1)])
            costs[k] += amount * ((part * prices[cell] - bend * max(0, jump)) >> PART_BITS)

    def book(self, point: i64) -> None:
        loads, amount, part = self.list.loads, float(self.amount), float(self.part) / 1024.0
        loads[point] += amount
        loads[point + self.whole] -= amount * (1.0 - part)
        loads[point + self.whole + 1] -= amount * part
