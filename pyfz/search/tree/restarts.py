"""How many failures each run of a restarting search may have."""

from typing import Final, final

from pyfz.core.integers import LIMIT

RESTART_KINDS: Final = ("none", "constant", "linear", "luby", "geometric")


@final
class Restarts:
    def __init__(self, kind: str = "none", scale: int = 1, base: float = 1.0) -> None:
        self.kind = kind
        self.scale = max(1, scale)
        self.base = max(1.0, base)
        self.runs = 0
        self.growth = 1.0

    def reset(self) -> None:
        self.runs, self.growth = 0, 1.0

    def next_limit(self) -> int:
        self.runs += 1
        limit: int = LIMIT
        if self.kind == "constant":
            limit = self.scale
        elif self.kind == "linear":
            limit = self.scale * self.runs
        elif self.kind == "luby":
            limit = self.scale * luby(self.runs)
        elif self.kind == "geometric":
            limit = int(self.scale * self.growth)
            self.growth = min(self.growth * self.base, 1e18)
        return min(limit, LIMIT)


def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... from index 1."""
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
