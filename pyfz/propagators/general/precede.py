"""Value precedence: each value of a chain first occurs before the next one does."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.propagator import Propagator
from pyfz.core.variable import DOMAIN, IntVar


@final
class Precede(Propagator):
    """A value cannot occur until just after the first place where the one before it can.

    Going back from where a value is sure to occur, the one before it must occur earlier, and is
    fixed if only one place is left for it. With the chain 1, 2, 3, [?, ?, 3] must be [1, 2, 3].

    Source: Law and Lee 2004, for a whole chain. Cost: O(n) for each value of the chain.
    """

    def __init__(self, chain: list[int], items: list[IntVar]) -> None:
        super().__init__("precede", items, DOMAIN)
        self.chain = vec[i64](chain)
        self.items = vec[IntVar](items)
        self.firsts = filled(len(chain))  # the first place of each value, or the length

    def propagate(self) -> bool:
        chain, items, firsts, size = self.chain, self.items, self.firsts, len(self.items)
        place: i64 = 0
        for j in range(len(chain)):
            for k in range(place):
                if not items[k].remove(chain[j]):
                    return False
            while place < size and not items[place].contains(chain[j]):
                place += 1
            firsts[j], place = place, min(size, place + 1)
        self.store.spend(size * len(chain))
        needed_by: i64 = -1  # the value at hand occurs before this place, unless it is -1
        for j in range(len(chain) - 1, -1, -1):
            last, sure = self._last_chance(
                chain[j], firsts[j], needed_by if needed_by >= 0 else size
            )
            if needed_by >= 0 and (
                last < 0 or (last == firsts[j] and not items[last].fix(chain[j]))
            ):
                return False
            needed_by = last if sure or needed_by >= 0 else -1
        return True

    def _last_chance(self, value: i64, first: i64, stop: i64) -> tuple[i64, bool]:
        """The last place before `stop` where the value can first occur, and whether it is there."""
        last: i64 = -1
        for k in range(first, stop):
            if self.items[k].contains(value):
                last = k
                if self.items[k].is_fixed():
                    return k, True
        return last, False
