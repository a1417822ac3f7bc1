"""The plan as one web page, which needs no network."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from html import escape
from pathlib import Path
from typing import Any

from plotly.colors import qualitative
from plotly.io import to_html

from pyfz.tools.plans.plan import Bar, Plan, Resource, rows_of, total_cost
from pyfz.tools.plans.table import task_rows

MOST_ROWS = 60
"""With more tasks than this, several share a row of the Gantt chart."""
MOST_CHARTS = 24
ROW, TALLEST, LOAD_HEIGHT, COST_HEIGHT, GAP = 20, 700, 170, 80, 60  # pixels
LOAD, OVERLOAD, INK = "#a9c4de", "#d6453d", "#222222"

Settings = dict[str, Any]

STYLE = """
body { font: 14px system-ui, sans-serif; margin: 2em auto; max-width: 80em; padding: 0 1em }
table { border-collapse: collapse } summary { cursor: pointer; margin: .4em 0 }
th, td { border-bottom: 1px solid #ddd; padding: .25em .8em; text-align: right }
th { background: #fff; position: sticky; top: 0 } tr > :first-child { text-align: left }
"""
FILTER = """
document.getElementById("filter").oninput = event => {
  const wanted = event.target.value.toLowerCase();
  for (const row of document.querySelectorAll("#tasks tbody tr"))
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
};
"""


def write_page(plan: Plan, path: str) -> None:
    settings = {"displaylogo": False, "responsive": True, "showSendToCloud": False}
    charts = to_html(
        Charts(plan).figure(), settings, full_html=False, div_id="charts", validate=False
    )
    notes = [f"{each.name}: {note}" for each in plan.resources for note in each.notes()]
    if (hidden := len([x for x in plan.resources if not x.is_machine()]) - MOST_CHARTS) > 0:
        notes.append(f"{hidden} more resources are in the tables only")
    parts = [
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
        f"<title>{escape(plan.title)}</title>",
        f"<style>{STYLE}</style><h1>{escape(plan.title)}</h1>",
        f'<p id="outcome"><b>{escape(plan.outcome)}.</b></p>',
        "<p>Drag to zoom, double-click to see all, and point at a bar for its details.</p>",
        charts,
        *(f"<p>{escape(note)}</p>" for note in notes),
        *_costs(plan),
        '<h2>Tasks</h2><p><input id="filter" type="search" placeholder="Find a task"></p>',
        f'<div id="tasks">{_table(task_rows(plan))}</div><script>{FILTER}</script></html>\n',
    ]
    Path(path).write_text("\n".join(parts), encoding="utf-8", errors="replace")


def _table(rows: Sequence[Sequence[object]]) -> str:
    def line(cells: Iterable[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(x))}</{tag}>" for x in cells) + "</tr>\n"

    body = "".join(line(row, "td") for row in rows[1:])
    return f"<table><thead>{line(rows[0], 'th')}</thead><tbody>{body}</tbody></table>"


def _costs(plan: Plan) -> list[str]:
    soft, date = [each for each in plan.resources if each.periods], plan.calendar.text
    if not soft:
        return []
    totals = [(x.name, total_cost(x.periods), x.cost) for x in soft]
    parts = ['<h2>Costs</h2><div id="costs">', _table([("resource", "cost", "measure"), *totals])]
    for each in soft:
        rows = [(date(x.start), date(x.end), x.limit, x.overload, x.cost) for x in each.periods]
        table = _table([("from", "until", "limit", "overload", "cost"), *rows])
        parts.append(f"<details><summary>{escape(each.name)}, by period</summary>{table}</details>")
    return [*parts, "</div>"]


def _plain(text: str) -> str:
    """Plotly reads a few HTML tags in any text, and these entities."""
    return escape(text, quote=False)


class Charts:
    """Charts one above the other, which zoom together."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.traces: list[Settings] = []
        self.charts: list[tuple[str, int, Settings]] = []  # a title, a height and a vertical axis
        machines = [each for each in plan.resources if each.is_machine()]
        others = [each for each in plan.resources if not each.is_machine()]
        self.details = {(x.name, x.start): x.uses for x in plan.tasks()}
        if machines:
            self._gantt("Machines", [x.loading() for x in machines], [x.name for x in machines])
        bars = {
            (x.name, x.start): x._replace(family=each.name)
            for each in others[::-1]
            for x in each.loading()
        }
        if bars:
            rows = rows_of(list(bars.values()), MOST_ROWS)
            self._gantt(
                "Tasks, coloured by their first resource",
                rows,
                [row[0].name for row in rows] if len(bars) <= MOST_ROWS else [],
            )
        for resource in others[:MOST_CHARTS]:
            self._load(resource)

    def figure(self) -> Settings:
        height = sum(own + GAP for _, own, _ in self.charts) or 1
        kind = "date" if self.plan.calendar.origin else "linear"
        layout: Settings = {
            "height": height + 60,
            "margin": {"t": 20, "b": 40, "r": 20},
            "barmode": "overlay",
            "hovermode": "closest",
            "showlegend": False,
            "annotations": [],
        }
        top = height
        for k, (title, own, axis) in enumerate(self.charts, 1):
            suffix, top = str(k) * (k > 1), top - GAP - own
            domain = [top / height, (top + own) / height]
            layout[f"yaxis{suffix}"] = {
                "domain": domain,
                "anchor": f"x{suffix}",
                "automargin": True,
                "zeroline": False,
                **axis,
            }
            layout[f"xaxis{suffix}"] = {
                "anchor": f"y{suffix}",
                "type": kind,
                "zeroline": False,
                "showgrid": True,
            } | ({"matches": "x"} if suffix else {})
            place = {"xref": "paper", "x": 0, "yref": "paper", "y": domain[1], "yanchor": "bottom"}
            layout["annotations"].append(
                {"text": _plain(title), "showarrow": False, "xanchor": "left", **place}
            )
        return {"data": self.traces, "layout": layout}

    def _add(self, **trace: Any) -> None:
        suffix = str(len(self.charts)) * (len(self.charts) > 1)
        self.traces.append({"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", **trace})

    def _at(self, time: float) -> object:
        moment = self.plan.calendar.moment(time)
        return moment.isoformat() if isinstance(moment, datetime) else moment

    def _length(self, start: int, end: int) -> float:
        """On an axis of dates, in milliseconds."""
        first, last = self.plan.calendar.moment(start), self.plan.calendar.moment(end)
        if isinstance(first, datetime) and isinstance(last, datetime):
            return 1000 * (last - first).total_seconds()
        return end - start

    def _gantt(self, title: str, rows: list[list[Bar]], names: list[str]) -> None:
        ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(_plain, names))}
        axis = {"range": [len(rows) - 0.4, -0.6], "showgrid": False, **ticks}
        self.charts.append(
            (title, min(ROW * (len(rows) + 1), max(TALLEST, ROW * len(names))), axis)
        )
        placed = [(y, bar) for y, row in enumerate(rows) for bar in row]
        colours = {x: k for k, x in enumerate(dict.fromkeys(bar.family for _, bar in placed))}
        palette = qualitative.Pastel
        self._add(
            type="bar",
            orientation="h",
            width=0.8,
            y=[y for y, _ in placed],
            base=[self._at(bar.start) for _, bar in placed],
            x=[self._length(bar.start, bar.end) for _, bar in placed],
            text=[_plain(bar.name) for _, bar in placed],
            textposition="inside" if len(placed) <= 500 else "none",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[self._about(bar) for _, bar in placed],
            hoverinfo="text",
            marker={
                "color": [palette[colours[bar.family] % len(palette)] for _, bar in placed],
                "line": {"color": "#555555", "width": 0.5 if len(rows) <= 100 else 0.2},
            },
        )

    def _about(self, bar: Bar) -> str:
        date, uses = self.plan.calendar.text, self.details[bar.name, bar.start]
        lines = [bar.name, f"from {date(bar.start)} until {date(bar.end)}"]
        return "<br>".join(map(_plain, lines + [f"{name}: uses {x}" for name, x in uses.items()]))

    def _load(self, resource: Resource) -> None:
        title = ": ".join(filter(None, (resource.name, resource.cost)))
        self.charts.append(
            (title, LOAD_HEIGHT, {"range": [0, 1.1 * resource.top()], "title": {"text": "load"}})
        )
        times, loads = resource.profile()
        limits = (
            resource.limits_at(times) if resource.periods else [resource.capacity or 0] * len(times)
        )
        steps = {"type": "scatter", "mode": "lines", "x": list(map(self._at, times))}
        edge = {"shape": "hv", "width": 0}
        word = "limit" if resource.periods else "capacity"
        about = [
            f"from {self.plan.calendar.text(time)}<br>load {load}, {word} {limit}"
            for time, load, limit in zip(times, loads, limits, strict=True)
        ]
        self._add(
            **steps,
            y=loads,
            line=edge,
            fill="tozeroy",
            fillcolor=OVERLOAD,
            hovertext=about,
            hoverinfo="text",
        )
        self._add(
            **steps,
            y=list(map(min, loads, limits)),
            line=edge,
            fill="tozeroy",
            fillcolor=LOAD,
            hoverinfo="skip",
        )
        self._add(
            **steps, y=limits, line={"shape": "hv", "width": 1, "color": INK}, hoverinfo="skip"
        )
        if resource.periods and resource.capacity is not None:
            line = {"dash": "dash", "width": 1, "color": INK}
            self._add(**steps, y=[resource.capacity] * len(times), line=line, hoverinfo="skip")
        if len(resource.periods) > 1:
            self._period_costs(resource)

    def _period_costs(self, resource: Resource) -> None:
        periods, date = resource.periods, self.plan.calendar.text
        self.charts.append(
            (f"{resource.name}: cost of each period", COST_HEIGHT, {"rangemode": "tozero"})
        )
        self._add(
            type="bar",
            x=[self._at((each.start + each.end) / 2) for each in periods],
            y=[each.cost for each in periods],
            width=[0.9 * self._length(each.start, each.end) for each in periods],
            marker={"color": OVERLOAD},
            hovertext=[
                f"from {date(x.start)} until {date(x.end)}<br>overload {x.overload}, cost {x.cost}"
                for x in periods
            ],
            hoverinfo="text",
        )
