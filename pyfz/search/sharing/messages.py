# pyfz: interpreted
"""What the coordinator and the workers tell each other, and the crew that carries it.

Any message may be lost, repeated or late. So each one is true by itself: it holds the solution
that its claims rest on, and a report names the order that it answers.
"""

from typing import NamedTuple, Protocol


class Subproblem(NamedTuple):
    """A subproblem. Variables go by their index, which is the same in every copy of the store."""

    bounds: list[tuple[int, int, int]]
    """Variables, each with a least and a greatest value. None at all is the whole problem."""
    nogoods: bytes
    """What is known to fail within it, as `Nogoods.pack` gives it."""
    lower: int
    """No solution within it has a lower objective."""


class WorkOrder(NamedTuple):
    number: int
    """No two orders of a search have the same."""
    solution: list[int] | None
    """The best that is known."""
    lower: int
    work: int
    part: Subproblem | None
    """None for the whole problem, as a single worker would search it."""
    pieces: int
    """Into how many to split the part, if the work does not settle it."""


class Report(NamedTuple):
    """A worker's claims are about solutions that are better than its own best."""

    order: int
    """The number of the order that it was working on."""
    solution: list[int] | None
    """Its best. It is left out only if an order has shown that the coordinator has one as good."""
    lower: int
    exhausted: bool
    counts: dict[str, int]
    strategy: str
    """The one that found the solution."""
    headway: float
    """Of its proof of the whole problem."""
    final: bool = False
    """It ends the order."""
    pieces: list[Subproblem] | None = None
    """What is left of the order's part; None if the part was not dealt with."""
    seconds: float = 0.0


class Crew(Protocol):
    """Workers are numbered from 0, and each has one order at a time."""

    def members(self) -> list[int] | None:
        """The workers that can take orders. None once there will never be any again."""

    def send(self, worker: int, order: WorkOrder) -> None: ...

    def receive(self) -> list[tuple[int, Report | None]]:
        """Waits for a moment at most. None gives up the worker's order, which may yet be done."""
