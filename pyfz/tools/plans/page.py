"""The plan as one web page, which needs no network."""

from html import escape
from pathlib import Path

from plotly.io import to_html

from pyfz.tools.plans.charts import Charts
from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.figure import figure_of
from pyfz.tools.plans.markup import folded, table_html
from pyfz.tools.plans.plan import Schedule, Table
from pyfz.tools.plans.table import cost_table, costliest_periods, costliest_tasks, task_table

MOST_ROWS = 60
"""With more tasks than this, several share a row of the Gantt chart."""
LONGEST_OPEN = 60
"""A table of decisions with more rows than this is folded at first."""
FEW_PARTS = 12  # and so is one with more parts of a cost

STYLE = """
body { font: 14px system-ui, sans-serif; margin: 2em auto; max-width: 80em; padding: 0 1em }
table { border-collapse: collapse } summary { cursor: pointer; margin: .4em 0 }
th, td { border-bottom: 1px solid #ddd; padding: .25em .8em; text-align: right }
th { background: #fff; position: sticky; top: 0 } .wide { overflow-x: auto }
#objective tbody tr:last-child { font-weight: bold } #objective td:last-child { color: #666 }
.grid th, .grid td { padding: .25em .45em }
.beside { display: flex; flex-wrap: wrap; column-gap: 4em } .beside > * { max-width: 100% }
"""
FILTER = """
document.getElementById("filter").oninput = event => {
  const wanted = event.target.value.toLowerCase();
  for (const row of document.querySelectorAll("#tasks tbody tr"))
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
};
"""
AREAS = "An overload area is the load above the limit times how long it lasts, as in person-days."
SHARES = "An overload's cost is shared among the tasks that run then, in proportion to their use."


def write_page(plan: Schedule, calendar: Calendar, path: str) -> None:
    parts = [
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
        f"<title>{escape(plan.title)}</title>",
        f"<style>{STYLE}</style><h1>{escape(plan.title)}</h1>",
        f'<p id="outcome"><b>{escape(plan.outcome)}.</b> {_meaning(plan)}</p>',
        f'<div id="objective">{table_html(cost_table(plan))}</div>' if plan.costs else "",
        *_charts(plan, calendar),
        *_costs(plan, calendar),
    ]
    if plan.tasks:
        parts += [
            '<h2>Tasks</h2><p><input id="filter" type="search" placeholder="Find a task"></p>',
            f'<div id="tasks">{table_html(task_table(plan, calendar))}</div>',
            f"<script>{FILTER}</script>",
        ]
    for is_decided, title in ((True, "Decisions"), (False, "What follows from the decisions")):
        tables = [each for each in plan.tables if each.is_decided == is_decided]
        parts += [f"<h2>{title}</h2>"] * bool(tables)
        parts += _beside([folded(x, is_decided and len(x.rows) <= LONGEST_OPEN) for x in tables])
    Path(path).write_text("\n".join([*parts, "</html>\n"]), encoding="utf-8", errors="replace")


def _beside(parts: list[str]) -> list[str]:
    return [f'<div class="beside">{"".join(parts)}</div>'] if parts else []


def _meaning(plan: Schedule) -> str:
    if plan.objective is None:
        return "It meets every constraint."
    better, beyond = ("Higher", "above") if plan.maximises else ("Lower", "below")
    if plan.status == "optimal":
        return f"{better} is better, and no plan is better than this one."
    rest = "" if plan.bound is None else f", but none {beyond} {plan.bound}"
    return f"{better} is better. There may be better plans{rest}."


def _charts(plan: Schedule, calendar: Calendar) -> list[str]:
    charts = Charts(plan, calendar, MOST_ROWS)
    notes = [f"<p>{escape(note)}</p>" for note in charts.notes]
    if not charts.all:
        return notes
    settings = {"displaylogo": False, "responsive": True, "showSendToCloud": False}
    figure = figure_of(charts, calendar)
    return [
        "<h2>Over time</h2>",
        "<p>Drag to zoom, double-click to see all, and point at a bar for its details.</p>",
        to_html(figure, settings, full_html=False, div_id="charts", validate=False),
        *[f"<p>{AREAS}</p>"] * any("overload area" in each.summary for each in plan.resources),
        *notes,
    ]


def _costs(plan: Schedule, calendar: Calendar) -> list[str]:
    date, parts = calendar.text, []
    for table in (costliest_tasks(plan), costliest_periods(plan, calendar)):
        parts += [f"<div><h3>{table.title}</h3>{table_html(table)}</div>"] * bool(table.rows)
    parts = _beside(parts) + [f"<p>{SHARES}</p>"] * any(each.spells for each in plan.resources)
    splits = []
    for cost in plan.costs:
        rows: list[list[object]] = [
            [*x] for x in sorted(cost.parts, key=lambda x: -abs(x[1])) if x[1]
        ]
        table = Table(f"{cost.name}, in its parts", ["part", "value"], rows)
        splits += [folded(table, len(rows) <= FEW_PARTS)] * bool(rows)
    parts += _beside(splits)
    periods = [
        Table(
            f"{each.title}, by period",
            ["from", "until", "limit", "overload", "cost"],
            [[date(x.start), date(x.end), x.limit, x.overload, x.cost] for x in each.periods],
        )
        for each in plan.resources
        if each.is_soft
    ]
    parts += [f'<div id="costs">{"".join(map(folded, periods))}</div>'] * bool(periods)
    return ["<h2>Where the costs arise</h2>", *parts] if parts else []
