# pyfz: interpreted
"""The parts of a proof that are still open."""

from dataclasses import dataclass

from pyfz.search.sharing.messages import Subproblem


@dataclass(frozen=True, eq=False)
class Entry:
    part: Subproblem
    share: float
    """Of the whole problem, as if every split were even."""
    parent: int
    """Its place in `Proof.history`, or -1."""


class Proof:
    """The open parts, waiting or lent with an order, hold every better solution between them.

    So the proof is complete when there is none. A part whose order is lost waits again.
    """

    def __init__(self, lower: int) -> None:
        self.waiting = [Entry(Subproblem([], b"", lower), 1.0, -1)]
        self.lent: dict[int, Entry] = {}  # by the order's number; several may have one part
        self.closed = 0.0  # the share that is refuted
        self.history: list[tuple[int, float]] = []  # of each part done: its parent, its seconds

    def is_complete(self) -> bool:
        return not (self.waiting or self.lent)

    def lower(self) -> int:
        return min(each.part.lower for each in [*self.waiting, *self.lent.values()])

    def lend(self, order: int, overdue: int) -> Subproblem | None:
        """The newest part, which keeps the waiting ones few.

        If none waits, one that has not been lent since the order `overdue`: its worker may hang.
        """
        if self.waiting:
            self.lent[order] = self.waiting.pop()
            return self.lent[order].part
        recent = {entry for number, entry in self.lent.items() if number > overdue}
        for entry in self.lent.values():
            if entry not in recent:
                self.lent[order] = entry
                return entry.part
        return None

    def take_back(self, order: int) -> None:
        """The order has ended. Its part, if that is still open and no other has it, waits again."""
        entry = self.lent.pop(order, None)
        if entry is not None and entry not in self.lent.values():
            self.waiting.append(entry)

    def settle(self, order: int, pieces: list[Subproblem], seconds: float) -> None:
        """Put what is left of the order's part in its place. Only the first answer counts."""
        entry = self.lent.get(order)
        if entry is None:
            return
        self.lent = {number: each for number, each in self.lent.items() if each is not entry}
        if not pieces:
            self.closed += entry.share
        parent = len(self.history)
        self.waiting += [Entry(x, entry.share / len(pieces), parent) for x in reversed(pieces)]
        self.history.append((entry.parent, seconds))
