"""The plan as a picture: its charts, or else its tables."""

import textwrap
from collections.abc import Sequence
from typing import IO

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pyfz.tools.pictures import WIDTH, new_figure, save
from pyfz.tools.plans.charts import INK, Boxes, Chart, Charts, Steps
from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.markup import grid_colours
from pyfz.tools.plans.plan import Schedule, Table
from pyfz.tools.plans.table import cell_text

MOST_ROWS = 30
"""With more tasks than this, several share a row of the Gantt chart."""
MOST_TABLES, MOST_LINES, MOST_COLUMNS = 6, 60, 40

ROW_HEIGHT = 0.24  # inches
HEIGHTS = {"level": 1.5, "money": 0.7}
CHARACTERS = 14 * WIDTH
"""About how many small letters fit along the time axis."""


def write_picture(plan: Schedule, calendar: Calendar, path: str | IO[bytes]) -> None:
    with rc_context():  # a notebook's own settings stay as they are
        save(draw(plan, calendar), path)


def draw(plan: Schedule, calendar: Calendar) -> Figure:
    charts = Charts(plan, calendar, MOST_ROWS)
    figure = _charts(charts, calendar) if charts.all else _tables(list(plan.tables[:MOST_TABLES]))
    lines = [f"{plan.title}: {plan.outcome}"]
    if len(plan.costs) > 1:
        lines += textwrap.wrap(", ".join(f"{x.name} {x.value}" for x in plan.costs), 110)
    figure.suptitle("\n".join(lines), fontweight="bold")
    if charts.notes:
        figure.supxlabel("\n".join(charts.notes), size=8, x=0.01, ha="left")
    return figure


def _charts(charts: Charts, calendar: Calendar) -> Figure:
    heights = [
        HEIGHTS.get(x.kind) or ROW_HEIGHT * (1 + (len(x.rows) or min(x.top, MOST_ROWS)))
        for x in charts.all
    ]
    figure = new_figure(sum(heights) + 0.65 * len(heights) + 0.7)
    grid = figure.subplots(len(heights), squeeze=False, sharex=True, height_ratios=heights)
    for axes, chart in zip(grid[:, 0], charts.all, strict=True):
        axes.set_xlim(charts.first, charts.last)
        _chart(axes, chart)
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        if calendar.origin:
            axes.xaxis.set_major_formatter(lambda time, _: calendar.text(time).replace(" ", "\n"))
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 3.5, 7, 10]))
    grid[-1, 0].set_xlabel("" if calendar.origin else "time")
    return figure


def _chart(axes: Axes, chart: Chart) -> None:
    for series in chart.series:
        if isinstance(series, Steps):
            _steps(axes, series)
        else:
            _boxes(axes, series, bool(chart.rows) or chart.top <= MOST_ROWS)
    if chart.kind == "rows":
        axes.set_ylim(chart.top, 0)
        axes.set_yticks([k + 0.5 for k in range(len(chart.rows))], chart.rows)
        axes.grid(axis="x", color="#e6e6e6")
        axes.set_axisbelow(True)
    else:
        axes.set_ylim(chart.bottom, chart.top)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=chart.kind == "level"))
    axes.tick_params(labelbottom=True)
    axes.set_title(chart.title, loc="left", pad=8 + 12 * -(-len(chart.series) // 8), size=10)
    if chart.series:
        axes.legend(loc=(0, 1.01), ncols=8, frameon=False, borderpad=0, fontsize=8)


def _steps(axes: Axes, steps: Steps) -> None:
    dates, values, _ = steps.points()
    heights = [float("nan") if x is None else x for x in values]
    if steps.style == "area":
        axes.fill_between(dates, heights, step="post", color=steps.colour, lw=0, label=steps.name)
    else:
        dashes = "--" if steps.style == "dashed" else "-"
        axes.step(dates, heights, dashes, where="post", color=steps.colour, lw=1, label=steps.name)


def _boxes(axes: Axes, series: Boxes, has_labels: bool) -> None:
    """A bar shows its task's name, or only its index, as room allows."""
    boxes = series.boxes
    if series.style in ("marks", "diamonds"):
        points = [box.start for box in boxes], [box.row + 0.5 for box in boxes]
        shape = "|" if series.style == "marks" else "D"
        size = 11 if series.style == "marks" else 4
        axes.plot(
            *points, shape, color=series.colour, ms=size, mew=2, label=series.name, clip_on=False
        )
        return
    low, high = (0.68, 0.92) if series.style == "strips" else (0.1, 0.9)
    corners = [
        [
            (x.start, x.row + low),
            (x.end, x.row + low),
            (x.end, x.row + high),
            (x.start, x.row + high),
        ]
        for x in boxes
    ]
    edge = 0.5 if len(boxes) <= 200 and series.style == "bars" else 0
    colours = {"facecolors": series.colour, "edgecolors": INK, "linewidths": edge}
    axes.add_collection(PolyCollection(corners, label=series.name, **colours))  # type: ignore[arg-type]
    first, last = axes.get_xlim()
    for row, start, end, label, _ in boxes if has_labels else []:
        index = label.rpartition("[")[2].removesuffix("]")
        fitting = [
            x for x in (label, index) if len(x) + 0.5 <= CHARACTERS * (end - start) / (last - first)
        ]
        if label and fitting:
            axes.text((start + end) / 2, row + 0.5, fitting[0], ha="center", va="center", size=7.5)


def _tables(tables: list[Table]) -> Figure:
    heights = [ROW_HEIGHT * (len(table.rows[:MOST_LINES]) + 1) for table in tables]
    figure = new_figure(sum(heights) + 0.4 * len(heights) + 0.6)
    grid = figure.subplots(len(heights), squeeze=False, height_ratios=heights)
    for axes, table in zip(grid[:, 0], tables, strict=True):
        rows: list[Sequence[object]] = [table.head, *table.rows[:MOST_LINES]]
        cells = [[cell_text(x) for x in row[:MOST_COLUMNS]] for row in rows]
        known = grid_colours(table)
        colours = [
            [known.get(x, "white") if k and j else "#f2f2f2" for j, x in enumerate(row)]
            for k, row in enumerate(cells)
        ]
        is_cut = len(table.rows) > MOST_LINES or len(table.head) > MOST_COLUMNS
        axes.set_title(table.title + " (its first rows and columns)" * is_cut, loc="left")
        axes.set_axis_off()
        axes.table(cells, colours, "center", bbox=(0, 0, 1, 1))
    return figure
