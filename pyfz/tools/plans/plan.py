"""A plan as plain data."""

import itertools
import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

Amount = int | float


class Task(NamedTuple):
    name: str
    start: int | None
    """None if it is absent, and so is `end`."""
    end: int | None
    family: str = ""
    """What its colour stands for, such as its job."""
    row: str = ""
    """Its index, such as `Job 7`. The phases of one task share it."""
    due: int | None = None
    """Ending later than this has a price."""
    deadline: int | None = None
    """It cannot end later than this."""
    costs: Mapping[str, Amount] = {}
    """What it makes the objective worse by, for each of the objective's terms."""
    decisions: Mapping[str, object] = {}
    """The others that the model makes for each task, such as its mode."""
    note: str = ""

    def lateness(self) -> int:
        return 0 if self.due is None or self.end is None else max(0, self.end - self.due)

    def cost(self) -> Amount:
        return total(self.costs.values())


class Bar(NamedTuple):
    """A task on one resource."""

    task: str
    start: int
    end: int
    use: int
    setup: int = 0
    """The time that the machine needs between the task before and this one."""


class Period(NamedTuple):
    start: int
    end: int
    limit: int
    overload: int = 0
    """As the constraint measures it."""
    cost: Amount = 0
    price: Amount = 0
    """Of one unit of overload."""


class Resource(NamedTuple):
    title: str
    heading: str
    """Of its column in a CSV file. Programs look for it, so it is not reworded for people."""
    bars: list[Bar]
    """In order of date. Those that take nothing of it are left out."""
    capacity: int | None
    """None if nothing but the periods' limits hold."""
    periods: Sequence[Period] = ()
    """In order of date. There may be gaps between them."""
    is_soft: bool = False
    """Whether the load may pass the periods' limits."""
    spells: Sequence[Period] = ()
    """The periods that add to the objective or, if there is only one, its times of overload."""
    summary: str = ""
    """Its cost, or where its capacity comes from, in words."""

    def is_machine(self) -> bool:
        return self.capacity == 1 and not self.periods

    def profile(self) -> tuple[list[int], list[int]]:
        """The dates where the load or the limit changes, and the load from each date on."""
        changes: Counter[int] = Counter()
        for bar in self.bars:
            changes[bar.start] += bar.use
            changes[bar.end] -= bar.use
        dates = sorted({*changes, *(date for period in self.periods for date in period[:2])})
        return dates, list(itertools.accumulate(changes[date] for date in dates))

    def periods_at(self, dates: Iterable[int]) -> list[int | None]:
        """The number of the period that has each date."""
        starts = [each.start for each in self.periods]
        found = [(bisect_right(starts, date) - 1, date) for date in dates]
        return [k if k >= 0 and date < self.periods[k].end else None for k, date in found]


class Stock(NamedTuple):
    title: str
    first: int
    """Its level before any change."""
    changes: list[tuple[int, int]]
    """Each date at which the level changes, and the level from then on."""
    low: int | None
    high: int | None


class Cost(NamedTuple):
    """One term of the objective."""

    name: str
    value: Amount
    formula: str = ""
    parts: Sequence[tuple[str, Amount]] = ()
    """What each task, person or period adds to it, if it is a sum over those."""


class Table(NamedTuple):
    title: str
    head: list[str]
    rows: list[list[object]]
    """Each begins with its label."""
    is_decided: bool = True
    """Otherwise its values only follow from the decisions."""
    is_grid: bool = False
    """Whether all its columns hold the same kind of value."""


class Schedule(NamedTuple):
    """All that is known of a run's best solution."""

    title: str
    outcome: str
    """The objective and what is proved of it, in words."""
    status: str
    objective: Amount | None = None
    bound: Amount | None = None
    goals: Sequence[Amount] = ()
    maximises: bool = False
    costs: Sequence[Cost] = ()
    """They add up to the objective."""
    tasks: Sequence[Task] = ()
    """By start, the absent ones last."""
    resources: Sequence[Resource] = ()
    stocks: Sequence[Stock] = ()
    days_off: Sequence[tuple[int, int]] = ()
    """Each a first date, and the date after the last."""
    tables: Sequence[Table] = ()
    values: Mapping[str, object] = {}
    """Each of the model's variables, by name."""

    def contributions(self, task: Task) -> dict[str, Amount]:
        """What it adds to each term. That is its cost, unless the objective is maximised."""
        return {name: -x if self.maximises else x for name, x in task.costs.items()}

    def uses(self) -> dict[str, dict[int, int]]:
        """For each task, how much it takes of each resource, by the resource's number."""
        found: dict[str, dict[int, int]] = {task.name: {} for task in self.tasks}
        for k, resource in enumerate(self.resources):
            for bar in resource.bars:
                found[bar.task][k] = found[bar.task].get(k, 0) + bar.use
        return found


def amount(money: Fraction) -> Amount:
    """A float is cut to the 15 digits that are sure, so that 0.1 + 0.2 shows as 0.3."""
    return int(money) if money.denominator == 1 else float(f"{float(money):.15g}")


def total(amounts: Iterable[Amount]) -> Amount:
    numbers = list(amounts)
    return (
        sum(numbers)
        if all(isinstance(x, int) for x in numbers)
        else amount(Fraction(math.fsum(numbers)))
    )
