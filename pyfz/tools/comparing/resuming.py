"""Reading the CSV file of a comparison, also after a spreadsheet has saved it again."""

import os

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import WINDOWS, read_source
from pyfz.flatzinc.syntax import error_at
from pyfz.tools.comparing.records import COLUMNS, FIGURES, HEADS, CsvRow, Records
from pyfz.tools.comparing.trials import Number, Trial
from pyfz.tools.numerals import decimal_marks, is_rounded, read_number
from pyfz.tools.spreadsheet import as_written, read_rows
from pyfz.tools.transcoding import warn_of_code_page

REQUIRED = HEADS[:4]
"""The user may have deleted the other columns."""

STATUSES = (
    "optimal",
    "feasible",
    "unsatisfiable",
    "unknown",
    "error",
    "unbounded",
    "unsat_or_unbounded",
)

Fields = dict[str, str]
"""A row's cells in pyfz's columns, by name."""


def read_records(path: str) -> Records:
    try:
        source = read_source(path)
        if "\ufffd" in source.text and not source.is_plain:  # it would be written back damaged
            line = source.text.count("\n", 0, source.text.index("\ufffd")) + 1
            raise error_at(line, "the encoding is not known; save the file as UTF-8")
        records = _parse(source.text) if source.text.strip() else Records()
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None
    if source.encoding == WINDOWS:
        warn_of_code_page(os.path.abspath(path))
    records.encoding = source.encoding
    return records


def _parse(text: str) -> Records:
    head_line, delimiter = _find_heads(text)
    rows = list(read_rows(text, delimiter))
    *titles, heads = [row for line, row in rows if line <= head_line]
    places = _places(heads, head_line)
    body = [(line, row, _fields(row, places)) for line, row in rows if line > head_line]
    runs = [fields for _, _, fields in body if fields["status"].lower() in STATUSES]
    marks = decimal_marks(fields[name] for fields in runs for name in FIGURES)
    usual_mark = "," if delimiter == ";" else "."
    records = Records(titles, heads, places, delimiter=delimiter)
    records.decimal_mark = marks if len(marks) == 1 else usual_mark
    for line, row, fields in body:
        try:
            trial = _trial(fields, marks)
        except InputError as fault:
            raise error_at(line, str(fault)) from None
        if trial and trial.status and _is_misaligned(row, records):
            raise error_at(line, f"expected {len(heads)} cells, not {len(row)}")
        records.rows.append(CsvRow(row, trial))
    records.heads += [""] * (max((len(row) for _, row, _ in body), default=0) - len(heads))
    return records


def _find_heads(text: str) -> tuple[int, str]:
    """The line that names the columns, which may be below a title, and its delimiter."""
    for number, line in enumerate(text.split("\n"), 1):
        for delimiter in ",;\t|":
            if {_plain(cell) for cell in line.split(delimiter)}.issuperset(REQUIRED):
                return number, delimiter
    raise error_at(1, f"pyfz compare wrote no such file: expected the heads {', '.join(REQUIRED)}")


def _plain(head: str) -> str:
    return head.strip().strip('"').strip().lower()


def _places(heads: list[str], line: int) -> dict[str, int]:
    """A column `Time` of the user's own may stand beside `time`."""
    places = {}
    for name in COLUMNS:
        exact = [k for k, head in enumerate(heads) if head == name]
        found = exact or [k for k, head in enumerate(heads) if _plain(head) == name]
        if len(found) > 1:
            raise error_at(line, f"two columns are called {name}; rename the one that you added")
        if found:
            places[name] = found[0]
    return places


def _fields(row: list[str], places: dict[str, int]) -> Fields:
    """Spreadsheets leave out the empty cells at the end of a row."""
    present = {name: row[place] for name, place in places.items() if place < len(row)}
    return {name: as_written(present.get(name, "")).strip() for name in COLUMNS}


def _is_misaligned(row: list[str], records: Records) -> bool:
    """It is cut short of its time, which is never empty, or a decimal comma has split the time."""
    place = records.places.get("time")
    if place is None:
        return False
    if place >= len(row):
        return True
    return len(row) > len(records.heads) and records.delimiter == "," and row[place].isdigit()


def _trial(fields: Fields, marks: str) -> Trial | None:
    """None if the row is not about a run."""
    solver = fields["solver"].replace("\N{NO-BREAK SPACE}", " ")
    trial = Trial(fields["instance"], solver, fields["status"].lower(), where=fields["where"])
    if trial.status == "status":  # the heads again, where two files were joined
        return None
    if not (trial.instance and trial.solver):
        if trial.status in STATUSES:
            raise InputError("the run lacks its instance or its solver")
        return None
    if not trial.status:
        return trial
    if trial.status not in STATUSES:
        raise InputError(f"the status is none of {', '.join(STATUSES)}")
    trial.objective, trial.bound, seconds, nodes = (_figure(x, fields[x], marks) for x in FIGURES)
    trial.seconds = seconds or 0.0
    trial.nodes = None if nodes is None else int(nodes)
    if trial.status == "error":
        trial.error = fields["note"] or "it ended with an error"
    if trial.objective is not None:
        trial.history = [(trial.seconds, trial.objective)]
    return trial


def _figure(name: str, cell: str, marks: str) -> Number | None:
    if not cell:
        return None
    try:
        if name in ("objective", "bound") and is_rounded(cell):
            raise InputError("has lost its last digits; empty the row's status to run it again")
        return read_number(cell, marks)
    except InputError as fault:
        raise InputError(f"the {name} {cell[:20]!r} {fault}") from None
