"""PSPLIB's and MMLIB's projects, with one mode a job or several."""

import re

from pyfz.core.errors import InputError
from pyfz.tools.formats.instance import Instance, Mode, Task, project, successor
from pyfz.tools.formats.lines import NUMBER, Line, lines_of


def read_psplib(text: str) -> Instance:
    """Three tables, each under its heading. The counts above them are checked if they are there."""
    lines = lines_of(text)
    precedences = _section(lines, "PRECEDENCE RELATIONS")[1]
    requests = _section(lines, "REQUESTS/DURATIONS")[1]
    columns, availabilities = _section(lines, "RESOURCEAVAILABILITIES")
    kinds = re.findall("[A-Z]", "".join(columns.words).upper())
    if not kinds or set(kinds) - {"R", "N"}:
        raise columns.error("only renewable (R) and nonrenewable (N) resources are supported")
    if len(availabilities) > 1:
        raise availabilities[1].error("there is more after the capacities; give one project a file")
    limits = availabilities[0].integers("the capacities", len(kinds))
    tasks, taken = [], 0
    for job, row in enumerate(precedences, 1):
        modes, successors = _precedences(row, job, len(precedences))
        if taken + modes > len(requests):
            raise requests[-1].error(
                f"{len(precedences)} jobs have precedences, but the durations end within job {job}"
            )
        own = [_mode(requests[taken + k], job, k + 1, kinds) for k in range(modes)]
        tasks.append(Task(own, successors))
        taken += modes
    if taken < len(requests):
        raise requests[taken].error(
            f"there are more durations than the {len(tasks)} jobs have modes"
        )
    counts = {"projects": 1, "jobs": len(tasks), "renewable": kinds.count("R")}
    _check_counts(lines, counts | {"nonrenewable": kinds.count("N"), "doubly": 0})
    made = project(tasks, _of_kind(limits, kinds, "R"))
    return made._replace(
        budgets=tuple(_of_kind(limits, kinds, "N")), release=_release(lines, len(tasks))
    )


def _of_kind(values: list[int], kinds: list[str], kind: str) -> list[int]:
    return [value for value, own in zip(values, kinds, strict=True) if own == kind]


def _headed(lines: list[Line], heading: str) -> list[int]:
    key = heading.replace(" ", "")
    return [k for k, line in enumerate(lines) if "".join(line.words).upper().startswith(key)]


def _section(lines: list[Line], heading: str) -> tuple[Line, list[Line]]:
    """The line that names a table's columns, and the table's rows."""
    found = _headed(lines, heading)
    if not found:
        raise InputError(f"the heading {heading} is missing")
    if len(found) > 1:
        raise lines[found[1]].error(f"{heading} comes twice; give one project a file")
    rows = []
    for line in lines[found[0] + 2 :]:
        if not NUMBER.match(line.words[0]):
            break
        rows.append(line)
    if not rows:
        raise lines[found[0]].error(f"{heading} needs a line of column names, then numbers")
    return lines[found[0] + 1], rows


def _precedences(row: Line, job: int, count: int) -> tuple[int, list[int]]:
    values = row.integers(f"job {job}")
    if values[0] != job:
        raise row.error(f"expected job {job}, not job {values[0]}")
    if len(values) < 3 or values[2] != len(values) - 3:
        raise row.error(f"job {job} does not have as many successors as it announces")
    if values[1] == 0:
        raise row.error(f"job {job} has no mode")
    return values[1], [successor(row, value, count) for value in values[3:]]


def _mode(row: Line, job: int, mode: int, kinds: list[str]) -> Mode:
    """Only a job's first mode needs the job's number before it."""
    numbered = mode == 1 or len(row.words) > 2 + len(kinds)
    values = row.integers(
        f"mode {mode} of job {job}, its duration and its uses", 2 + numbered + len(kinds)
    )
    if numbered and values[0] != job:
        raise row.error(f"expected mode {mode} of job {job}, not job {values[0]}")
    number, duration, *uses = values[numbered:]
    if number != mode:
        raise row.error(f"expected mode {mode} of job {job}, not mode {number}")
    return Mode(
        duration, dict(enumerate(_of_kind(uses, kinds, "R"))), tuple(_of_kind(uses, kinds, "N"))
    )


def _check_counts(lines: list[Line], counts: dict[str, int]) -> None:
    for line in lines:
        stated = re.match(r"[-\s]*([a-z]+)[^:]*:\s*(\S*)", " ".join(line.words).lower())
        if stated and stated[1] in counts:
            [number] = Line(line.number, [stated[2]]).integers(f"the count of '{stated[1]}'")
            if number != counts[stated[1]]:
                raise line.error(
                    f"the count of '{stated[1]}' is {number}, "
                    f"but the tables hold {counts[stated[1]]}"
                )


def _release(lines: list[Line], jobs: int) -> int:
    """The due date and its price are not used: the makespan is the objective."""
    if not _headed(lines, "PROJECT INFORMATION"):
        return 0
    row, *others = _section(lines, "PROJECT INFORMATION")[1]
    if others:
        raise others[0].error("there is a second project; give one project a file")
    _, inner, release, *_ = row.integers("the project's information", 6)
    if inner != jobs - 2:
        raise row.error(
            f"{inner} jobs are announced beside the first and last, but there are {jobs - 2}"
        )
    return release
