"""`pyfz plot`: solve a model, and write its plan as a page, a table, a picture or JSON."""

from argparse import Namespace
from pathlib import Path

from pyfz.flatzinc.output import format_statistics
from pyfz.tools.models.compilation import compile_model
from pyfz.tools.plans.dates import calendar_from
from pyfz.tools.plans.reading import read_plan
from pyfz.tools.plans.writing import require_plan_file, write_plan
from pyfz.tools.solving import search


def plot(arguments: Namespace) -> int:
    require_plan_file(arguments.output)
    calendar = calendar_from(arguments.start_date, arguments.unit)
    compilation = compile_model(arguments)
    run, status = search(compilation.for_search(), arguments)
    statistics = run.statistics()
    files = " ".join(Path(path).name for path in [arguments.model, *arguments.data])
    plan = read_plan(files, run, status, compilation)
    write_plan(plan, calendar, arguments.output)
    print(f"wrote {arguments.output}: {plan.outcome}")
    if arguments.statistics:
        print(format_statistics(statistics), end="")
    return 0
