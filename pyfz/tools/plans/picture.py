"""The plan as a picture: a Gantt chart and a load profile for each resource."""

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pyfz.core.errors import warn
from pyfz.tools.pictures import WIDTH, new_figure, save
from pyfz.tools.plans.plan import Bar, Plan, Resource, rows_of

MAX_ROWS = 30
"""With more tasks than this, several share a row of the Gantt chart."""
MAX_CHARTS = 24
MAX_MACHINES = 200

ROW_HEIGHT = 0.24
PROFILE_HEIGHT = 1.9
CHARACTERS = 14 * WIDTH
"""About how many small letters fit along the time axis."""

LOAD, OVERLOAD, INK, FAINT = "#a9c4de", "#d6453d", "#222222", "#888888"
PALETTE = [colormaps["tab20"](k) for k in (1, 3, 5, 9, 11, 13, 17, 19, 15, 7)]


def write_picture(plan: Plan, path: str) -> None:
    figure = draw(plan.resources, f"{plan.title}: {plan.outcome}")
    if plan.calendar.origin:
        for axes in figure.axes:
            axes.xaxis.set_major_formatter(
                lambda time, _: plan.calendar.text(time).replace(" ", "\n")
            )
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 3.5, 7, 10]))
            axes.set_xlabel("")
    save(figure, path)


def draw(resources: list[Resource], title: str) -> Figure:
    """Machines share one chart, with a row each, which is their profile too."""
    machines = [resource for resource in resources if resource.is_machine()][:MAX_MACHINES]
    others = [resource for resource in resources if not resource.is_machine()][:MAX_CHARTS]
    if len(machines) + len(others) < len(resources):
        warn(f"only {len(machines) + len(others)} of the {len(resources)} resources are drawn")
    rows = [rows_of(resource.loading(), MAX_ROWS) for resource in others]
    heights = [1.5 * ROW_HEIGHT * (len(machines) + 1)] if machines else []
    for each in rows:
        heights += [ROW_HEIGHT * (min(len(each), MAX_ROWS) + 1), PROFILE_HEIGHT]
    figure = new_figure(sum(heights) + 0.3 * len(heights) + 0.5)
    figure.suptitle(title, fontweight="bold")
    grid = figure.subplots(len(heights), squeeze=False, sharex=True, height_ratios=heights)
    charts: list[Axes] = list(grid[:, 0])
    dates = [date for resource in resources for date in resource.profile()[0]] or [0, 1]
    charts[-1].set(xlim=(min(dates), max(dates)), xlabel="time")
    charts[-1].xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    families = dict.fromkeys(bar.family for resource in resources for bar in resource.bars)
    colours = {family: k % len(PALETTE) for k, family in enumerate(families)}
    if machines:
        names = [machine.name for machine in machines]
        shown = {bar.name for resource in resources for bar in resource.bars}
        absent = dict.fromkeys(x for each in machines for x in each.absent if x not in shown)
        charts[0].set_title(
            "; ".join(machines[0]._replace(absent=list(absent)).notes()), loc="left"
        )
        _gantt(charts.pop(0), [machine.loading() for machine in machines], names, colours)
    for resource, each, above, below in zip(others, rows, charts[::2], charts[1::2], strict=True):
        names = [f"{row[0].name} (uses {row[0].use})" for row in each]
        _gantt(above, each, names if len(resource.loading()) <= MAX_ROWS else [], colours)
        title = ": ".join(filter(None, (resource.name, resource.cost)))
        above.set_title("\n".join(filter(None, (title, "; ".join(resource.notes())))), loc="left")
        _profile(below, resource)
    return figure


def _fits(axes: Axes, text: str, length: int) -> bool:
    low, high = axes.get_xlim()
    return len(text) + 0.5 <= CHARACTERS * length / (high - low)


def _gantt(
    axes: Axes,
    rows: list[list[Bar]],
    names: list[str],
    colours: dict[str, int],
) -> None:
    """A bar shows its task's name, or only its index, as room allows."""
    placed = [(y, bar) for y, row in enumerate(rows) for bar in row]
    boxes = [
        [(bar.start, y - 0.4), (bar.end, y - 0.4), (bar.end, y + 0.4), (bar.start, y + 0.4)]
        for y, bar in placed
    ]
    faces = [PALETTE[colours[bar.family]] for _, bar in placed]
    edge = 0.5 if len(placed) <= 200 else 0
    axes.add_collection(
        PolyCollection(boxes, facecolors=faces, edgecolors=INK, linewidths=edge, clip_on=False)
    )
    cramped = not all(_fits(axes, bar.name, bar.end - bar.start) for _, bar in placed)
    if names or len(rows) <= MAX_ROWS:
        for y, bar in placed:
            index = bar.name.rpartition("[")[2].removesuffix("]")
            text = index if cramped else bar.name
            if _fits(axes, text, bar.end - bar.start):
                axes.text((bar.start + bar.end) / 2, y, text, ha="center", va="center", size=7.5)
    axes.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylabel(f"{len(placed)} tasks" if placed and not names else "")
    axes.grid(axis="x", color="#e6e6e6")
    axes.set_axisbelow(True)


def _profile(axes: Axes, resource: Resource) -> None:
    dates, loads = resource.profile()
    axes.fill_between(dates, loads, step="post", color=LOAD, linewidth=0, label="load")
    if resource.periods:
        _overloads(axes, resource)
    top = resource.top()
    if resource.capacity is not None and resource.capacity <= top:
        axes.axhline(resource.capacity, color=INK, linestyle="--", linewidth=1, label="capacity")
    axes.set(ylim=(0, 1.18 * top), ylabel="load")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.tick_params(labelbottom=True)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, frameon=False, borderpad=0)


def _overloads(axes: Axes, resource: Resource) -> None:
    """The limits, the load above them and each period's cost, as a dot if numbers won't fit."""
    periods, (dates, loads) = resource.periods, resource.profile()
    limits = resource.limits_at(dates)
    tops = list(map(max, loads, limits))
    axes.fill_between(
        dates, limits, tops, step="post", color=OVERLOAD, linewidth=0, label="overload"
    )
    roomy = all(_fits(axes, f" {period.cost} ", period.end - period.start) for period in periods)
    axes.step(
        dates, limits, where="post", color=INK, linewidth=1.2 if roomy else 0.3, label="limit"
    )
    if not roomy:
        costly = [period for period in periods if period.cost]
        middles = [(period.start + period.end) / 2 for period in costly]
        costs = [period.cost for period in costly]
        right = axes.twinx()
        right.plot(middles, costs, ".", color=INK, markersize=3)
        right.set(ylim=(0, 1.1 * max(costs, default=1)), ylabel="cost of each period (dots)")
        right.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        return
    if len(periods) == 1:
        return  # the title has its cost
    above = axes.get_xaxis_transform()
    axes.text(0, 1.02, "cost of each period", transform=axes.transAxes, color=OVERLOAD, size=8)
    for start, end, *_, cost in periods:
        colour = OVERLOAD if cost else FAINT
        axes.axvline(start, color=FAINT, linewidth=0.6, linestyle=":")
        axes.text(
            (start + end) / 2, 0.93, str(cost), transform=above, ha="center", color=colour, size=7.5
        )
