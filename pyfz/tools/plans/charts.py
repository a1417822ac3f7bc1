"""What is drawn of a plan, for the page and the picture alike. All charts share one time axis."""

import heapq
import itertools
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pyfz.tools.plans.dates import Calendar
from pyfz.tools.plans.plan import Amount, Resource, Schedule, Stock, Task

MOST_LOADS = 24  # resources that get a chart
MOST_MACHINES = 200
FAR_OFF = 3
"""A capacity more than so many times the highest load or limit is not drawn."""

# Red is kept for a load above a limit, and orange for lateness.
OVERLOAD, LATE, LOAD, MONEY, INK = "#d6322b", "#f59e1b", "#a9c4de", "#7d6bb0", "#222222"
SETUP, DAY_OFF, PLAIN = "#555555", "#e9e9e9", "#d9d9d9"
FAMILIES = (
    *("#a9c4de", "#b3dba0", "#cdb9e0", "#ece6a0", "#8fd3cc", "#c9b8a3"),
    *("#7fa6e8", "#6fbf8e", "#e9c7e6", "#b9bd6f", "#d5ecf5", "#a391d6"),
)


class Box(NamedTuple):
    row: int
    start: int
    end: int
    label: str = ""
    about: Sequence[str] = ()


class Boxes(NamedTuple):
    """`name` stands in the legend. A mark has no length."""

    name: str
    colour: str
    boxes: list[Box]
    style: Literal["bars", "strips", "marks", "diamonds"] = "bars"


class Steps(NamedTuple):
    """Each value holds from its date on."""

    name: str
    colour: str
    dates: list[int]
    values: Sequence[Amount | None]
    style: Literal["area", "line", "dashed"]
    about: Sequence[Sequence[str]] = ()

    def points(self) -> tuple[list[int], list[Amount | None], list[Sequence[str]]]:
        """For a line through them: a step that comes before a gap gets a point at its end."""
        dates: list[int] = []
        places: list[int] = []
        for k, date in enumerate(self.dates):
            own = [k - 1, k] if k and self.values[k] is None else [k]
            dates += [date] * len(own)
            places += own
        return (
            dates,
            [self.values[k] for k in places],
            [self.about[k] for k in places if self.about],
        )


class Chart(NamedTuple):
    title: str
    kind: Literal["rows", "level", "money"]
    series: list[Boxes | Steps]
    top: float
    """In a chart of rows, it is their number."""
    bottom: float = 0
    rows: Sequence[str] = ()
    """Their names, unless tasks share them."""


