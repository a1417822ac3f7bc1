"""The Lagrangian multipliers of one meter: their subgradient step, and their part of the bound."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.soft.plateaus import AREA, PEAK, SQUARES
from pyfz.structure.schedule import Meter, Tariff, Use

PART_BITS: Final = 10  # of the part of a cell that a task takes


@final
class Stretch:
    """The cells that lie within one tariff's dates."""

    def __init__(self, tariff: Tariff, first: int, stop: int) -> None:
        self.tariff = tariff
        self.first: i64 = first
        self.stop: i64 = stop


@final
class Multipliers:
    """A multiplier is the price of one unit of load during one cell of `step` dates.

    `values` has them as floats, in money. `prices` has them rounded, in `1 / scale` of money.
    """

    def __init__(
        self, meter: Meter, step: int, cells: int, span: int, scale: int, highest: int
    ) -> None:
        """A cell has no price if the meter leaves out one of its dates before `span`."""
        self.step = step
        self.scale = scale
        self.values = vec[float]([0.0] * cells)
        self.kept = vec[float]([0.0] * cells)
        self.previous = vec[float]([0.0] * cells)
        self.loads = vec[float]([0.0] * cells)  # the changes of load from cell to cell
        self.excesses = vec[float]([0.0] * cells)  # over the limit, in a running mean
        self.prices = filled(cells)
        self.sums = filled(cells + 1)  # of the prices before each cell
        self.areas = [0] * cells  # under the limits
        ceilings = [highest] * cells
        covered = [0] * cells
        stretches: list[Stretch] = []
        begin, end = meter.tariffs[0].dates[0], meter.tariffs[-1].dates[-1]
        for tariff in meter.tariffs:
            dates = [max(0, min(date, cells * step)) for date in tariff.dates]
            for k, limit in enumerate(tariff.limits):
                for cell in range(dates[k] // step, -(-dates[k + 1] // step)):
                    length = min(dates[k + 1], (cell + 1) * step) - max(dates[k], cell * step)
                    self.areas[cell] += length * limit
                    covered[cell] += length
            first = dates[0] // step if dates[0] == begin else -(-dates[0] // step)
            stop = -(-dates[-1] // step) if dates[-1] == end else dates[-1] // step
            stretches.append(Stretch(tariff, first, max(first, stop)))
            shared = tariff.linear * step * scale if tariff.measure == AREA else 0
            for cell in (dates[0] // step, (dates[-1] - 1) // step):
                if dates[0] < dates[-1] and not first <= cell < stop:
                    ceilings[cell] = min(ceilings[cell], shared)
        is_whole = [x >= max(1, min(step, span - k * step)) for k, x in enumerate(covered)]
        self.ceilings = vec[i64]([x if is_whole[k] else 0 for k, x in enumerate(ceilings)])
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

    def move(self, step_size: float) -> None:
        """Raise each multiplier by `step_size` times its excess."""
        values = self.values
        for cell in range(len(values)):
            self.previous[cell] = values[cell]
            values[cell] += step_size * self.excesses[cell]
        for stretch in self.stretches:
            self._proximal_step(stretch, step_size)

    def settle(self) -> float:
        """End a move, with each multiplier within its range. Returns the squared distance."""
        values, scale, square = self.values, float(self.scale), 0.0
        for cell in range(len(values)):
            values[cell] = max(0.0, min(values[cell], float(self.ceilings[cell]) / scale))
            square += (values[cell] - self.previous[cell]) ** 2
        self._round()
        return square

    def price_as_overload(self) -> None:
        """Set each multiplier to what overload costs there, if that goes by its area."""
        for stretch in self.stretches:
            tariff = stretch.tariff
            for cell in range(stretch.first, stretch.stop):
                self.values[cell] = float(tariff.linear * self.step * (tariff.measure == AREA))
        self.settle()

    def keep(self) -> None:
        self.kept = vec[float](self.values)

    def go_back(self) -> None:
        """To the prices that were kept."""
        self.values = vec[float](self.kept)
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
        for cell in range(len(self.values)):
            self.prices[cell] = min(i64(self.values[cell] * float(self.scale)), self.ceilings[cell])
            self.sums[cell + 1] = self.sums[cell] + self.prices[cell]

    def _proximal_step(self, stretch: Stretch, step_size: float) -> None:
        """Lower the multipliers, as far as overload is cheaper to buy than they say."""
        values, step, tariff = self.values, float(self.step), stretch.tariff
        linear, squared = float(tariff.linear), float(tariff.squared)
        if tariff.measure == PEAK:
            cut = step_size * float(tariff.low)
            if tariff.low < tariff.high:
                cut = self._level(stretch, linear, 2.0 * squared / step_size, cut)
            for cell in range(stretch.first, stretch.stop):
                values[cell] -= cut
        elif tariff.measure == SQUARES:
            curve = 2.0 * linear * step
            for cell in range(stretch.first, stretch.stop):
                values[cell] *= curve / (curve + step_size)
        else:
            top = linear * step
            if squared:
                slope = step_size / (2.0 * squared * step * step)
                top = self._level(stretch, -slope * top, slope, top)
            for cell in range(stretch.first, stretch.stop):
                values[cell] = min(values[cell], top)

    def _level(self, stretch: Stretch, base: float, slope: float, level: float) -> float:
        """The least `x` from `level` on with `sum(max(0, value - x)) <= base + slope * x`.

        Each pass solves that for the multipliers that stand above the last `x`, as Newton would.
        """
        for _ in range(8):
            total = count = 0.0
            for cell in range(stretch.first, stretch.stop):
                if self.values[cell] > level:
                    total, count = total + self.values[cell], count + 1.0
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
class Booking:
    """A mode takes `amount` of a meter for `whole` cells, and for a `part` of the next."""

    def __init__(self, multipliers: Multipliers, use: Use) -> None:
        self.multipliers = multipliers
        self.whole: i64 = use.length // multipliers.step
        self.part: i64 = (use.length % multipliers.step << PART_BITS) // multipliers.step
        self.amount: i64 = use.amount

    def charge(self, first: i64, count: i64, costs: vec[i64]) -> None:
        """Add what it pays from each of some grid points.

        A start between two points must pay no less than the line between their costs. That is so
        if it ends on the grid. Otherwise the price may jump under its end, and the costs are
        lowered by as much as that can bend the line.
        """
        sums, prices = self.multipliers.sums, self.multipliers.prices
        amount, part, last = self.amount, self.part, first + self.whole
        for k in range(count):
            costs[k] += amount * (sums[last + k] - sums[first + k])
        if part == 0:
            return
        bend = (part * (0x400 - part) >> PART_BITS) + 1
        for k in range(count):
            cell = last + k
            jump = max(prices[cell + 1] - prices[cell], prices[cell] - prices[max(0, cell - 1)])
            costs[k] += amount * ((part * prices[cell] - bend * max(0, jump)) >> PART_BITS)

    def book(self, point: i64) -> None:
        loads, amount, part = self.multipliers.loads, float(self.amount), float(self.part) / 1024.0
        loads[point] += amount
        loads[point + self.whole] -= amount * (1.0 - part)
        loads[point + self.whole + 1] -= amount * part


@final
class Deposit:
    """A mode adds `amount` to a level for ever, from `offset` after its start.

    The offset is rounded onto the grid, in the direction that leaves the level lower.
    """

    def __init__(self, multipliers: Multipliers, offset: int, amount: int) -> None:
        step, cells = multipliers.step, len(multipliers.prices)
        delay = max(-cells, min(-(-offset // step) if amount > 0 else offset // step, cells))
        self.multipliers = multipliers
        self.delay: i64 = delay
        self.amount: i64 = amount

    def charge(self, first: i64, count: i64, costs: vec[i64]) -> None:
        sums = self.multipliers.sums
        last = len(sums) - 1
        for k in range(count):
            costs[k] += self.amount * (sums[last] - sums[max(0, min(first + k + self.delay, last))])

    def book(self, point: i64) -> None:
        loads, cell = self.multipliers.loads, max(0, point + self.delay)
        if cell < len(loads):
            loads[cell] += float(self.amount)
