"""Keeping a probe local, so that its cost does not grow with the model."""

from typing import Final, final

from librt.vecs import vec

from pyfz.core.arcs import Arc, Difference
from pyfz.core.queue import SWEEP
from pyfz.core.store import Store
from pyfz.core.variable import IntVar

MOST_VARIABLES: Final = 80  # of a propagator that stays awake


@final
class Detached:
    """A variable that passes no bound along its arcs, until they are given back."""

    def __init__(self, x: IntVar) -> None:
        self.x = x
        self.successors, self.predecessors = x.successors, x.predecessors
        self.on_rise, self.on_fall = x.on_rise, x.on_fall
        x.successors, x.predecessors = vec[Arc](), vec[Arc]()
        x.on_rise, x.on_fall = vec[Difference](), vec[Difference]()

    def restore(self) -> None:
        self.x.successors, self.x.predecessors = self.successors, self.predecessors
        self.x.on_rise, self.x.on_fall = self.on_rise, self.on_fall


@final
class Muting:
    """Until `end`, the costly propagators sleep, and the `detached` dates stop a delay."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.detached: dict[IntVar, Detached] = {}
        self.muted = [
            each
            for each in store.propagators
            if (each.priority >= SWEEP or len(each.variables) > MOST_VARIABLES)
            and store.is_enabled(each)
        ]
        for each in self.muted:
            store.set_enabled(each, False)

    def detach(self, dates: list[IntVar]) -> None:
        for x in dates:
            if x not in self.detached:
                self.detached[x] = Detached(x)

    def attach(self, dates: list[IntVar]) -> None:
        for x in dates:
            if x in self.detached:
                self.detached.pop(x).restore()

    def end(self) -> None:
        for each in self.muted:
            self.store.set_enabled(each, True)
        self.attach(list(self.detached))
