"""Readers for PSPLIB, Patterson and OR-Library job-shop files.

Every count that a file states is checked, so a damaged file is refused, with its line.
"""

import graphlib
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import read_text
from pyfz.flatzinc.syntax import error_at

MAX_DIGITS = 12

_NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*")


class Task(NamedTuple):
    duration: int
    uses: dict[int, int]
    """By the resource's position."""
    successors: list[int]
    """Positions of tasks, from 0."""


class Instance(NamedTuple):
    """A project whose makespan is to be minimised. A job shop's tasks come job after job."""

    tasks: list[Task]
    capacities: list[int]
    resource_names: list[str]
    shape: tuple[int, ...]
    """The number of tasks, or of jobs and of operations in each."""


class Line(NamedTuple):
    number: int
    words: list[str]

    def is_numeric(self) -> bool:
        return all(_NUMBER.fullmatch(word) for word in self.words)

    def integers(self, what: str, count: int | None = None) -> list[int]:
        for word in self.words:
            if not (word.isascii() and word.isdigit()):
                raise self.error(f"{what}: expected a whole number from 0 up, not {word[:20]!r}")
            if len(word) > MAX_DIGITS:
                raise self.error(f"{what}: a number has more than {MAX_DIGITS} digits")
        if count is not None and len(self.words) != count:
            raise self.error(f"{what}: expected {count} numbers, not {len(self.words)}")
        return [int(word) for word in self.words]

    def error(self, message: str) -> InputError:
        return error_at(self.number, message)


def _lines(text: str) -> list[Line]:
    """The lines that say something. `#` begins a comment, and DOS ends a file with Ctrl-Z."""
    numbered = enumerate(text.rstrip().removesuffix("\x1a").split("\n"), 1)
    lines = [Line(number, line.partition("#")[0].split()) for number, line in numbered]
    return [line for line in lines if "".join(line.words).strip("*-+=")]


def _data(text: str) -> list[Line]:
    """The lines of numbers, without the titles before them and the remarks after them."""
    lines = _lines(text)
    first = next((k for k, line in enumerate(lines) if line.is_numeric()), None)
    if first is None:
        raise InputError("the file has no line of numbers separated by spaces")
    last = max(k for k, line in enumerate(lines) if _NUMBER.fullmatch(line.words[0]))
    return lines[first : last + 1]


def _successor(line: Line, number: int, count: int) -> int:
    if not 1 <= number <= count:
        raise line.error(f"successor {number} is not one of the tasks 1 to {count}")
    return number - 1


def _project(tasks: list[Task], capacities: list[int]) -> Instance:
    if not tasks:
        raise InputError("the project has no tasks")
    try:
        graphlib.TopologicalSorter({k: task.successors for k, task in enumerate(tasks)}).prepare()
    except graphlib.CycleError as fault:
        cycle = " -> ".join(str(k + 1) for k in reversed(fault.args[1]))
        raise InputError(f"the precedences form a cycle: {cycle}") from None
    names = [f"R {k + 1}" for k in range(len(capacities))]
    return Instance(tasks, capacities, names, (len(tasks),))


def read_job_shop(text: str) -> Instance:
    """The numbers of jobs and machines, then a line of (machine, duration) pairs for each job."""
    header, *rows = _data(text)
    jobs, machines = header.integers("the numbers of jobs and machines", 2)
    if not (jobs and machines):
        raise header.error("a job shop needs a job and a machine")
    routes = [
        row.integers(f"the machines and durations of job {job}", 2 * machines)
        for job, row in enumerate(rows[:jobs], 1)
    ]
    if len(rows) < jobs:
        raise header.error(f"{jobs} jobs are announced, but {len(rows)} follow")
    if len(rows) > jobs:
        raise rows[jobs].error(f"there is more after the {jobs} jobs; give one instance a file")
    first = min(1, *(min(route[::2]) for route in routes))  # machines count from 0 or from 1
    numbers = range(first, first + machines)
    tasks: list[Task] = []
    for row, route in zip(rows, routes, strict=True):
        for step, (machine, duration) in enumerate(zip(route[::2], route[1::2], strict=True), 1):
            if machine not in numbers:
                raise row.error(f"machine {machine} is not one of {first} to {numbers[-1]}")
            tasks.append(Task(duration, {machine - first: 1}, [len(tasks) + 1] * (step < machines)))
    return Instance(tasks, [1] * machines, [f"machine {k}" for k in numbers], (jobs, machines))


