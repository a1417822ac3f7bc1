"""CSV files that are safe to open in a spreadsheet, and that a spreadsheet has saved again."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyfz.flatzinc.source import WINDOWS
from pyfz.flatzinc.syntax import error_at

Cell = str | int | float

_FORMULA = re.compile(r"[\s=+@-]")


def guarded(cell: Cell) -> str:
    """Text that begins with a sign would be taken for a formula, so it gets an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else str(cell)


def as_written(cell: str) -> str:
    """The text before it was guarded."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def read_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, after the number of the line on which it begins."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True), 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as fault:
        raise error_at(line, f"a quoted cell is damaged: {fault}") from None


def write_rows(rows: Iterable[Iterable[str]], path: str, encoding: str, delimiter: str) -> None:
    """An old file stays whole until the new one is."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    is_special = os.path.exists(path) and not os.path.isfile(path)
    target = Path(path if is_special else f"{os.path.realpath(path)}.part")
    target.write_bytes(_encoded(buffer.getvalue(), encoding))
    if not is_special:
        target.replace(os.path.realpath(path))


def _encoded(text: str, encoding: str) -> bytes:
    """A name that the code page lacks turns the file into UTF-8, with the mark that Excel needs."""
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.encode("utf-8-sig" if encoding == WINDOWS else encoding, errors="replace")
