"""The plan as a table, with one row for each task."""

from pyfz.tools.plans.plan import Plan
from pyfz.tools.spreadsheet import Cell, guarded, write_rows


def task_rows(plan: Plan) -> list[list[Cell]]:
    """The header first. Machines share one column, and each other resource has its own."""
    machines = {each.name for each in plan.resources if each.is_machine()}
    others = [each.name for each in plan.resources if not each.is_machine()]
    rows: list[list[Cell]] = [
        ["task", "start", "end", "duration", *(["machine"] if machines else []), *others, "note"]
    ]
    for name, start, end, uses in plan.tasks():
        dates: list[Cell] = ["", "", ""]
        if start is not None and end is not None:
            dates = [plan.calendar.text(x) if plan.calendar.origin else x for x in (start, end)]
            dates.append(end - start)
        on = ["; ".join(each for each in uses if each in machines)] if machines else []
        amounts = [uses.get(each, 0) for each in others]
        rows.append([name, *dates, *on, *amounts, "absent" if start is None else ""])
    return rows


def write_table(plan: Plan, path: str) -> None:
    """With a byte-order mark, without which Excel misreads accents."""
    write_rows([map(guarded, row) for row in task_rows(plan)], path, "utf-8-sig", ",")
