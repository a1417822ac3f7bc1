"""The plan as lists and dictionaries, for JSON and for Python."""

import json
from pathlib import Path
from typing import Any

from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.plan import Schedule

Record = dict[str, Any]


def cost_records(plan: Schedule) -> list[Record]:
    return [
        {"name": x.name, "value": x.value, "formula": x.formula, "parts": dict(x.parts)}
        for x in plan.costs
    ]


def task_records(plan: Schedule, calendar: Calendar) -> list[Record]:
    """Every task has every key, so that they make a table."""
    uses, found = plan.uses(), []
    for task in plan.tasks:
        own = {plan.resources[k].title: use for k, use in uses[task.name].items()}
        machines = [
            plan.resources[k].title for k in uses[task.name] if plan.resources[k].is_machine()
        ]
        record: Record = {"name": task.name, "start": task.start, "end": task.end}
        for key in ("start", "end") if calendar.origin else ():
            record[f"{key}_date"] = None if record[key] is None else calendar.text(record[key])
        record |= {"machine": next(iter(machines), None), "uses": own, "due": task.due}
        record |= {"late": task.lateness(), "cost": task.cost(), "note": task.note}
        found.append(record | {"decisions": dict(task.decisions)})
    return found


def write_record(plan: Schedule, calendar: Calendar, path: str) -> None:
    periods = [
        {"resource": each.title, "start": x.start, "end": x.end, "cost": x.cost}
        for each in plan.resources
        for x in each.spells
    ]
    record = {
        "status": plan.status,
        "objective": plan.objective,
        "bound": plan.bound,
        **({"goals": plan.goals} if len(plan.goals) > 1 else {}),
        "costs": cost_records(plan),
        "tasks": task_records(plan, calendar),
        "periods": periods,
        "values": plan.values,
    }
    Path(path).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8", "replace")
