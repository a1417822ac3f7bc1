"""Patterson's files, and ProGen/max's for projects with minimal and maximal lags."""

import re
from collections.abc import Iterator

from pyfz.tools.formats.instance import Instance, Mode, Task, project, successor
from pyfz.tools.formats.lines import MAX_DIGITS, Line, data_of

_LAG = re.compile(rf"\[(-?[0-9]{{1,{MAX_DIGITS}}})\]")


def read_patterson(text: str) -> Instance:
    """Two counts, the capacities, then each task's duration, uses and counted successors.

    A task may run over several lines.
    """
    header, *rows = data_of(text)
    count, resources = header.integers("the numbers of tasks and resources", 2)
    stream: Iterator[tuple[Line, int]] = (
        (row, value) for row in rows for value in row.integers("a task or capacity")
    )

    def take(amount: int, what: str) -> list[tuple[Line, int]]:
        taken = [item for _, item in zip(range(amount), stream, strict=False)]
        if len(taken) < amount:
            raise [header, *rows][-1].error(f"the numbers end before {what}")
        return taken

    capacities = [value for _, value in take(resources, f"the {resources} capacities")]
    tasks = []
    for number in range(1, count + 1):
        what = f"task {number} of {count} is complete"
        duration, *uses, followers = (value for _, value in take(resources + 2, what))
        successors = [successor(row, value, count) for row, value in take(followers, what)]
        tasks.append(Task([Mode(duration, dict(enumerate(uses)))], successors))
    for row, _ in stream:
        raise row.error(f"there are more numbers after the {count} tasks")
    return project(tasks, capacities)


def read_lags(text: str) -> Instance:
    """Counts; each task's successors and lags; each task's duration and uses; the capacities.

    The tasks count from 0, and the first and the last are not in the count.
    """
    header, *rows = data_of(text)
    counts = header.integers("the numbers of tasks and resources")
    if not 2 <= len(counts) <= 4:
        raise header.error("expected the numbers of tasks and of three kinds of resources")
    if any(counts[2:]):
        raise header.error("only renewable resources are supported with lags")
    count, resources = counts[0] + 2, counts[1]
    if len(rows) != 2 * count + 1:
        raise header.error(f"{count - 2} tasks need {2 * count + 1} more lines, not {len(rows)}")
    tasks = []
    for number in range(count):
        lags, row = _lags(rows[number], number, count), rows[count + number]
        values = row.integers(
            f"the number, mode, duration and uses of task {number}", 3 + resources
        )
        _check_start(row, values, number)
        tasks.append(Task([Mode(values[2], dict(enumerate(values[3:])))], [], lags))
    made = project(tasks, rows[-1].integers("the capacities", resources))
    return made._replace(labels=[(k,) for k in range(count)])


def _lags(row: Line, number: int, count: int) -> tuple[tuple[int, int], ...]:
    plain = [word for word in row.words if not word.startswith("[")]
    values = Line(row.number, plain).integers(f"the successors of task {number}")
    _check_start(row, values, number)
    lags = [_LAG.fullmatch(word) for word in row.words[len(plain) :]]
    if values[2:3] != [len(lags)] or len(values) != 3 + len(lags) or not all(lags):
        raise row.error(f"task {number} needs as many successors and [lags] as it announces")
    for other in values[3:]:
        if other >= count:
            raise row.error(f"successor {other} is not one of the tasks 0 to {count - 1}")
    return tuple((other, int(lag[1])) for other, lag in zip(values[3:], lags, strict=True) if lag)


def _check_start(row: Line, values: list[int], number: int) -> None:
    if values[:1] != [number]:
        raise row.error(f"expected task {number}, not {row.words[0][:20]}")
    if values[1:2] != [1]:
        raise row.error(f"task {number} must have one mode; modes are not supported with lags")
