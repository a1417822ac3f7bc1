"""A plan as plain data."""

import heapq
import itertools
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pyfz.tools.plans.dates import Calendar

MOST_NAMED = 5  # absent tasks, in one note
FAR_OFF = 1.5
"""A capacity more than so many times the highest load or limit is not drawn."""


class Bar(NamedTuple):
    """A task as it was scheduled. `family` is what its colour stands for, such as its job."""

    name: str
    family: str
    start: int
    end: int
    use: int


class Period(NamedTuple):
    start: int
    end: int
    limit: int
    overload: int
    """As the constraint measures it."""
    cost: int | float
    """The same at its price, where one is known."""


class Resource(NamedTuple):
    name: str
    bars: list[Bar]
    """Those that take nothing of it too."""
    capacity: int | None
    """None if nothing but a soft limit holds."""
    periods: list[Period]
    """Empty unless the resource is soft."""
    cost: str
    """The total cost and how it is measured, in words."""
    absent: Sequence[str] = ()

    def is_machine(self) -> bool:
        return self.capacity == 1 and not self.periods

    def loading(self) -> list[Bar]:
        return [bar for bar in self.bars if bar.use and bar.start < bar.end]

    def profile(self) -> tuple[list[int], list[int]]:
        """The dates where the load or the limit changes, and the load from each date on."""
        changes: Counter[int] = Counter()
        for bar in self.loading():
            changes[bar.start] += bar.use
            changes[bar.end] -= bar.use
        dates = sorted({*changes, *(date for period in self.periods for date in period[:2])})
        return dates, list(itertools.accumulate(changes[date] for date in dates))

    def limits_at(self, dates: list[int]) -> list[int]:
        """The dates must increase."""
        limits, k = [], 0
        for date in dates:
            while k + 1 < len(self.periods) and self.periods[k + 1].start <= date:
                k += 1
            limits.append(self.periods[k].limit)
        return limits

    def top(self) -> int:
        """How high its chart must reach."""
        top = max(1, *self.profile()[1], *(period.limit for period in self.periods), 1)
        return max(top, self.capacity or 0) if (self.capacity or 0) <= FAR_OFF * top else top

    def notes(self) -> list[str]:
        """What its chart does not show."""
        notes = []
        if (self.capacity or 0) > self.top():
            notes.append(f"capacity {self.capacity}, above the chart")
        if self.absent:
            names = [*self.absent[:MOST_NAMED], *(["..."] if len(self.absent) > MOST_NAMED else [])]
            notes.append(f"{len(self.absent)} absent: {', '.join(names)}")
        return notes


class Task(NamedTuple):
    """A task on all its resources. An absent one has no dates."""

    name: str
    start: int | None
    end: int | None
    uses: dict[str, int]


class Plan(NamedTuple):
    title: str
    outcome: str
    resources: list[Resource]
    calendar: Calendar

    def tasks(self) -> list[Task]:
        """By start, the absent ones last. Bars with one name and one start are one task."""
        found: dict[tuple[str, int], Task] = {}
        for resource in self.resources:
            for name, _, start, end, use in resource.bars:
                known = found.get((name, start), Task(name, start, end, {}))
                if use and start < end:
                    known.uses[resource.name] = known.uses.get(resource.name, 0) + use
                found[name, start] = known._replace(end=max(end, known.end or end))
        present = {name for name, _ in found}
        absent = [x for each in self.resources for x in each.absent if x not in present]
        ordered = sorted(found.values(), key=lambda task: (task.start, task.end))
        return ordered + [Task(name, None, None, {}) for name in dict.fromkeys(absent)]


def rows_of(bars: list[Bar], most: int) -> list[list[Bar]]:
    """A row for each task or, for more than `most`, as few rows as will hold them."""
    bars = sorted(bars, key=lambda bar: (bar.start, bar.end))
    if len(bars) <= most:
        return [[bar] for bar in bars]
    rows: list[list[Bar]] = []
    free_from: list[tuple[int, int]] = []
    for bar in bars:
        if free_from and free_from[0][0] <= bar.start:
            k = heapq.heappop(free_from)[1]
        else:
            k = len(rows)
            rows.append([])
        rows[k].append(bar)
        heapq.heappush(free_from, (bar.end, k))
    return rows


def amount(money: Fraction) -> int | float:
    return int(money) if money.denominator == 1 else float(money)


def total_cost(periods: list[Period]) -> int | float:
    """As the decimals add up, and not their floats."""
    return amount(sum((Fraction(str(each.cost)) for each in periods), Fraction(0)))
