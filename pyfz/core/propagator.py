"""The base class of everything that narrows domains."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mypy_extensions import i64, mypyc_attr

from pyfz.core.queue import LINEAR, NOBODY
from pyfz.core.variable import BOUNDS, IntVar

if TYPE_CHECKING:
    from pyfz.core.store import Store


@mypyc_attr(allow_interpreted_subclasses=True)
class Propagator:
    """Removes values that are in no solution of one constraint.

    `propagate` must keep every solution, and must fail once its variables are fixed to a
    non-solution. It runs again after its own changes unless `idempotent` is set.
    Propagators of one `name` share a line of statistics.
    """

    store: Store  # set on posting

    def __init__(
        self, name: str, variables: list[IntVar], events: i64 = BOUNDS, priority: i64 = LINEAR
    ) -> None:
        self.name = name
        self.variables = variables
        self.events = events
        self.priority = priority
        self.idempotent = False
        self.implied = False  # the model has the same solutions without it
        self.cost: i64 = 8 + len(variables)  # the work charged for each call
        self.index: i64 = NOBODY
        self.calls: i64 = 0
        self.prunings: i64 = 0
        self.failures: i64 = 0

    def watches(self) -> list[tuple[IntVar, int]]:
        """The variables and events that wake this propagator."""
        return [(variable, self.events) for variable in self.variables]

    def propagate(self) -> bool:
        """Narrow the domains. Return False if the constraint cannot hold."""
        raise NotImplementedError

    def retire(self) -> bool:
        """Sleep until search backtracks: the constraint holds whatever happens. Returns True."""
        self.store.retire(self.index)
        return True
