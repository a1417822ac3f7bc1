"""Telling the format of a file from its content, when its name does not."""

import re

from pyfz.core.errors import InputError
from pyfz.tools.formats.lines import Line, data_of, lines_of
from pyfz.tools.formats.shops import flexible_steps


def likely_formats(text: str) -> list[str]:
    """The formats to try, the likeliest first. The file may be damaged, so there is always one."""
    header, *rows = data_of(text)
    fits = {
        "taillard": _is_taillard(lines_of(text)),
        "rcpsp-max": _has_lags(rows),
        "patterson": _is_patterson(header, rows),
        "assembly": _is_assembly(header, rows),
    }
    shops = ["flexible", "jobshop"] if _is_flexible(header, rows) else ["jobshop", "flexible"]
    return [form for form in fits if fits[form]] or shops


def _is_taillard(lines: list[Line]) -> bool:
    """It has headings, or else twice as many rows as jobs, each half as long as the usual."""
    if any(
        " ".join(line.words).lower().startswith(("times", "processing times")) for line in lines
    ):
        return True
    rows = [line.words for line in lines if line.is_numeric()]
    sizes = [str((len(rows) - 1) // 2), str(len(rows[-1]))] if len(rows) > 2 else []
    return len(rows) % 2 == 1 and rows[0][:2] == sizes


def _has_lags(rows: list[Line]) -> bool:
    """The first task is number 0, and its line ends with a lag in brackets."""
    return bool(rows and re.fullmatch(r"0 .* \[-?[0-9]+\]", " ".join(rows[0].words)))


def _is_patterson(header: Line, rows: list[Line]) -> bool:
    """A line of capacities, and then a first task that takes no time and uses nothing."""
    if len(header.words) != 2 or len(rows) < 2:
        return False
    resources = len(rows[0].words)
    is_dummy = rows[1].words[: resources + 1] == ["0"] * (resources + 1)
    return header.words[1] == str(resources) and is_dummy


def _is_assembly(header: Line, rows: list[Line]) -> bool:
    """Three sizes, and then a precedence: a line that is too short for a flexible job."""
    if len(header.words) != 3 or not rows:
        return False
    if header.words[1] == "0":  # there are no precedences
        return True
    return len(rows[0].words) in (2, 3) and header.words[0] != str(len(rows))


def _is_flexible(header: Line, rows: list[Line]) -> bool:
    """By how many lines fit each kind of shop. Only a flexible one may have a third size."""
    pairs = [str(len(row.words) // 2) for row in rows if len(row.words) % 2 == 0]
    plain = sum([count] == header.words[1:2] for count in pairs)
    flexible = sum(map(_is_flexible_job, rows))
    if len(header.words) == 3:
        return flexible >= plain
    return flexible > plain and 2 * flexible >= len(rows)


def _is_flexible_job(row: Line) -> bool:
    try:
        flexible_steps(row, 1)
    except InputError:
        return False
    return True
