"""Functions of one integer that are constant piece by piece."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.propagators.scheduling.order import count_up_to

FEW_PIECES: Final = 4


@final
class Table:
    """It is `values[k]` from `edges[k]` on. The first piece also holds below its edge."""

    def __init__(self, edges: list[int], values: list[int]) -> None:
        self.first: i64 = edges[0]
        self.is_dense = edges[-1] - edges[0] == len(edges) - 1  # then the edges are not kept
        self.edges = vec[i64]([] if self.is_dense else edges)
        self.values = vec[i64](values)
        self.low: i64 = min(values)
        self.high: i64 = max(values)

    def piece(self, x: i64) -> i64:
        if self.is_dense:
            return max(0, min(x - self.first, len(self.values) - 1))
        return max(0, count_up_to(self.edges, len(self.edges), x) - 1)

    def at(self, x: i64) -> i64:
        return self.values[self.piece(x)]

    def edge(self, piece: i64) -> i64:
        return self.first + piece if self.is_dense else self.edges[piece]

    def steps(self) -> list[tuple[int, int]]:
        """Each number at which the value changes, and by how much."""
        values = self.values
        return [
            (int(self.edge(k)), int(values[k]) - int(values[k - 1]))
            for k in range(1, len(values))
            if values[k] != values[k - 1]
        ]

    def is_spike(self) -> bool:
        """Whether it is the same everywhere but at one number, as the truth of `x = 3` is."""
        values = self.values
        return len(values) == 3 and values[0] == values[2] and self.edge(2) == self.edge(1) + 1

    def slope(self) -> int:
        """1 if it never falls, -1 if it never rises, and else 0."""
        values, rises, falls = self.values, False, False
        for k in range(1, len(values)):
            rises, falls = rises or values[k] > values[k - 1], falls or values[k] < values[k - 1]
            if rises and falls:
                return 0
        return -1 if falls else 1
