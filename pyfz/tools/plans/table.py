"""The plan as rows: one for each task, for a spreadsheet or a page."""

from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.plan import Schedule, Table, Task, total
from pyfz.tools.spreadsheet import Cell, guarded, write_rows

MOST_COSTLY = 10  # tasks or periods, in the lists of those that cost most


def cell_text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(cell_text, value))
    return "" if value is None else ("no", "yes")[value] if isinstance(value, bool) else str(value)


def task_table(plan: Schedule, calendar: Calendar, is_brief: bool = False) -> Table:
    """Machines share one column, and each other resource has its own.

    If `is_brief`, the columns are those of the CSV file: without due dates, costs or decisions.
    """
    names = [each.heading if is_brief else each.title for each in plan.resources]
    machines = {k for k, each in enumerate(plan.resources) if each.is_machine()}
    others, uses = [k for k in range(len(names)) if k not in machines], plan.uses()

    def date(time: int | None) -> object:
        return calendar.text(time) if calendar.origin and time is not None else time

    def details(task: Task) -> list[tuple[str, object]]:
        late = task.lateness() or None
        cost = total(plan.contributions(task).values()) if task.costs else None
        own = [("due", date(task.due)), ("late by", late), ("deadline", date(task.deadline))]
        return (
            []
            if is_brief
            else [*own, ("value" if plan.maximises else "cost", cost), *task.decisions.items()]
        )

    more = [dict(details(task)) for task in plan.tasks]
    keys = [
        x for x in {x: 0 for own in more for x in own} if any(y.get(x) is not None for y in more)
    ]
    has_notes = is_brief or any(task.note for task in plan.tasks)
    rows: list[list[object]] = []
    for task, own in zip(plan.tasks, more, strict=True):
        length = None if task.start is None or task.end is None else task.end - task.start
        on = ["; ".join(names[k] for k in uses[task.name] if k in machines)] * bool(machines)
        amounts = [uses[task.name].get(k, 0) for k in others]
        dates = date(task.start), date(task.end), length
        rows.append(
            [task.name, *dates, *on, *amounts, *map(own.get, keys), *[task.note] * has_notes]
        )
    head = ["task", "start", "end", "duration", *["machine"] * bool(machines)]
    return Table("Tasks", [*head, *(names[k] for k in others), *keys, *["note"] * has_notes], rows)


def cost_table(plan: Schedule) -> Table:
    rows: list[list[object]] = [[x.name, x.value, x.formula] for x in plan.costs]
    return Table(
        "The objective", ["term", "value", "in the model"], [*rows, ["total", plan.objective, ""]]
    )


def costliest_tasks(plan: Schedule) -> Table:
    tasks = [x for x in plan.tasks if x.costs and (plan.maximises or x.cost() > 0)]
    rows: list[list[object]] = []
    for task in sorted(tasks, key=Task.cost, reverse=True)[:MOST_COSTLY]:
        own = plan.contributions(task)
        parts = "; ".join(f"{name}: {value}" for name, value in own.items())
        rows.append([task.name, total(own.values()), parts])
    if plan.maximises:
        return Table("The tasks that bring least", ["task", "value", "made of"], rows)
    return Table("The tasks that cost most", ["task", "cost", "made of"], rows)


def costliest_periods(plan: Schedule, calendar: Calendar) -> Table:
    periods = [(each.title, x) for each in plan.resources for x in each.spells]
    periods.sort(key=lambda pair: pair[1].cost, reverse=True)
    rows: list[list[object]] = [
        [title, calendar.text(x.start), calendar.text(x.end), x.cost]
        for title, x in periods[:MOST_COSTLY]
    ]
    return Table("The periods that cost most", ["resource", "from", "until", "cost"], rows)


def write_table(plan: Schedule, calendar: Calendar, path: str) -> None:
    """A model without tasks gets its tables of decisions, with an empty line between two.

    There is a byte-order mark, without which Excel misreads accents.
    """
    rows: list[list[object]] = []
    for table in [task_table(plan, calendar, True)] if plan.tasks else plan.tables:
        corner = table.title if table.is_grid else table.head[0]
        rows += [[], [corner, *table.head[1:]], *table.rows]
    cells = [[_cell(x) for x in row] for row in rows[1:]]
    write_rows([map(guarded, row) for row in cells], path, "utf-8-sig", ",")


def _cell(value: object) -> Cell:
    is_text = isinstance(value, bool)
    return value if isinstance(value, int | float) and not is_text else cell_text(value)
