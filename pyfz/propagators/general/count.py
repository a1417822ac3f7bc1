"""`count` of a value that is itself a variable."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.variable import DOMAIN, IntVar

MOST_VALUES: Final = 256  # that are tried one by one


@final
class Count(Propagator):
    """A value is dropped if too many items have it, or too few can. Cost: O(n) for each value.

    Once the value is fixed, the items are narrowed as `Cardinality` narrows them.
    """

    def __init__(self, items: list[IntVar], value: IntVar, count: IntVar) -> None:
        super().__init__("count", [*items, value, count], DOMAIN, SWEEP)
        self.items = vec[IntVar](items)
        self.value = value
        self.count = count

    def propagate(self) -> bool:
        count, variable = self.count, self.value
        if variable.size() > MOST_VALUES:
            return count.set_min(0) and count.set_max(len(self.items))
        least, most, value = i64(len(self.items)), i64(0), variable.min
        while value <= variable.max:
            sure, possible = self._tally(value)
            if count.next_value(sure) <= min(possible, count.max):
                least, most = min(least, sure), max(most, possible)
            elif not variable.remove(value):
                return False
            value = variable.next_value(value + 1)
        if not (count.set_min(least) and count.set_max(most)):
            return False
        return not variable.is_fixed() or self._narrow_items(variable.min)

    def _tally(self, value: i64) -> tuple[i64, i64]:
        sure = possible = i64(0)
        for item in self.items:
            if item.contains(value):
                possible += 1
                sure += 1 if item.is_fixed() else 0
        self.store.spend(len(self.items))
        return sure, possible

    def _narrow_items(self, value: i64) -> bool:
        sure, possible = self._tally(value)
        none, every = self.count.max == sure, self.count.min == possible
        if sure < possible and (none or every):
            for item in self.items:
                is_open = item.contains(value) and not item.is_fixed()
                if is_open and not (item.remove(value) if none else item.fix(value)):
                    return False
        return True
