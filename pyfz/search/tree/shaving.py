"""Narrowing the domains by trying values, with propagation alone."""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from pyfz.core.store import Store
from pyfz.core.variable import IntVar


def shave(store: Store, variable: IntVar, note: Callable[[int], None]) -> bool:
    """Remove each value at which propagation fails, and `note` the others while the store has them.

    False if no solution is left. It ends early if the store's own level has stalled.
    """
    for value in [v for low, high in variable.ranges() for v in range(low, high + 1)]:
        if store.stalled:
            break
        store.push()
        store.spend(30)
        holds = variable.fix(value) and store.may_hold()
        if holds:
            note(value)
        store.pop()
        if not (holds or (variable.remove(value) and store.may_hold())):
            return False
    return True


@final
class Shaving:
    """Tries both values of each Boolean. A bound that follows from both holds anyway.

    In `late = if end > due then end - due else 0`, a limit on `late` reaches `end` in no other way.

    Source: Van Hentenryck, Saraswat and Deville 1998. Cost: two propagations for each Boolean.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.booleans = [x for x in store.variables if x.min == 0 and x.max == 1]
        self.place = len(self.booleans)  # of the next one to try
        self.top: i64 = 0
        self.sides: list[dict[IntVar, tuple[int, int]]] = []  # the bounds that each value changed

    def begin(self) -> None:
        self.place = 0

    def is_through(self) -> bool:
        return self.place == len(self.booleans)

    def run(self, work: i64) -> bool:
        """Go on with the pass for about so much work. False if no solution is left."""
        store = self.store
        until = store.work + work
        while not self.is_through() and store.work < until and not store.stalled:
            boolean, self.place = self.booleans[self.place], self.place + 1
            if not (boolean.is_fixed() or self._try(boolean)):
                return False
        return True

    def _try(self, boolean: IntVar) -> bool:
        self.top, self.sides = self.store.trail.top, []
        if not shave(self.store, boolean, self._note):
            return False
        if len(self.sides) < 2:
            return True
        for x, (low, high) in self.sides[1].items():
            other_low, other_high = self.sides[0][x]
            if not (x.set_min(min(low, other_low)) and x.set_max(max(high, other_high))):
                return False
        return self.store.may_hold()

    def _note(self, value: int) -> None:
        """The second side looks only at what the first has changed."""
        if value == 0:
            changed = self.store.changed_since(self.top)
        else:
            changed = list(self.sides[0]) if self.sides else []
        self.store.spend(15 * len(changed))
        self.sides.append({x: (int(x.min), int(x.max)) for x in changed})
