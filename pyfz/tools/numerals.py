"""Numbers as spreadsheets spell them in different countries: 1234.5, 1,234.5, 1.234,5, 1 234,5."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from pyfz.core.errors import InputError

MARKS = ".,"
"""The decimal marks."""

ROUNDED_FROM = 10**11
"""From here up, spreadsheets save a number as 1.23457E+11 and drop its other digits."""


def decimal_marks(cells: Iterable[str]) -> str:
    """The marks that some cell proves to be in use. `0,5` proves one, and `1,500` does not."""
    readings = [_readings(cell) for cell in cells]
    return "".join(mark for mark in MARKS if any(list(each) == [mark] for each in readings))


def read_number(cell: str, marks: str) -> int | float:
    """`marks` are those in use in the file. They decide only what the cell leaves open."""
    readings = _readings(cell)
    if not readings:
        raise InputError("is not a number; mend or empty the cell")
    values = set(readings.values())
    if len(values) > 1 and len(marks) != 1:
        raise InputError("may have a decimal mark or a thousands separator; save it without either")
    value = readings[marks] if len(values) > 1 else values.pop()
    if not math.isfinite(value):
        raise InputError("is too large")
    if cell.strip() == str(float(value)) or value != int(value):
        return float(value)
    return int(value)


def is_rounded(cell: str) -> bool:
    """Whether a spreadsheet has dropped the last digits of a large number."""
    return "E" in cell and any(
        abs(value) >= ROUNDED_FROM and len(value.as_tuple().digits) <= value.adjusted()
        for value in _readings(cell).values()
    )


def _readings(cell: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes a number of the cell."""
    text = cell.strip().removeprefix("'").replace("\N{MINUS SIGN}", "-")
    readings = {}
    for mark, other in zip(MARKS, reversed(MARKS), strict=True):
        separator = rf"[{other}\s'\N{{RIGHT SINGLE QUOTATION MARK}}]"
        grouped = rf"[1-9]\d{{0,2}}({separator}\d{{2,3}})*{separator}\d{{3}}"
        fraction = rf"[{mark}]\d+"
        number = rf"[-+]?((\d+|{grouped})({fraction})?|{fraction})([eE][-+]?\d{{1,3}})?"
        if re.fullmatch(number, text):
            readings[mark] = Decimal(re.sub(separator, "", text).replace(mark, "."))
    return readings
