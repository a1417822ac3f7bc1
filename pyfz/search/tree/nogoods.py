"""Restart nogoods: what a search had refuted when it was stopped (Lecoutre et al. 2007)."""

from __future__ import annotations

from array import array
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.propagator import Propagator
from pyfz.core.queue import CONSTANT
from pyfz.core.store import Store
from pyfz.core.variable import MAX, MIN, IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, EQUAL, NOT_EQUAL, Decision

MAX_LITERALS: Final = 400_000
"""Beyond so many literals in all, the longer nogoods are forgotten."""


@final
class BoundLiteral:
    """The literal `sign * variable >= value`."""

    def __init__(self, watcher: Watcher, value: i64) -> None:
        self.watcher = watcher
        self.variable = watcher.variable
        self.upper = watcher.upper
        self.value = value

    def holds(self) -> bool:
        return (-self.variable.max if self.upper else self.variable.min) >= self.value

    def is_false(self) -> bool:
        return (-self.variable.min if self.upper else self.variable.max) < self.value

    def forbid(self) -> bool:
        if self.upper:
            return self.variable.set_min(1 - self.value)
        return self.variable.set_max(self.value - 1)


@final
class Nogood:
    """Bounds that cannot all hold. The first two are watched."""

    def __init__(self, bounds: list[BoundLiteral]) -> None:
        self.bounds = vec[BoundLiteral](bounds)


@final
class Watcher(Propagator):
    """The nogoods that watch one side of one variable, each with the value that triggers it."""

    def __init__(self, variable: IntVar, upper: bool) -> None:
        super().__init__("nogood", [variable], MAX if upper else MIN, CONSTANT)
        self.variable = variable
        self.upper = upper
        self.implied = True
        self.nogoods = vec[Nogood]()
        self.values = vec[i64]()
        self.size: i64 = 0

    def add(self, nogood: Nogood, value: i64) -> None:
        if self.size == len(self.values):
            self.nogoods, self.values = append(self.nogoods, nogood), append(self.values, value)
        else:
            self.nogoods[self.size], self.values[self.size] = nogood, value
        self.size += 1

    def propagate(self) -> bool:
        reached = -self.variable.max if self.upper else self.variable.min
        nogoods, values = self.nogoods, self.values
        self.store.work += self.size >> 1
        for k in range(self.size - 1, -1, -1):
            if values[k] > reached:
                continue
            nogood = nogoods[k]
            bounds = nogood.bounds
            if bounds[0].watcher is self:
                bounds[0], bounds[1] = bounds[1], bounds[0]
            self.store.work += 4
            if bounds[0].is_false():
                continue
            j: i64 = 2
            while j < len(bounds) and bounds[j].holds():
                j += 1
            if j < len(bounds):
                bounds[1], bounds[j] = bounds[j], bounds[1]
                bounds[1].watcher.add(nogood, bounds[1].value)
                self.size -= 1
                nogoods[k], values[k] = nogoods[self.size], values[self.size]
            elif not bounds[0].forbid():
                return False
        return True


@final
class Nogoods:
    """They hold at the level where they are added, and under its objective bound."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.watchers: dict[int, Watcher] = {}
        self.kept: list[Nogood] = []
        self.literals = 0

    def set_enabled(self, enabled: bool) -> None:
        for watcher in self.watchers.values():
            self.store.set_enabled(watcher, enabled)

    def learn(self, path: vec[Decision], length: i64) -> bool:
        """Forbid each refuted decision together with the first branches above it."""
        if self.literals > MAX_LITERALS:
            self._forget_longest()
        above: dict[Watcher, BoundLiteral] = {}  # a later bound on one side is tighter
        for k in range(length):
            decision = path[k]
            if decision.relation == NOT_EQUAL:
                if decision.second:
                    continue
                break
            own = {bound.watcher: bound for bound in self._bounds(decision)}
            if not decision.second:
                above.update(own)
            elif not self._add(list({**above, **own}.values())):
                return False
        return True

    def pack(self, most: int) -> bytes:
        """The shortest that still matter at this level, with about so many literals in all."""
        words = array("q")
        for nogood in sorted(self._alive(), key=lambda each: len(each.bounds)):
            bounds = [x for x in nogood.bounds if not x.holds()]
            if len(words) > 2 * most:
                break
            words.append(len(bounds))
            for bound in bounds:
                words.extend([2 * bound.variable.index + int(bound.upper), bound.value])
        return words.tobytes()

    def unpack(self, packed: bytes) -> bool:
        """Add what `pack` gave in a copy of the store, at a level that this one lies within."""
        words, place = array("q", packed), 0
        while place < len(words):
            stop = place + 1 + 2 * words[place]
            bounds: list[BoundLiteral] = []
            for k in range(stop - 2, place, -2):
                watcher = self._watcher(self.store.variables[words[k] >> 1], words[k] & 1 == 1)
                bounds.append(BoundLiteral(watcher, words[k + 1]))
            if not self._add(bounds):
                return False
            place = stop
        return True

    def clear(self) -> None:
        self.kept, self.literals = [], 0
        for watcher in self.watchers.values():
            watcher.nogoods, watcher.values, watcher.size = vec[Nogood](), vec[i64](), 0

    def _alive(self) -> list[Nogood]:
        return [each for each in self.kept if not any(x.is_false() for x in each.bounds)]

    def _bounds(self, decision: Decision) -> list[BoundLiteral]:
        bounds = []
        if decision.relation == AT_LEAST or decision.relation == EQUAL:
            bounds.append(BoundLiteral(self._watcher(decision.variable, False), decision.value))
        if decision.relation == AT_MOST or decision.relation == EQUAL:
            bounds.append(BoundLiteral(self._watcher(decision.variable, True), -decision.value))
        return bounds

    def _watcher(self, variable: IntVar, upper: bool) -> Watcher:
        key = 2 * int(variable.index) + int(upper)
        if key not in self.watchers:
            self.watchers[key] = Watcher(variable, upper)
            self.store.post(self.watchers[key])
        return self.watchers[key]

    def _add(self, bounds: list[BoundLiteral]) -> bool:
        self.store.spend(50 + 10 * len(bounds))
        bounds = [bound for bound in reversed(bounds) if not bound.holds()]
        if any(bound.is_false() for bound in bounds):
            return True
        if len(bounds) < 2:
            return len(bounds) == 1 and bounds[0].forbid()
        self._keep(Nogood(bounds))
        return True

    def _keep(self, nogood: Nogood) -> None:
        self.kept.append(nogood)
        self.literals += len(nogood.bounds)
        for k in range(2):
            nogood.bounds[k].watcher.add(nogood, nogood.bounds[k].value)

    def _forget_longest(self) -> None:
        alive = self._alive()
        self.clear()
        for nogood in sorted(alive, key=lambda each: len(each.bounds)):
            if self.literals < MAX_LITERALS // 2:
                self._keep(nogood)
