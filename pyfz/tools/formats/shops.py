"""Job shops: the OR-Library's layout, Taillard's, flexible ones, and those with assembly."""

from pyfz.core.errors import InputError
from pyfz.tools.formats.instance import Instance, Mode, Task, require_no_cycle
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
            tasks.append(Task(modes, [len(tasks) + 1] if place < len(steps) else []))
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
    return _shop([(row, flexible_steps(row, job)) for job, row in enumerate(rows, 1)], machines)


def flexible_steps(row: Line, job: int) -> list[Step]:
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


def read_assembly(text: str) -> Instance:
    """A flexible shop whose steps may fork and join, in the layout of Birgin and others.

    The numbers of steps, precedences and machines; a line for each precedence, with two steps that
    count from 0 and perhaps their job; a line of counted (machine, duration) pairs for each step.
    """
    header, *rows = data_of(text)
    count, arcs, _ = header.integers("the numbers of steps, precedences and machines", 3)
    count, machines = _sizes(Line(header.number, header.words[::2]), 2)
    if len(rows) != arcs + count:
        raise header.error(
            f"{arcs} precedences and {count} steps need {arcs + count} more lines, not {len(rows)}"
        )
    successors: list[list[int]] = [[] for _ in range(count)]
    for row in rows[:arcs]:
        before, after, *_ = row.integers("a precedence", 3 if len(row.words) == 3 else 2)
        if max(before, after) >= count:
            raise row.error(f"step {max(before, after)} is not one of the steps 0 to {count - 1}")
        successors[before].append(after)
    shop = _shop([(row, [_choices(row, k)]) for k, row in enumerate(rows[arcs:])], machines)
    tasks = [Task(task.modes, own) for task, own in zip(shop.tasks, successors, strict=True)]
    require_no_cycle(tasks, first=0)
    return shop._replace(tasks=tasks, labels=_jobs_and_steps(successors))


def _choices(row: Line, step: int) -> Step:
    count, *pairs = row.integers(f"step {step}")
    if not pairs or len(pairs) != 2 * count:
        raise row.error(f"step {step} lacks a machine or a duration, or has one too many")
    return list(zip(pairs[::2], pairs[1::2], strict=True))


def _jobs_and_steps(successors: list[list[int]]) -> list[tuple[int, ...]]:
    """A job ends where no precedence ties the steps so far to a later one."""
    reach = list(range(len(successors)))
    for before, own in enumerate(successors):
        for after in own:
            low, high = sorted((before, after))
            reach[low] = max(reach[low], high)
    labels: list[tuple[int, ...]] = []
    job, first, last = 0, 0, -1
    for step, furthest in enumerate(reach):
        if step > last:
            job, first = job + 1, step
        last = max(last, furthest)
        labels.append((job, step - first + 1))
    return labels
