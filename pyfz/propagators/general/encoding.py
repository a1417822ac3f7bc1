"""Many Booleans that each say whether one variable takes a value."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, FIXED, IntVar
from pyfz.propagators.general.values import Values

NEITHER: Final = -1


@final
class Switch(Propagator):
    """If the guard is `equal`, the variable takes the value; if it is `unequal`, it does not."""

    def __init__(
        self, variable: IntVar, value: i64, guard: IntVar, equal: i64, unequal: i64
    ) -> None:
        super().__init__("switch", [variable, guard], FIXED, CONSTANT)
        self.variable = variable
        self.value = value
        self.guard = guard
        self.equal = equal
        self.unequal = unequal
        self.cost = 5

    def watches(self) -> list[tuple[IntVar, int]]:
        return [(self.guard, FIXED)]

    def propagate(self) -> bool:
        guard = self.guard
        if guard.min != guard.max:
            return True
        if guard.min == self.equal:
            return self.variable.fix(self.value)
        return guard.min != self.unequal or self.variable.remove(self.value)


@final
class Encoding(Propagator):
    """The other direction of a variable's switches, in one call for them all.

    Cost: the values that the variable had at the last call.
    """

    def __init__(self, store: Store, switches: list[Switch]) -> None:
        variable = switches[0].variable
        super().__init__("encoding", [variable], DOMAIN, CONSTANT)
        self.switches = vec[Switch](switches)
        self.left = Values(store, variable, [each.value for each in switches])

    def propagate(self) -> bool:
        left, switches = self.left, self.switches
        is_fixed, before = left.variable.is_fixed(), left.refresh()
        self.store.work += before
        for k in range(0 if is_fixed else left.count.value, before):
            switch = switches[left.places[k]]
            wrong = switch.equal if k >= left.count.value else switch.unequal
            if wrong != NEITHER and not switch.guard.fix(1 - wrong):
                return False
        return True
