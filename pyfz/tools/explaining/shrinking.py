"""Making a conflict small."""

from collections.abc import Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")

Verdict = bool | None
"""Whether some constraints conflict. None if that could not be found out."""


class Conflict(Generic[Item]):
    """`items` conflict at every moment, so a search that is stopped still has an answer."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items
        self.needed: set[Item] = set()  # without any one of these, the rest has a solution

    def is_minimal(self) -> bool:
        return len(self.needed) == len(self.items)

    def shrink(self, conflicts: Callable[[list[Item]], Verdict]) -> None:
        """Drop runs of items while the rest still conflicts, with ever shorter runs.

        For k needed items among n, that takes O(k log n) tests.
        """
        length = max(1, (len(self.items) - len(self.needed)) // 2)
        while True:
            doubtful = [item for item in self.items if item not in self.needed]
            for first in reversed(range(0, len(doubtful), length)):
                run = set(doubtful[first : first + length])
                rest = [item for item in self.items if item not in run]
                verdict = conflicts(rest)
                if verdict:
                    self.items = rest
                elif verdict is not None and len(run) == 1:
                    self.needed |= run
            if length == 1:
                return
            length = max(1, min(length // 2, len(self.items) // 2))
