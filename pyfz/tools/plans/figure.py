"""The charts as one Plotly figure, in which they zoom together."""

from collections.abc import Sequence
from datetime import datetime
from html import escape
from typing import Any

from pyfz.tools.plans.charts import Boxes, Chart, Charts, Steps
from pyfz.tools.plans.dates import Calendar

ROW, TALLEST, GAP = 20, 600, 92  # pixels
HEIGHTS = {"level": 150, "money": 70}
MOST_LABELS = 500  # bars with their names in them

Settings = dict[str, Any]


def figure_of(charts: Charts, calendar: Calendar) -> Settings:
    heights = [_height(chart) for chart in charts.all]
    top = whole = sum(heights) + GAP * len(heights) - 20
    layout: Settings = {
        "height": whole + 50,
        "margin": {"t": 10, "b": 40, "r": 20},
        "barmode": "overlay",
        "hovermode": "closest",
        "showlegend": True,
        "annotations": [],
    }
    traces, span = [], [_at(calendar, charts.first), _at(calendar, charts.last)]
    for k, (chart, height) in enumerate(zip(charts.all, heights, strict=True), 1):
        suffix, top = str(k) * (k > 1), top - height - (GAP if k > 1 else GAP - 20)
        domain = [top / whole, (top + height) / whole]
        axis = {
            "zeroline": False,
            "anchor": f"x{suffix}",
            "domain": domain,
            "automargin": True,
            "ticks": "outside",
            "tickcolor": "white",
        }
        layout[f"yaxis{suffix}"] = axis | _vertical_axis(chart)
        layout[f"xaxis{suffix}"] = {
            "anchor": f"y{suffix}",
            "type": "date" if calendar.origin else "linear",
            "range": span,
            "ticks": "outside",
            "zeroline": False,
            "showgrid": True,
            **({"matches": "x"} if suffix else {}),
        }
        corner = {"x": 0, "xanchor": "left", "yanchor": "bottom"}
        order = {"orientation": "h", "traceorder": "normal", "bgcolor": "rgba(0,0,0,0)"}
        layout[f"legend{suffix}"] = corner | order | {"y": domain[1], "font": {"size": 11}}
        title = {"text": f"<b>{_plain([chart.title])}</b>", "showarrow": False}
        place = {"xref": "paper", "yref": "paper", "y": domain[1] + 28 / whole}
        layout["annotations"].append(title | corner | place)
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "legend": f"legend{suffix}"}
        for each in chart.series:
            own = _steps(each, calendar) if isinstance(each, Steps) else _boxes(each, calendar)
            is_behind = isinstance(each, Steps) and chart.kind == "rows"
            traces.append(axes | own | {"name": _plain([each.name]), "zorder": -is_behind})
    return {"data": traces, "layout": layout}


def _height(chart: Chart) -> int:
    if chart.kind != "rows":
        return HEIGHTS[chart.kind]
    if not chart.rows:
        return min(TALLEST, ROW * int(chart.top))
    return len(chart.rows) * (ROW if len(chart.rows) > 15 else 3 * ROW // 2)


def _vertical_axis(chart: Chart) -> Settings:
    if chart.kind != "rows":
        return {
            "range": [chart.bottom, chart.top],
            "fixedrange": True,
            "nticks": 6 if chart.kind == "level" else 3,
        }
    ticks = {"tickvals": [k + 0.5 for k in range(len(chart.rows))]}
    names = {"ticktext": [_plain([name]) for name in chart.rows]}
    return {"range": [chart.top, 0], "showgrid": False, **ticks, **names}


def _plain(lines: Sequence[str]) -> str:
    """Plotly reads a few HTML tags in any text, and these entities."""
    return "<br>".join(escape(line, quote=False) for line in lines)


def _at(calendar: Calendar, time: float) -> object:
    moment = calendar.moment(time)
    return moment.isoformat() if isinstance(moment, datetime) else moment


def _length(calendar: Calendar, start: int, end: int) -> float:
    """On an axis of dates, in milliseconds."""
    first, last = calendar.moment(start), calendar.moment(end)
    if isinstance(first, datetime) and isinstance(last, datetime):
        return 1000 * (last - first).total_seconds()
    return end - start


def _hover(about: Sequence[Sequence[str]]) -> Settings:
    texts = list(map(_plain, about))
    return {"hovertext": texts, "hoverinfo": "text"} if any(texts) else {"hoverinfo": "skip"}


def _steps(steps: Steps, calendar: Calendar) -> Settings:
    is_area, dash = steps.style == "area", "dash" if steps.style == "dashed" else "solid"
    dates, values, about = steps.points()
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [_at(calendar, date) for date in dates],
        "y": values,
        "line": {
            "shape": "hv",
            "width": 0 if is_area else 1.3,
            "color": steps.colour,
            "dash": dash,
        },
        **({"fill": "tozeroy", "fillcolor": steps.colour} if is_area else {}),
        **_hover(about),
    }


def _boxes(series: Boxes, calendar: Calendar) -> Settings:
    boxes, is_strip = series.boxes, series.style == "strips"
    starts = [_at(calendar, box.start) for box in boxes]
    rows = [box.row + (0.8 if is_strip else 0.5) for box in boxes]
    common = {"y": rows, **_hover([box.about for box in boxes])}
    if series.style in ("marks", "diamonds"):
        symbol = "line-ns" if series.style == "marks" else "diamond"
        edge = {"color": series.colour, "width": 2.5 if series.style == "marks" else 0}
        marker = {"symbol": symbol, "size": 11, "color": series.colour, "line": edge}
        return common | {
            "type": "scatter",
            "mode": "markers",
            "x": starts,
            "marker": marker,
            "cliponaxis": False,
        }
    return common | {
        "type": "bar",
        "orientation": "h",
        "width": 0.25 if is_strip else 0.8,
        "base": starts,
        "x": [_length(calendar, box.start, box.end) for box in boxes],
        "text": [_plain([box.label]) for box in boxes],
        "textposition": "inside" if len(boxes) <= MOST_LABELS else "none",
        "insidetextanchor": "middle",
        "textangle": 0,
        "marker": {
            "color": series.colour,
            "line": {"color": "#555555", "width": 0.5 * (not is_strip)},
        },
    }
