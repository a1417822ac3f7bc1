"""The variables equal one row of a table."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled, ranges_of
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.store import Store
from pyfz.core.variable import DOMAIN, IntVar


@final
class Column:
    """A variable, its distinct values in the table, and each row's place among those."""

    def __init__(self, variable: IntVar, cells: list[int]) -> None:
        values = sorted(set(cells))
        places = {value: k for k, value in enumerate(values)}
        self.variable = variable
        self.values = vec[i64](values)
        self.places = vec[i64]([places[cell] for cell in cells])
        self.marks = filled(len(values))

    def drop_rows(self, rows: vec[i64], live: i64) -> i64:
        """Move the rows whose value is gone behind the first `live`. Return how many are left."""
        marks, places = self.marks, self.places
        for k in range(len(marks)):
            marks[k] = 1 if self.variable.contains(self.values[k]) else 0
        for k in range(live - 1, -1, -1):
            if not marks[places[rows[k]]]:
                live -= 1
                rows[k], rows[live] = rows[live], rows[k]
        return live

    def drop_values(self, rows: vec[i64], live: i64) -> bool:
        marks, places = self.marks, self.places
        for k in range(live):
            marks[places[rows[k]]] = 0
        for k in range(len(marks)):
            if marks[k] and not self.variable.remove(self.values[k]):
                return False
        return True


@final
class Table(Propagator):
    """Domain consistent, by simple tabular reduction (Ullmann 2007): O(live rows * columns)."""

    def __init__(self, store: Store, columns: list[Column], height: int) -> None:
        super().__init__("table", [column.variable for column in columns], DOMAIN, SWEEP)
        self.columns = vec[Column](columns)
        self.rows = vec[i64](list(range(height)))
        self.live = store.reversible(height)
        self.idempotent = True

    def propagate(self) -> bool:
        live = self.live.value
        self.store.spend(live * len(self.columns))
        for column in self.columns:
            live = column.drop_rows(self.rows, live)
        self.live.set(live)
        for column in self.columns:
            if not column.drop_values(self.rows, live):
                return False
        return live > 0


def post_table(store: Store, variables: list[IntVar], rows: list[list[int]]) -> None:
    place = {variable: k for k, variable in enumerate(variables)}
    if len(place) < len(variables):
        rows = [r for r in rows if all(r[k] == r[place[x]] for k, x in enumerate(variables))]
    columns = []
    for variable, k in place.items():
        cells = [row[k] for row in rows]
        store.require(variable.restrict(ranges_of(cells)))
        columns.append(Column(variable, cells))
    store.post(Table(store, columns, len(rows)))
