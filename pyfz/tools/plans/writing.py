"""Writing a plan to a file, of the kind that its name tells."""

from importlib import import_module
from pathlib import Path

from pyfz.core.errors import InputError
from pyfz.tools.files import PICTURES, require_output
from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.plan import Schedule

WRITERS = {
    ".html": "page",
    ".csv": "table",
    **dict.fromkeys(PICTURES, "picture"),
    ".json": "record",
}
"""By ending. Each module is imported late, since the libraries that draw are slow to load."""


def require_plan_file(path: str) -> None:
    require_output(path, list(WRITERS))


def write_plan(plan: Schedule, calendar: Calendar, path: str) -> None:
    require_plan_file(path)
    if plan.status not in ("optimal", "feasible"):
        raise InputError(f"nothing to draw: {plan.outcome}")
    kind = WRITERS[Path(path).suffix.lower()]
    if not (plan.tasks or plan.tables or kind == "record"):
        raise InputError(
            "nothing to draw: the compiled model has no cumulative, disjunctive or "
            "soft_cumulative, and no variable with a name"
        )
    getattr(import_module(f"pyfz.tools.plans.{kind}"), f"write_{kind}")(plan, calendar, path)
