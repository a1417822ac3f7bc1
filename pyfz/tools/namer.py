"""Naming tasks after the variables that are their starts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from pyfz.flatzinc.model import Variable
from pyfz.tools.names import Named

Slot = tuple[str, int]
"""The name of an array, and a position in it."""


def _roots(items: list[object]) -> list[object]:
    return [x.root() if isinstance(x, Variable) else x for x in items]


class Namer:
    """A variable's home is the first array that has it."""

    def __init__(self, everything: list[Named]) -> None:
        self.arrays = {x.name: x._replace(items=_roots(x.items)) for x in everything}
        self.homes: dict[object, str] = {}
        self.positions: dict[tuple[str, object], list[int]] = defaultdict(list)
        for name, named in self.arrays.items():
            for k, item in enumerate(named.items):
                self.positions[name, item].append(k)
                if isinstance(item, Variable):
                    self.homes.setdefault(item, name)

    def find(self, starts: list[object]) -> list[Slot | None]:
        """Where each start stands. A constant is sought beside the others, and never guessed."""
        starts = _roots(starts)
        homes = [self.homes[start] for start in starts if start in self.homes]
        for name, named in self.arrays.items():
            if named.items == starts and set(homes) <= {name}:
                return [(name, k) for k in range(len(starts))]
        counts, seen = Counter(starts), Counter[object]()
        found: list[Slot | None] = []
        for start in starts:
            own = self.candidates(start, homes)
            is_one = len(own) == 1 and start in self.homes
            is_sure = is_one or len(own) == counts[start]
            found.append(own[0 if is_one else seen[start]] if is_sure else None)
            seen[start] += 1
        return found

    def candidates(self, start: object, homes: Iterable[str]) -> list[Slot]:
        """The slots that a start may be. A constant may be in any of these `homes`."""
        names = [self.homes[start]] if start in self.homes else dict.fromkeys(homes)
        return [(name, k) for name in names for k in self.positions.get((name, start), [])]

    def names(self, slots: Iterable[Slot]) -> dict[Slot, str]:
        """An enum's member needs no array's name before it, unless two arrays have that member."""
        indices = {slot: ",".join(self.arrays[slot[0]].indices(slot[1])) for slot in slots}
        counts = Counter(indices.values())
        shared = {name for (name, _), x in indices.items() if x and counts[x] > 1}
        return {
            (name, k): index
            if re.search(r"[^\d,-]", index) and name not in shared
            else self.arrays[name].label(k)
            for (name, k), index in indices.items()
        }
