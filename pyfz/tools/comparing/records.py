"""The CSV file of a comparison, and how runs are written into it.

The user may have added to the file since it was written. So each cell is written back as it was,
unless a run or a contradiction changes it.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pyfz.tools.comparing.trials import Trial, by_instance, contradictions
from pyfz.tools.spreadsheet import Cell, as_written, guarded, write_rows

HEADS = ("instance", "solver", "status", "objective", "bound", "time", "nodes")
FIGURES = HEADS[3:]
COLUMNS = (*HEADS, "note", "where")
"""Only a comparison on a cluster has the last."""

_CONTRADICTION = re.compile(r".* says (there is no solution|nothing is better than .*), but .*")


def cells(trial: Trial) -> list[Cell]:
    figures = (trial.objective, trial.bound, f"{trial.seconds:.2f}", trial.nodes)
    return [trial.instance, trial.solver, trial.status, *("" if x is None else x for x in figures)]


class CsvRow(NamedTuple):
    cells: list[str]
    trial: Trial | None = None
    """None in a row of the user's own, such as a total. With no status, it is yet to be run."""


@dataclass
class Records:
    """What the file held when the comparison began, and in what style. By default, nothing."""

    titles: list[list[str]] = field(default_factory=list)
    """The rows above the heads."""
    heads: list[str] = field(default_factory=list)
    places: dict[str, int] = field(default_factory=dict)
    """Where each of pyfz's columns stands among the heads."""
    rows: list[CsvRow] = field(default_factory=list)
    encoding: str = "utf-8"
    delimiter: str = ","
    decimal_mark: str = "."

    def trials(self) -> list[Trial]:
        return [row.trial for row in self.rows if row.trial and row.trial.status]

    def write(self, trials: list[Trial], path: str) -> None:
        """`trials` are the earlier runs that still count, and the new ones."""
        is_spread = any(trial.where for trial in trials)
        for name in COLUMNS:
            if name not in self.places and (is_spread or name != "where"):
                self.places[name] = len(self.heads)
                self.heads.append(name)
        groups = {group[0].instance: group for group in by_instance(trials)}
        body = [self._noted(row, groups) for row in self._merged(trials)]
        write_rows([*self.titles, self.heads, *body], path, self.encoding, self.delimiter)

    def _merged(self, trials: list[Trial]) -> list[CsvRow]:
        """A new run takes the row of its earlier attempt, or else follows its instance's rows."""
        earlier = {id(row.trial) for row in self.rows}
        new = {(x.instance, x.solver): x for x in trials if id(x) not in earlier}
        rows, ends = list(self.rows), {}
        for k, row in enumerate(self.rows):
            if row.trial:
                ends[row.trial.instance] = k + 1
                if again := new.pop((row.trial.instance, row.trial.solver), None):
                    rows[k] = self._filled(row, again)
        end = max(ends.values(), default=0)
        groups = by_instance(list(new.values()))
        groups.sort(key=lambda group: ends.get(group[0].instance, end + 1))
        for group in reversed(groups):  # from the bottom up, so that `ends` stays true
            place = ends.get(group[0].instance, end)
            rows[place:place] = [self._filled(CsvRow([]), trial) for trial in group]
        return rows

    def _filled(self, row: CsvRow, trial: Trial) -> CsvRow:
        """The row with this run in pyfz's columns. An earlier attempt's error is dropped."""
        filled = self._padded(row)
        values = dict(zip(HEADS, map(str, cells(trial)), strict=True)) | {"where": trial.where}
        for name in FIGURES:
            values[name] = values[name].replace(".", self.decimal_mark)
        remark = "" if row.trial and row.trial.error else as_written(filled[self.places["note"]])
        values["note"] = "; ".join(filter(None, [trial.error, remark]))
        for name, place in self.places.items():
            filled[place] = values[name]
        return CsvRow(filled, trial)

    def _noted(self, row: CsvRow, groups: dict[str, list[Trial]]) -> list[str]:
        """The row's cells, with the contradictions that now stand, and with its names guarded."""
        if row.trial is None:
            return row.cells
        noted, place = self._padded(row), self.places["note"]
        notes = [x for x in as_written(noted[place]).split("; ") if not _CONTRADICTION.fullmatch(x)]
        notes += contradictions(row.trial, groups.get(row.trial.instance, []))
        noted[place] = "; ".join(filter(None, notes))
        for name in ("instance", "solver", "note"):
            noted[self.places[name]] = guarded(noted[self.places[name]])
        return noted

    def _padded(self, row: CsvRow) -> list[str]:
        return row.cells + [""] * (len(self.heads) - len(row.cells))