class Charts:
    """With more than `most_rows` tasks, several share a row. `notes` say what is not drawn."""

    def __init__(self, plan: Schedule, calendar: Calendar, most_rows: int) -> None:
        self.plan, self.date = plan, calendar.text
        self.tasks = {task.name: task for task in plan.tasks if task.start is not None}
        self.uses = plan.uses()
        self.first, self.last = self._span()
        self.all: list[Chart] = []
        self.notes: list[str] = []
        machines = [each for each in plan.resources if each.is_machine()]
        others = [each for each in plan.resources if not each.is_machine()]
        self.families = self._families()
        if machines:
            self._machines(machines[:MOST_MACHINES])
        on_machines = {bar.task for each in machines[:MOST_MACHINES] for bar in each.bars}
        is_dated = any(x.due is not None or x.deadline is not None for x in self.tasks.values())
        if self.tasks.keys() - on_machines or (is_dated and len(self.tasks) <= most_rows):
            self._tasks(most_rows)
        for resource in others[:MOST_LOADS]:
            self._load(resource)
        for stock in plan.stocks[:MOST_LOADS]:
            self._stock(stock)
        counts = (machines, MOST_MACHINES), (others, MOST_LOADS), (plan.stocks, MOST_LOADS)
        if hidden := sum(len(own[most:]) for own, most in counts):
            self.notes.append(f"{hidden} more resources or stocks have no chart.")
        for note in dict.fromkeys(task.note for task in plan.tasks if task.note):
            names = [task.name for task in plan.tasks if task.note == note]
            listed = ", ".join(names[:5]) + ", ..." * (len(names) > 5)
            self.notes.append(f"{len(names)} {note}: {listed}")

    def _span(self) -> tuple[int, int]:
        """That of the tasks, with the periods and due dates that are not far beyond."""
        plan = self.plan
        dates = [x for task in self.tasks.values() for x in (task.start, task.end) if x is not None]
        dates += [date for stock in plan.stocks for date, _ in stock.changes]
        first, last = min(dates, default=0), max(dates, default=0)
        more = [0, *(x for task in self.tasks.values() for x in (task.due, task.deadline) if x)]
        more += [x for each in plan.resources for period in each.periods for x in period[:2]]
        near = [x for x in more if 2 * first - last <= x <= 2 * last - first]
        return min([first, *near]), max(first + 1, last, *near)

    def _families(self) -> dict[str, str]:
        """What each task's colour stands for: its job or kind, or else what it uses."""
        titles = {k: x.title for k, x in enumerate(self.plan.resources) if not x.is_machine()}
        by_use = {x: " + ".join(titles[k] for k in self.uses[x] if k in titles) for x in self.tasks}
        by_family = {name: task.family for name, task in self.tasks.items()}
        for found, words, most in ((by_family, "", len(FAMILIES)), (by_use, "uses ", 6)):
            if 1 < len(set(found.values())) <= most:
                return {x: words + (y or "nothing") for x, y in found.items()}
        return dict.fromkeys(self.tasks, "task")

    def _about(self, task: Task) -> list[str]:
        lines = [task.name, f"from {self.date(task.start or 0)} until {self.date(task.end or 0)}"]
        if task.due is not None:
            late = f", late by {task.lateness()}" * bool(task.lateness())
            lines.append(f"due {self.date(task.due)}{late}")
        if task.deadline is not None:
            lines.append(f"deadline {self.date(task.deadline)}")
        for k, use in self.uses[task.name].items():
            resource = self.plan.resources[k]
            lines.append(
                f"on {resource.title}" if resource.is_machine() else f"{resource.title}: uses {use}"
            )
        details = {**task.decisions, **self.plan.contributions(task)}
        return lines + [f"{name}: {value}" for name, value in details.items()]

    def _gantt(self, placed: list[tuple[int, str, int, int]]) -> list[Boxes | Steps]:
        """Each item is a row, a task's name, and its start and end there."""
        names = sorted(set(self.families.values()), key=lambda name: (len(name), name))
        groups: dict[str, list[Box]] = {name: [] for name in names}
        late, instants = list[Box](), list[Box]()
        for row, name, start, end in placed:
            task = self.tasks[name]
            box = Box(row, start, end, name, self._about(task))
            (groups[self.families[name]] if start < end else instants).append(box)
            if task.due is not None and task.due < end:
                late.append(Box(row, max(start, task.due), end))
        colours = {x: PLAIN if x.endswith("nothing") else FAMILIES[k] for k, x in enumerate(names)}
        return [
            *(Boxes(name, colours[name], boxes) for name, boxes in groups.items()),
            Boxes("task without a duration", SETUP, instants, "diamonds"),
            Boxes("late", LATE, late, "strips"),
        ]

    def _machines(self, machines: list[Resource]) -> None:
        bars = [(row, bar) for row, machine in enumerate(machines) for bar in machine.bars]
        series = self._gantt([(row, bar.task, bar.start, bar.end) for row, bar in bars])
        setups = [
            Box(row, bar.start - bar.setup, bar.start, "", [f"setup of {bar.setup} for {bar.task}"])
            for row, bar in bars
            if bar.setup
        ]
        series.append(Boxes("setup", SETUP, setups))
        names = [machine.title for machine in machines]
        self._add(Chart("On each machine or person", "rows", series, len(names), 0, names))

    def _tasks(self, most_rows: int) -> None:
        tasks, names = list(self.tasks.values()), self._row_names()
        numbers = {name: k for k, name in enumerate(dict.fromkeys(names))}
        is_roomy = len(numbers) <= most_rows
        rows = [numbers[name] for name in names] if is_roomy else _shared_rows(tasks)
        placed = list(zip(rows, tasks, strict=True))
        series = self._gantt([(row, x.name, x.start or 0, x.end or 0) for row, x in placed])
        for name, colour in (("due", LATE), ("deadline", INK)) if is_roomy else ():
            dates = [(row, getattr(task, name), task) for row, task in placed]
            marks = [
                Box(row, date, date, "", [task.name, f"{name} {self.date(date)}"])
                for row, date, task in dates
                if date is not None and self.first <= date <= self.last
            ]
            series.append(Boxes(name.replace("due", "due date"), colour, marks, "marks"))
        title = "Tasks" if is_roomy else f"{len(tasks)} tasks, which share rows"
        self._add(Chart(title, "rows", series, max(rows) + 1, 0, list(numbers) * is_roomy))

    def _row_names(self) -> list[str]:
        """Tasks with one index are taken for phases, unless two of them overlap."""
        ends: dict[str, int] = {}
        for task in self.tasks.values():
            if not task.row or ends.get(task.row, task.start or 0) > (task.start or 0):
                return list(self.tasks)
            ends[task.row] = task.end or 0
        return [task.row for task in self.tasks.values()]

    def _load(self, resource: Resource) -> None:
        """A limit that is 0 throughout only says that all use is paid for, so it is no real one.

        Nor is that of a period whose overload is free, while others' is not.
        """
        dates, loads = resource.profile()
        periods = [None if k is None else resource.periods[k] for k in resource.periods_at(dates)]
        is_limited = any(each.limit for each in resource.periods)
        has_prices = any(each.price for each in resource.periods)
        limits = [
            x.limit if x and is_limited and (x.price or not has_prices) else None for x in periods
        ]
        within = [
            load if x is None else min(load, x) for load, x in zip(loads, limits, strict=True)
        ]
        about = [
            [f"from {self.date(date)}", f"load {load}" + ("" if x is None else f", limit {x}")]
            for date, load, x in zip(dates, loads, limits, strict=True)
        ]
        top = max([1, *loads, *filter(None, limits)])
        series: list[Boxes | Steps] = [
            Steps("above the limit", OVERLOAD, dates, loads * (within != loads), "area"),
            Steps("load", LOAD, dates, within, "area", about),
            Steps("limit" if resource.is_soft else "capacity", INK, dates, limits, "line"),
        ]
        if (capacity := resource.capacity) is not None and capacity <= FAR_OFF * top:
            name = "capacity" if resource.is_soft or not resource.periods else "greatest capacity"
            series.append(Steps(name, INK, [self.first], [capacity], "dashed"))
            top = max(top, capacity)
        elif capacity is not None:
            self.notes.append(
                f"{resource.title}: the load may never pass {capacity}, which is off the chart"
            )
        title = ": ".join(filter(None, (resource.title, resource.summary)))
        self._add(Chart(title, "level", series, 1.1 * top))
        self._money(resource, dates)

    def _money(self, resource: Resource, dates: list[int]) -> None:
        periods = [None if k is None else resource.periods[k] for k in resource.periods_at(dates)]
        if len(resource.periods) < 2 or not resource.is_soft:
            return
        about = [
            [
                f"from {self.date(x.start)} until {self.date(x.end)}",
                f"price {x.price}, cost {x.cost}",
            ]
            if x
            else []
            for x in periods
        ]
        if len({each.price for each in resource.periods}) > 1:
            prices = [x.price if x else None for x in periods]
            series = Steps("price of one unit", MONEY, dates, prices, "line", about)
            self._add(Chart(f"{resource.title}: prices", "money", [series], 1.15 * _top(prices)))
        if any(costs := [x.cost if x else 0 for x in periods]):
            series = Steps("cost of the period", MONEY, dates, costs, "area", about)
            title = f"{resource.title}: cost of each period"
            self._add(Chart(title, "money", [series], 1.15 * _top(costs)))

    def _stock(self, stock: Stock) -> None:
        dates, levels = map(list, zip((self.first, stock.first), *stock.changes, strict=True))
        about = [[f"from {self.date(x)}", f"level {y}"] for x, y in zip(dates, levels, strict=True)]
        series: list[Boxes | Steps] = [Steps("level", FAMILIES[1], dates, levels, "area", about)]
        reach = 4 * max(1, *map(abs, levels))
        for name, limit in (("lowest allowed", stock.low), ("highest allowed", stock.high)):
            if limit is not None and abs(limit) > reach:
                self.notes.append(f"{stock.title}: {name} {limit}, beyond the chart")
            elif limit:
                series.append(Steps(name, INK, [self.first], [limit], "dashed"))
                levels = [*levels, limit]
        title = stock.title if stock.title.startswith("stock") else f"stock: {stock.title}"
        self._add(Chart(title, "level", series, 1.1 * max(1, *levels), 1.1 * min(0, *levels)))

    def _add(self, chart: Chart) -> None:
        """Its days off come first, so that they lie behind. An empty series has no legend."""
        days = [x for x in self.plan.days_off if x[1] > self.first and x[0] < self.last]
        dates, heights = list(itertools.chain(*days)), [chart.top, 0] * len(days)
        series = [Steps("days off", DAY_OFF, dates, heights, "area"), *chart.series]
        kept = [
            self._clipped(each) if isinstance(each, Steps) else each
            for each in series
            if (each.boxes if isinstance(each, Boxes) else set(each.values) - {None})
        ]
        self.all.append(chart._replace(series=kept))

    def _clipped(self, steps: Steps) -> Steps:
        """Within the span of the charts, and with a last point at its end."""
        first = max((k for k, date in enumerate(steps.dates) if date <= self.first), default=0)
        kept = [k for k in range(first, len(steps.dates)) if steps.dates[k] < self.last] or [first]
        return steps._replace(
            dates=[*(max(self.first, steps.dates[k]) for k in kept), self.last],
            values=[steps.values[k] for k in kept + kept[-1:]],
            about=[steps.about[k] for k in kept + kept[-1:]] if steps.about else (),
        )


def _top(values: Sequence[Amount | None]) -> float:
    return max(filter(None, values), default=1)


def _shared_rows(tasks: list[Task]) -> list[int]:
    """As few as will hold them. The tasks must be in order of start."""
    rows: list[int] = []
    free_from: list[tuple[int, int]] = []
    for task in tasks:
        is_free = free_from and free_from[0][0] <= (task.start or 0)
        rows.append(heapq.heappop(free_from)[1] if is_free else len(free_from))
        heapq.heappush(free_from, (task.end or 0, rows[-1]))
    return rows
