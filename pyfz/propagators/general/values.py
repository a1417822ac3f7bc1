"""Noticing which values a variable has lost."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.store import Store
from pyfz.core.variable import IntVar


@final
class Values:
    """The first `count.value` of `places` say which of `values` a propagator takes to be left."""

    def __init__(self, store: Store, variable: IntVar, values: list[int]) -> None:
        self.variable = variable
        self.values = vec[i64](values)
        self.places = vec[i64](list(range(len(values))))
        self.count = store.reversible(len(values))

    def refresh(self) -> i64:
        """Returns the old count. The places of the lost values lie between the new one and that."""
        variable, values, places = self.variable, self.values, self.places
        count = before = self.count.value
        for k in range(before - 1, -1, -1):
            if not variable.contains(values[places[k]]):
                count -= 1
                places[k], places[count] = places[count], places[k]
        self.count.set(count)
        return before
