# pyfz: interpreted
"""The parts of a proof that are still open."""

from typing import NamedTuple

from pyfz.search.sharing.messages import Part


class Entry(NamedTuple):
    part: Part
    share: float
    """Of the whole problem, as if every split were even."""
    parent: int
    """Its place in `Proof.history`, or -1."""


class Proof:
    """The open parts, waiting or lent to a worker, always hold every better solution between them.

    So the proof is complete when there is none. A part whose worker is lost waits again.
    """

    def __init__(self, lower: int) -> None:
        self.waiting = [Entry(Part([], b"", lower), 1.0, -1)]
        self.lent: dict[int, Entry] = {}
        self.closed = 0.0  # the share that is refuted
        self.history: list[tuple[int, float]] = []  # of each part done: its parent, its seconds

    def is_complete(self) -> bool:
        return not (self.waiting or self.lent)

    def lower(self) -> int:
        return min(each.part.lower for each in [*self.waiting, *self.lent.values()])

    def lend(self, worker: int) -> Part | None:
        """The newest part, which keeps the waiting ones few."""
        if not self.waiting:
            return None
        self.lent[worker] = self.waiting.pop()
        return self.lent[worker].part

    def settle(self, worker: int, pieces: list[Part] | None, seconds: float) -> None:
        """Put what is left of the worker's part in its place. None leaves all of it."""
        entry = self.lent.pop(worker, None)
        if entry is not None and pieces is None:
            self.waiting.append(entry)
        elif entry is not None and pieces is not None:
            self.closed += 0 if pieces else entry.share
            parent = len(self.history)
            self.waiting += [Entry(x, entry.share / len(pieces), parent) for x in reversed(pieces)]
            self.history.append((entry.parent, seconds))
