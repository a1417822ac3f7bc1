"""`pyfz plot`: solve a model, and write its plan as a page, a table or a picture."""

from argparse import Namespace
from importlib import import_module
from pathlib import Path

from pyfz.core.errors import InputError
from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.output import format_statistics
from pyfz.flatzinc.run import Run
from pyfz.tools.files import PICTURES, require_output
from pyfz.tools.flatten import flatten
from pyfz.tools.names import named_variables
from pyfz.tools.plans.dates import calendar_from
from pyfz.tools.plans.finding import find_resources
from pyfz.tools.plans.plan import Plan
from pyfz.tools.solving import search, verdict

WRITERS = {".html": "page", ".csv": "table", **dict.fromkeys(PICTURES, "picture")}


def plot(arguments: Namespace) -> int:
    require_output(arguments.output, list(WRITERS))
    calendar = calendar_from(arguments.start_date, arguments.unit)
    run, status = search(flatten(arguments, thorough=True), arguments)
    if run.best() is None:
        raise InputError(f"nothing to draw: {verdict(run, status)}")
    resources = find_resources(run)
    if not resources:
        raise InputError(
            "nothing to draw: the compiled model has no cumulative, disjunctive or soft_cumulative"
        )
    outcome = f"{_objective_name(run)} {verdict(run, status)}".strip()
    files = " ".join(Path(path).name for path in [arguments.model, *arguments.data])
    kind = WRITERS[Path(arguments.output).suffix.lower()]
    write = getattr(import_module(f"pyfz.tools.plans.{kind}"), f"write_{kind}")
    write(Plan(files, outcome, resources, calendar), arguments.output)
    print(f"wrote {arguments.output}: {outcome}")
    if arguments.statistics:
        print(format_statistics(run.statistics()), end="")
    return 0


def _objective_name(run: Run) -> str:
    goals = run.stage.goals
    if len(goals) != 1:
        return "goals" if goals else ""
    item, named = goals[0].item, named_variables(run.problem.model)
    if not isinstance(item, Variable):
        return "objective"
    names = [x.name for x in named if x.indices == [""] and x.items[0] is item]
    is_named_float = item in run.stage.floats and not item.name.startswith("X_INTRODUCED_")
    return names[0] if names else item.name if is_named_float else "objective"
