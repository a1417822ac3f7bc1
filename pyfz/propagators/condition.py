"""Constraints that can stand under a Boolean: `guard <-> condition`, or `guard -> condition`."""

from typing import final

from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT, LINEAR
from pyfz.core.store import Store
from pyfz.core.variable import FIXED, IntVar


class Condition(Propagator):
    """A propagator that can also tell, without narrowing anything, that it cannot hold."""

    def __init__(self, name: str, variables: list[IntVar], events: i64) -> None:
        super().__init__(name, variables, events, CONSTANT if len(variables) < 4 else LINEAR)

    def is_refuted(self) -> bool:
        """True only if no solution is left, and always if fixed variables are not a solution."""
        raise NotImplementedError

    def negation(self) -> "Condition":
        raise NotImplementedError

    def settles(self) -> bool:
        """Whether one call of `propagate` enforces the condition for good."""
        return False

    def enforce(self, store: Store) -> None:
        """Post the condition without a guard."""
        if self.settles():
            self.store = store
            store.require(self.propagate())
        else:
            store.post(self)


@final
class Reified(Propagator):
    """Enforces the side that the guard picks, and sets the guard once a side is refuted."""

    def __init__(self, guard: IntVar, when_true: Condition, when_false: Condition | None) -> None:
        super().__init__("reified", [guard, *when_true.variables], FIXED, when_true.priority)
        self.guard = guard
        self.when_true = when_true
        self.when_false = when_false

    def watches(self) -> list[tuple[IntVar, int]]:
        events = {self.guard: FIXED}
        for side in (self.when_true, self.when_false):
            for variable, event in side.watches() if side is not None else []:
                events[variable] = events.get(variable, 0) | event
        return list(events.items())

    def propagate(self) -> bool:
        guard, when_false = self.guard, self.when_false
        if guard.min == 1:
            return self._enforce(self.when_true)
        if guard.max == 0:
            return self.retire() if when_false is None else self._enforce(when_false)
        if self.when_true.is_refuted():
            return guard.set_max(0) and self.retire()
        if when_false is not None and when_false.is_refuted():
            return guard.set_min(1) and self.retire()
        return True

    def _enforce(self, side: Condition) -> bool:
        return side.propagate() and (not side.settles() or self.retire())


def post_reified(store: Store, condition: Condition, guard: IntVar, half: bool = False) -> None:
    """Post `guard <-> condition`, or only `guard -> condition` if `half`."""
    if guard.min == 1:
        condition.enforce(store)
        return
    negation = None if half else condition.negation()
    condition.store = store
    if negation is not None:
        negation.store = store
    if guard.max == 1:
        store.post(Reified(guard, condition, negation))
    elif negation is not None:
        negation.enforce(store)
