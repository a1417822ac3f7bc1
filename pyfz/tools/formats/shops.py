"""Job shops: the OR-Library's layout, Taillard's, and flexible ones."""

from pyfz.core.errors import InputError
from pyfz.tools.formats.instance import Instance, Mode, Task
from pyfz.tools.formats.lines import Line, data_of, lines_of

Step = list[tuple[int, int]]
"""The machines that can do it, each with its duration."""


def _shop(jobs: list[tuple[Line, list[Step]]], machines: int) -> Instance:
    """Machines count from 0 or from 1."""
    first = min(1, *(machine for _, steps in jobs for step in steps for machine, _ in step))
    numbers = range(first, first + machines)
    tasks: list[Task] = []
    labels: list[tuple[int, ...]] = []
    for job, (row, steps) in enumerate(jobs, 1):
        for place, step in enumerate(steps, 1):
            for machine, _ in step:
                if machine not in numbers:
                    raise row.error(f"machine {machine} is not one of {first} to {numbers[-1]}")
            modes = [Mode(duration, {machine - first: 1}) for machine, duration in step]
            tasks.append(Task(modes, [len(tasks) + 1] * (place < len(steps))))
            labels.append((job, place))
    used = 1 + max(machine for task in tasks for mode in task.modes for machine in mode.uses)
    return Instance(tasks, [1] * used, [f"machine {k}" for k in numbers[:used]], labels)


def _sizes(header: Line, count: int | None) -> tuple[int, int]:
    jobs, machines, *_ = [*header.integers("the numbers of jobs and machines", count), 0]
    if not (jobs and machines):
        raise header.error("a job shop needs a job and a machine")
    if machines > 10**6:
        raise header.error("there are more than a million machines")
    return jobs, machines


def _check_rows(header: Line, rows: list[Line], jobs: int, each: int = 1) -> None:
    if len(rows) < each * jobs:
        raise header.error(f"{jobs} jobs are announced, but {len(rows) // each} follow")
    if len(rows) > each * jobs:
        raise rows[each * jobs].error(
            f"there is more after the {jobs} jobs; give one instance a file"
        )


def read_job_shop(text: str) -> Instance:
    """The numbers of jobs and machines, then a line of (machine, duration) pairs for each job."""
    header, *rows = data_of(text)
    jobs, machines = _sizes(header, 2)
    routes = [
        row.integers(f"the machines and durations of job {job}", 2 * machines)
        for job, row in enumerate(rows[:jobs], 1)
    ]
    _check_rows(header, rows, jobs)
    steps = [[[pair] for pair in zip(x[::2], x[1::2], strict=True)] for x in routes]
    return _shop(list(zip(rows, steps, strict=True)), machines)


def is_taillard(text: str) -> bool:
    """It has headings, or else twice as many rows as jobs, each half as long as the usual."""
    lines = lines_of(text)
    if any(
        " ".join(line.words).lower().startswith(("times", "processing times")) for line in lines
    ):
        return True
    rows = [line.words for line in lines if line.is_numeric()]
    sizes = [str((len(rows) - 1) // 2), str(len(rows[-1]))] if len(rows) > 2 else []
    return len(rows) % 2 == 1 and rows[0][:2] == sizes


def read_taillard(text: str) -> Instance:
    """The sizes, with any seeds and bounds; a line of durations a job; a line of machines a job."""
    lines = [
        x for x in lines_of(text) if x.words[0].lower().rstrip(":") not in ("times", "machines")
    ]
    for line in lines:
        if line.words[0].lower() == "processing":
            raise line.error(
                "this is one of Taillard's flow or open shops; only job shops are read"
            )
    numbers = [k for k, line in enumerate(lines) if line.is_numeric()]
    if not numbers:
        raise InputError("the file has no line of numbers separated by spaces")
    header, *rows = lines[
        numbers[0] : max(k for k, x in enumerate(lines) if x.words[0][0].isdigit() or k in numbers)
        + 1
    ]
    jobs, machines = _sizes(header, None)
    _check_rows(header, rows, jobs, 2)
    routes = []
    for job, (times, order) in enumerate(zip(rows[:jobs], rows[jobs:], strict=True), 1):
        durations = times.integers(f"the durations of job {job}", machines)
        route = order.integers(f"the machines of job {job}", machines)
        routes.append((order, [[pair] for pair in zip(route, durations, strict=True)]))
    return _shop(routes, machines)


def read_flexible(text: str) -> Instance:
    """The sizes; then for each job its number of steps, and for each of those its counted pairs."""
    header, *rows = data_of(text)
    if len(header.words) > 3:
        raise header.error("expected the numbers of jobs and machines, and at most one more")
    jobs, machines = _sizes(Line(header.number, header.words[:2]), 2)
    _check_rows(header, rows, jobs)
    return _shop([(row, _steps(row, job)) for job, row in enumerate(rows, 1)], machines)


def _steps(row: Line, job: int) -> list[Step]:
    count, *values = row.integers(f"job {job}")
    steps: list[Step] = []
    place = 0
    while place < len(values) and len(steps) < count:
        pairs = values[place + 1 : place + 1 + 2 * values[place]]
        if not pairs or len(pairs) < 2 * values[place]:
            raise row.error(f"step {len(steps) + 1} of job {job} lacks a machine or a duration")
        steps.append(list(zip(pairs[::2], pairs[1::2], strict=True)))
        place += 1 + len(pairs)
    if place < len(values) or len(steps) != count or not steps:
        raise row.error(f"job {job} does not have the {count} steps that it announces")
    return steps
