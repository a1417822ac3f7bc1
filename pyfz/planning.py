"""Planning from Python: a MiniZinc model and its data in, a plan or a reason out."""

import base64
import io
import os
from argparse import Namespace
from collections.abc import Callable, Sequence
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

from pyfz.core.errors import InputError
from pyfz.flatzinc.output import Statistic
from pyfz.flatzinc.run import prepare
from pyfz.options import Options
from pyfz.tools import describe as describing
from pyfz.tools import explain as explaining
from pyfz.tools.explaining import reporting
from pyfz.tools.models.compilation import compile_model
from pyfz.tools.models.given import DATA, Data, FileName, as_arguments
from pyfz.tools.plans.dates import Calendar, calendar_from
from pyfz.tools.plans.markup import folded, table_html
from pyfz.tools.plans.plan import Schedule
from pyfz.tools.plans.reading import read_plan
from pyfz.tools.plans.record import cost_records, task_records
from pyfz.tools.plans.table import cost_table, task_table
from pyfz.tools.plans.writing import write_plan
from pyfz.tools.solving import GUEST, StoppedEarly, search_with


class Plan:
    """The best solution that was found, if there is one. `plan["start"]` is a variable's value."""

    def __init__(
        self, plan: Schedule, calendar: Calendar, statistics: dict[str, Statistic]
    ) -> None:
        self._plan, self._calendar = plan, calendar
        self.status = plan.status
        """`optimal`, `feasible`, `unsatisfiable` or `unknown`."""
        self.objective = plan.objective
        self.bound = plan.bound
        """No solution has a better objective than this."""
        self.goals = list(plan.goals)
        self.costs = cost_records(plan)
        """The terms of the objective, which add up to it."""
        self.tasks = task_records(plan, calendar)
        self.values: dict[str, Any] = dict(plan.values)
        """Each variable of the model, by name."""
        self.statistics = statistics

    def __getitem__(self, name: str) -> Any:
        if name not in self.values:
            known = f"it has {', '.join(self.values)}" if self.values else self._plan.outcome
            raise KeyError(f"the plan has no variable {name}: {known}")
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def save(
        self, path: FileName, start_date: str | date | None = None, unit: str | None = None
    ) -> None:
        """As `pyfz plot -o` does. The dates are the plan's own unless others are given."""
        calendar = calendar_from(start_date, unit) if start_date or unit else self._calendar
        write_plan(self._plan, calendar, os.fspath(path))

    def __repr__(self) -> str:
        return f"<Plan of {self._plan.title}: {self._plan.outcome}>"

    def _repr_html_(self) -> str:
        """A notebook shows this. It has no script, so it stays visible in a saved notebook."""
        from pyfz.tools.plans.picture import write_picture

        plan, calendar = self._plan, self._calendar
        parts = [f"<p><b>{escape(plan.title)}: {escape(plan.outcome)}.</b></p>"]
        parts += [table_html(cost_table(plan))] * bool(plan.costs)
        if plan.tasks:
            write_picture(plan, calendar, picture := io.BytesIO())
            source = base64.b64encode(picture.getvalue()).decode()
            parts.append(f'<img alt="The plan over time" src="data:image/png;base64,{source}">')
            parts.append(folded(task_table(plan, calendar)))
        return "\n".join(parts + [folded(x, x.is_decided and not plan.tasks) for x in plan.tables])


class Report(dict[str, Any]):
    """It has the keys of the command's `--json`, and it prints as the command does."""

    def __init__(
        self, report: dict[str, Any], lines: Callable[[dict[str, Any]], list[str]]
    ) -> None:
        super().__init__(report)
        self._text = "\n".join(lines(report))

    def __repr__(self) -> str:
        return self._text


def plan(
    model: FileName,
    data: Data = None,
    time_limit: float | None = 10,
    *,
    start_date: str | date | None = None,
    unit: str | None = None,
    include: Sequence[FileName] = (),
    **options: Any,
) -> Plan:
    """Solve a model, which is a file or MiniZinc text. An interrupt keeps the best plan so far.

    `data` is a dictionary, a file, or a list of those. The `time_limit` is in seconds of search,
    and None or 0 means none. The `options` are those of `Options`, with free search by default.
    Raises `InputError` if any of these is at fault.
    """
    calendar, settings = calendar_from(start_date, unit), _options(time_limit, options)
    with as_arguments(model, data, include) as arguments:
        compilation = compile_model(arguments)
        files = [x for x in arguments.data if x != arguments.hidden + DATA]
        title = " ".join(Path(path).name for path in [arguments.model, *files])
        try:
            run, status = search_with(compilation.for_search(), settings, arguments, GUEST)
        except StoppedEarly:
            return Plan(Schedule(title, "stopped before the search began", "unknown"), calendar, {})
        statistics = run.statistics()
        return Plan(read_plan(title, run, status, compilation), calendar, statistics)


def explain(
    model: FileName,
    data: Data = None,
    time_limit: float | None = 10,
    *,
    include: Sequence[FileName] = (),
    plugins: Sequence[str] = (),
) -> Report:
    """Say why a model has no solution, as `pyfz explain` does. The arguments are as for `plan`."""
    seconds = _options(time_limit, {"plugins": plugins}).time_limit
    with as_arguments(model, data, include) as arguments:
        arguments.plugin = list(plugins)
        report = explaining.explanation_of(arguments, seconds, GUEST)
        return Report(_with_short_files(report, arguments), reporting.lines_of)


def describe(
    model: FileName,
    data: Data = None,
    *,
    include: Sequence[FileName] = (),
    plugins: Sequence[str] = (),
) -> Report:
    """Say what pyfz sees in a model, as `pyfz describe` does. The arguments are as for `plan`."""
    with as_arguments(model, data, include) as arguments:
        arguments.plugin = list(plugins)
        report = describing.description_of(arguments)
        return Report(_with_short_files(report, arguments), describing.lines_of)


def _options(seconds: float | None, given: dict[str, Any]) -> Options:
    if unknown := sorted(given.keys() - set(Options._fields)):
        raise InputError(f"there is no option {unknown[0]}: give {', '.join(Options._fields)}")
    if not (seconds is None or (isinstance(seconds, int | float) and seconds >= 0)):
        raise InputError(f"time_limit must be a number of seconds from 0 up, not {seconds!r}")
    options = Options(
        **{"free_search": True, **given, "time_limit": min(seconds or 0, 1e9) or None}
    )
    prepare(options)
    return options


def _with_short_files(report: dict[str, Any], arguments: Namespace) -> dict[str, Any]:
    """A model that was given as text has no folder."""
    for entry in (x for each in report.values() if isinstance(each, list) for x in each):
        if "file" in entry and str(Path(entry["file"]).absolute()).startswith(arguments.hidden):
            entry["file"] = Path(entry["file"]).name
    return report