def read_patterson(text: str) -> Instance:
    """Two counts, the capacities, then each task's duration, uses and counted successors.

    A task may run over several lines.
    """
    header, *rows = _data(text)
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
        successors = [_successor(row, value, count) for row, value in take(followers, what)]
        tasks.append(Task(duration, dict(enumerate(uses)), successors))
    for row, _ in stream:
        raise row.error(f"there are more numbers after the {count} tasks")
    return _project(tasks, capacities)


def read_psplib(text: str) -> Instance:
    """A single-mode project: three tables, each under its heading."""
    lines = _lines(text)
    precedences = _section(lines, "PRECEDENCE RELATIONS")[1]
    requests = _section(lines, "REQUESTS/DURATIONS")[1]
    columns, availabilities = _section(lines, "RESOURCEAVAILABILITIES")
    count = len(precedences)
    successors = []
    for job, row in enumerate(precedences, 1):
        values = _job_row(row, job)
        if len(values) < 1 or values[0] != len(values) - 1:
            raise row.error(f"job {job} does not have as many successors as it announces")
        successors.append([_successor(row, value, count) for value in values[1:]])
    kinds = re.findall("[A-Z]", "".join(columns.words).upper())
    if set(kinds) != {"R"}:
        raise columns.error("only renewable resources (R) are supported")
    if len(availabilities) > 1:
        raise availabilities[1].error("there is more after the capacities; give one project a file")
    capacities = availabilities[0].integers("the capacities", len(kinds))
    if len(requests) != count:
        raise requests[-1].error(f"{count} jobs have precedences, but {len(requests)} durations")
    tasks = []
    for job, row in enumerate(requests, 1):
        row.integers(f"the number, mode, duration and uses of job {job}", 3 + len(kinds))
        duration, *uses = _job_row(row, job)
        tasks.append(Task(duration, dict(enumerate(uses)), successors[job - 1]))
    return _project(tasks, capacities)


def _section(lines: list[Line], heading: str) -> tuple[Line, list[Line]]:
    """The line that names a PSPLIB table's columns, and the table's rows."""
    key = heading.replace(" ", "")
    found = [k for k, line in enumerate(lines) if "".join(line.words).upper().startswith(key)]
    if not found:
        raise InputError(f"the heading {heading} is missing")
    if len(found) > 1:
        raise lines[found[1]].error(f"{heading} comes twice; give one project a file")
    rows = []
    for line in lines[found[0] + 2 :]:
        if not _NUMBER.match(line.words[0]):
            break
        rows.append(line)
    if not rows:
        raise lines[found[0]].error(f"{heading} needs a line of column names, then numbers")
    return lines[found[0] + 1], rows


def _job_row(row: Line, job: int) -> list[int]:
    """What follows the job's number and its mode."""
    values = row.integers(f"job {job}")
    if values[0] != job:
        raise row.error(f"expected job {job}, not job {values[0]}")
    if values[1:2] != [1]:
        raise row.error(f"job {job} must have one mode; multi-mode projects are not supported")
    return values[2:]


READERS: dict[str, Callable[[str], Instance]] = {
    "psplib": read_psplib,
    "patterson": read_patterson,
    "jobshop": read_job_shop,
}


def read_instance(path: str, form: str | None = None) -> Instance:
    """Read a file in the form that is given, or else the one its headings or its name suggest."""
    try:
        text = read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        if form is None:
            psplib = path.lower().endswith(".sm") or "PRECEDENCE RELATIONS" in text
            form = (
                "psplib" if psplib else "patterson" if path.lower().endswith(".rcp") else "jobshop"
            )
        return READERS[form](text)
    except InputError as fault:
        raise InputError(f"{path}: {fault}" + (f" (read as {form})" if form else "")) from None
