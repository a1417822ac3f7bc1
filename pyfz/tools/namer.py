"""Naming tasks after the variables that are their starts."""

import re
from collections import Counter, defaultdict

from pyfz.flatzinc.model import Variable
from pyfz.tools.names import Named


def _roots(items: list[object]) -> list[object]:
    return [x.root() if isinstance(x, Variable) else x for x in items]


class Namer:
    def __init__(self, everything: list[Named]) -> None:
        self.everything = everything = [x._replace(items=_roots(x.items)) for x in everything]
        self.homes: dict[object, Named] = {}
        for named in everything:
            for item in named.items:
                if isinstance(item, Variable):
                    self.homes.setdefault(item, named)
        self.places: dict[tuple[str, object], list[int]] = defaultdict(list)
        for named in everything:
            for k, item in enumerate(named.items):
                self.places[named.name, item].append(k)

    def find(self, starts: list[object]) -> list[tuple[Named, int] | None]:
        """Where each start stands. A constant is sought beside the others, and never guessed."""
        for named in self.everything:
            if named.items == starts:
                return [(named, k) for k in range(len(starts))]
        homes = [self.homes[start] for start in starts if start in self.homes]
        counts, seen = Counter(starts), Counter[object]()
        found: list[tuple[Named, int] | None] = []
        for start in starts:
            home = self.homes.get(start, homes[0] if homes else None)
            places = self.places[home.name, start] if home else []
            found.append(
                (home, places[seen[start]]) if home and len(places) == counts[start] else None
            )
            seen[start] += 1
        return found

    def names(self, starts: list[object]) -> list[tuple[str, str]]:
        """Each task's name and family. An enum's member needs no array's name before it."""
        found = self.find(_roots(starts))
        one_array = len({place[0].name for place in found if place}) == 1
        names = []
        for number, place in enumerate(found, 1):
            if place is None:
                names.append((f"task {number}", f"task {number}"))
                continue
            name, index = place[0].name, place[0].indices[place[1]]
            label = f"{name}[{index}]" if index else name
            short = one_array and re.search(r"[^\d,-]", index)
            names.append((index if short else label, label.partition(",")[0]))
        return names
