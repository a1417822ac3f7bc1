"""`result = items[index]`, with indices from 1."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.core.propagator import Propagator
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.linear import copy_domain


@final
class ConstantElement(Propagator):
    """One pass over the indices in order of their values.

    It is domain consistent, but during search it makes no holes in a wide result: those are dear.
    """

    def __init__(self, index: IntVar, items: list[IntVar], result: IntVar) -> None:
        super().__init__("element", [index, result], DOMAIN)
        self.position = index
        self.result = result
        places = [k for low, high in index.ranges() for k in range(low, high + 1)]
        order = sorted([(int(items[k - 1].min), k) for k in places])
        self.values = vec[i64]([value for value, _ in order])
        self.positions = vec[i64]([position for _, position in order])
        self.idempotent = index is not result
        self.items = items

    def propagate(self) -> bool:
        index, result = self.position, self.result
        if index.is_fixed():
            return result.fix(self.items[index.min - 1].min) and self.retire()
        self.store.work += 2 * len(self.values)
        unsupported = result.min  # the least value not yet known to have an index
        holes = result.width > 0 or self.store.depth == 0
        for k in range(len(self.values)):
            position, value = self.positions[k], self.values[k]
            if not index.contains(position):
                continue
            if not result.contains(value):
                if not index.remove(position):
                    return False
            elif (not holes and unsupported > result.min) or result.remove_range(
                unsupported, value - 1
            ):
                unsupported = value + 1
            else:
                return False
        return result.set_max(unsupported - 1)


@final
class VariableElement(Propagator):
    """Drops the indices whose item cannot equal the result, and bounds the result by the rest."""

    def __init__(self, store: Store, index: IntVar, items: list[IntVar], result: IntVar) -> None:
        super().__init__("element", [index, result, *items[index.min - 1 : index.max]], DOMAIN)
        self.cost = 10
        self.position = index
        self.items = vec[IntVar](items)
        self.result = result
        self.copied = store.reversible(0)  # the gaps of the result and its item, once equal
        self.idempotent = index is not result and index not in items and result not in items

    def propagate(self) -> bool:
        index, result = self.position, self.result
        low: i64 = LIMIT
        high: i64 = -LIMIT
        position = index.max + 1 if index.is_fixed() else index.min
        while position <= index.max:
            item = self.items[position - 1]
            first, last = max(item.min, result.min), min(item.max, result.max)
            if first <= last and item.next_value(result.next_value(first)) <= last:
                low, high = min(low, item.min), max(high, item.max)
            elif not index.remove(position):
                return False
            position = index.next_value(position + 1)
            self.store.work += 4
        if index.is_fixed():
            return self._equate(self.items[index.min - 1], result)
        return result.set_min(low) and result.set_max(high)

    def _equate(self, item: IntVar, result: IntVar) -> bool:
        """The other items still wake it, so it first looks whether these two have changed."""
        if result.is_fixed():
            return item.fix(result.min) and self.retire()
        same_bounds = item.min == result.min and item.max == result.max
        if same_bounds and len(item.gaps) + len(result.gaps) == self.copied.value:
            return True
        if not (copy_domain(item, 0, result) and copy_domain(result, 0, item)):
            return False
        self.copied.set(len(item.gaps) + len(result.gaps))
        return not result.is_fixed() or self.retire()


def post_element(store: Store, index: IntVar, items: list[IntVar], result: IntVar) -> None:
    if not (index.set_min(1) and index.set_max(len(items))):
        store.require(False)
    elif all(item.is_fixed() for item in items[index.min - 1 : index.max]):
        store.post(ConstantElement(index, items, result))
    else:
        store.post(VariableElement(store, index, items, result))
