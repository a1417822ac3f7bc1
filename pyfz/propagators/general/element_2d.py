"""`result = items[row, column]`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.linear import copy_domain


@final
class Axis:
    """An index, its stride in the array, and for each value the other index's that supported it."""

    def __init__(self, variable: IntVar, stride: i64) -> None:
        self.variable = variable
        self.stride = stride
        self.low = variable.min
        self.supports = filled(variable.max - variable.min + 1)


@final
class Element2d(Propagator):
    """Keeps the rows and columns that have a cell which fits the result, and bounds the result.

    A cell is the item at `offset` plus each index times its stride, if that lies in `first..last`.
    Cost: the rows and columns while the cells that were found last still fit, and else the cells.
    """

    def __init__(
        self, rows: Axis, columns: Axis, offset: i64, items: vec[IntVar], result: IntVar
    ) -> None:
        super().__init__("element2d", [rows.variable, columns.variable, result], DOMAIN, SWEEP)
        self.rows = rows
        self.columns = columns
        self.offset = offset
        self.items = items
        self.result = result
        self.first: i64 = 0
        self.last: i64 = len(items) - 1
        self.lowest = (rows.low, columns.low)  # the cells that gave the result's bounds
        self.highest = (rows.low, columns.low)
        self.cost = 12

    def propagate(self) -> bool:
        rows, columns, result = self.rows, self.columns, self.result
        if not (self._filter(rows, columns) and self._filter(columns, rows)):
            return False
        if rows.variable.is_fixed() and columns.variable.is_fixed():
            place = self._place(rows.variable.min, columns.variable.min)
            if not self.first <= place <= self.last:
                return False
            item = self.items[place]
            return copy_domain(item, 0, result) and copy_domain(result, 0, item)
        if self._holds(self.lowest, result.min) and self._holds(self.highest, result.max):
            return True
        return self._bound()

    def _place(self, row: i64, column: i64) -> i64:
        return self.offset + row * self.rows.stride + column * self.columns.stride

    def _fits(self, place: i64) -> bool:
        if not self.first <= place <= self.last:
            return False
        item, result = self.items[place], self.result
        return result.next_value(item.min) <= min(item.max, result.max)

    def _holds(self, cell: tuple[i64, i64], value: i64) -> bool:
        row, column = cell
        if not (self.rows.variable.contains(row) and self.columns.variable.contains(column)):
            return False
        place = self._place(row, column)
        return self._fits(place) and self.items[place].min <= value <= self.items[place].max

    def _filter(self, own: Axis, across: Axis) -> bool:
        variable, other, value = own.variable, across.variable, own.variable.min
        while value <= variable.max:
            base, support = self.offset + value * own.stride, own.supports[value - own.low]
            self.store.work += 3
            if not (other.contains(support) and self._fits(base + support * across.stride)):
                support = other.min
                while support <= other.max and not self._fits(base + support * across.stride):
                    support = other.next_value(support + 1)
                    self.store.work += 3
                own.supports[value - own.low] = support
                if support > other.max and not variable.remove(value):
                    return False
            value = variable.next_value(value + 1)
        return True

    def _bound(self) -> bool:
        rows, columns, result = self.rows.variable, self.columns.variable, self.result
        low, high, row = i64(LIMIT), i64(-LIMIT), rows.min
        while row <= rows.max:
            column = columns.min
            while column <= columns.max:
                place = self._place(row, column)
                if self._fits(place):
                    item = self.items[place]
                    if item.min < low:
                        low, self.lowest = item.min, (row, column)
                    if item.max > high:
                        high, self.highest = item.max, (row, column)
                column = columns.next_value(column + 1)
            self.store.spend(2 * (columns.max - columns.min + 1))
            row = rows.next_value(row + 1)
        return result.set_min(low) and result.set_max(high)
