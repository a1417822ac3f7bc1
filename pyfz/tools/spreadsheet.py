"""CSV files that are safe to open in a spreadsheet."""

import csv
import os
import re
from collections.abc import Iterable
from pathlib import Path

Cell = str | int | float

_FORMULA = re.compile(r"[\s=+@-]")


def write_rows(rows: Iterable[Iterable[Cell]], path: str, encoding: str = "utf-8") -> None:
    """Text that begins with a sign would be taken for a formula, so it gets an apostrophe.

    An old file stays whole until the new one is.
    """
    is_special = os.path.exists(path) and not os.path.isfile(path)
    target = Path(path if is_special else f"{os.path.realpath(path)}.part")
    with target.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file).writerows(
            [f"'{x}" if isinstance(x, str) and _FORMULA.match(x) else x for x in row]
            for row in rows
        )
    if not is_special:
        target.replace(os.path.realpath(path))


def as_written(cell: str) -> str:
    """The text before `write_rows` guarded it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell
