"""The variables equal one row of a table."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, ranges_of
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LINEAR
from pyfz.core.store import Store
from pyfz.core.trail import Reversible
from pyfz.core.variable import DOMAIN, IntVar
from pyfz.propagators.general.values import Values

WORD: Final = 62  # rows


@final
class Supports:
    """The rows of value `k` are the bits `masks[j]` of `words[j]`, for `j` from `firsts[k]` on."""

    def __init__(self, store: Store, variable: IntVar, cells: list[int]) -> None:
        rows: dict[int, dict[int, int]] = {}
        for row, cell in enumerate(cells):
            own = rows.setdefault(cell, {})
            own[row // WORD] = own.get(row // WORD, 0) | 1 << row % WORD
        firsts = [0]
        for own in rows.values():
            firsts.append(firsts[-1] + len(own))
        self.left = Values(store, variable, list(rows))
        self.firsts = vec[i64](firsts)
        self.words = vec[i64]([word for own in rows.values() for word in own])
        self.masks = vec[i64]([mask for own in rows.values() for mask in own.values()])
        self.supports = vec[i64](firsts)  # by value: the `j` where a live row was last found

    def drop_rows(self, live: vec[Reversible]) -> bool:
        """Take out the rows of the values that are gone, and say whether there were any."""
        left, firsts, dropped = self.left, self.firsts, False
        before = left.refresh()
        for k in range(left.count.value, before):
            place = left.places[k]
            for j in range(firsts[place], firsts[place + 1]):
                word = live[self.words[j]]
                if word.value & self.masks[j]:
                    word.set(word.value & ~self.masks[j])
                    dropped = True
        return dropped

    def drop_values(self, live: vec[Reversible]) -> bool:
        left, words, masks = self.left, self.words, self.masks
        for k in range(left.count.value):
            place = left.places[k]
            j = self.supports[place]
            if live[words[j]].value & masks[j]:
                continue
            j, stop = self.firsts[place], self.firsts[place + 1]
            while j < stop and not live[words[j]].value & masks[j]:
                j += 1
            if j < stop:
                self.supports[place] = j
            elif not left.variable.remove(left.values[place]):
                return False
        return True


@final
class Table(Propagator):
    """Domain consistent, with a bit for each row that is still possible.

    Source: Demeulenaere et al. 2016 (compact table). Cost: the values that are left, and the words
    that hold the rows of those that are lost.
    """

    def __init__(self, store: Store, columns: list[Supports], height: int) -> None:
        super().__init__("table", [column.left.variable for column in columns], DOMAIN, LINEAR)
        self.columns = vec[Supports](columns)
        self.live = vec[Reversible]([store.reversible(-1) for _ in range(height // WORD + 1)])
        self.dropped = filled(len(columns))
        self.idempotent = True

    def propagate(self) -> bool:
        columns, changed = self.columns, i64(0)
        for k in range(len(columns)):
            self.store.work += 2 * columns[k].left.count.value
            self.dropped[k] = 1 if columns[k].drop_rows(self.live) else 0
            changed += self.dropped[k]
        for k in range(len(columns)):
            if changed > self.dropped[k] and not columns[k].drop_values(self.live):
                return False
        return True


def post_table(store: Store, variables: list[IntVar], rows: list[list[int]]) -> None:
    place = {variable: k for k, variable in enumerate(variables)}
    if len(place) < len(variables):
        rows = [r for r in rows if all(r[k] == r[place[x]] for k, x in enumerate(variables))]
    columns = []
    for variable, k in place.items():
        cells = [row[k] for row in rows]
        store.spend(20 * len(cells))
        store.require(variable.restrict(ranges_of(cells)))
        columns.append(Supports(store, variable, cells))
    store.post(Table(store, columns, len(rows)))
