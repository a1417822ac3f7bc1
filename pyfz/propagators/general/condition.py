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

    def post_arcs(self, store: Store, guard: IntVar, value: i64) -> bool:
        """Post the condition, for `guard == value`, as arcs of the store. False if it is none."""
        return False

    def enforce(self, store: Store) -> None:
        """Post the condition without a guard."""
        if self.settles():
            self.store = store
            store.require(self.propagate())
        elif not self.post_arcs(store, store.constant(1), 1):
            store.post(self)


@final
class Reified(Propagator):
    """Enforces the side that the guard picks, and sets the guard once a side is refuted."""

    def __init__(
        self, guard: IntVar, when_true: Condition | None, when_false: Condition | None
    ) -> None:
        side = when_true or when_false
        assert side is not None
        super().__init__("reified", [guard, *side.variables], FIXED, side.priority)
        self.guard = guard
        self.when_true = when_true
        self.when_false = when_false

    def watches(self) -> list[tuple[IntVar, int]]:
        events = {self.guard: FIXED}
        for side in (self.when_true, self.when_false):
            if side is not None:
                for variable, event in side.watches():
                    events[variable] = events.get(variable, 0) | event
        return list(events.items())

    def propagate(self) -> bool:
        guard, when_true, when_false = self.guard, self.when_true, self.when_false
        if guard.min == guard.max:
            side = when_true if guard.min == 1 else when_false
            if side is None:
                return self.retire()
            return side.propagate() and (not side.settles() or self.retire())
        if when_true is not None and when_true.is_refuted():
            return guard.set_max(0) and self.retire()
        if when_false is not None and when_false.is_refuted():
            return guard.set_min(1) and self.retire()
        return True


def post_reified(
    store: Store, condition: Condition, guard: IntVar, half: bool = False, value: int = 1
) -> None:
    """Post `(guard == value) <-> condition`, or only `->` if `half`."""
    negation = None if half else condition.negation()
    when_true = _left_to_watch(store, condition if value else negation, guard, 1)
    when_false = _left_to_watch(store, negation if value else condition, guard, 0)
    if when_true is not None or when_false is not None:
        store.post(Reified(guard, when_true, when_false))


def _left_to_watch(
    store: Store, side: Condition | None, guard: IntVar, value: i64
) -> Condition | None:
    """Post the side for `guard == value` if that needs no `Reified`, and else return it."""
    if side is None or not guard.contains(value):
        return None
    side.store = store
    if guard.is_fixed():
        side.enforce(store)
        return None
    return None if side.post_arcs(store, guard, value) else side
