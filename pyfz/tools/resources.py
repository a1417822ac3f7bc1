"""A solution seen as resources and their tasks, found from the model's constraints."""

import itertools
import re
from collections import Counter, defaultdict
from typing import Any, NamedTuple

from pyfz.flatzinc.model import Variable
from pyfz.flatzinc.run import Run
from pyfz.flatzinc.syntax import Constraint
from pyfz.tools.names import Named, named_variables
from pyfz.tools.places import annotation

_ARGUMENTS = {
    "cumulative": "start duration use capacity",
    "cumulative_opt": "start duration use present capacity",
    "disjunctive": "start duration",
    "disjunctive_strict": "start duration",
    "disjunctive_opt": "start duration present strict",
    "soft_cumulative": "start duration use present capacity "
    "boundary limit cost total measure aggregate",
    "soft_cumulative_area": "start duration use present limit total",
}
"""By the predicate's name after `fzn_` or `pyfz_`."""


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
    cost: int


class Resource(NamedTuple):
    name: str
    bars: list[Bar]
    capacity: int | None
    """None if nothing but a soft limit holds."""
    periods: list[Period]
    """Empty unless the resource is soft."""
    cost: str
    """The total cost and how it is measured, in words."""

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


class Namer:
    """Names tasks after the variables that are their starts."""

    def __init__(self, everything: list[Named]) -> None:
        self.everything = everything
        self.homes: dict[object, Named] = {}
        for named in everything:
            for item in named.items:
                if isinstance(item, Variable):
                    self.homes.setdefault(item, named)
        self.places: dict[tuple[str, object], list[int]] = defaultdict(list)
        for named in everything:
            for k, item in enumerate(named.items):
                self.places[named.name, item].append(k)

    def find(self, starts: list[object]) -> list[tuple[Named, int] | None]:
        """Where each start stands. A constant is sought beside the others, and never guessed."""
        for named in self.everything:
            if named.items == starts:
                return [(named, k) for k in range(len(starts))]
        homes = [self.homes[start] for start in starts if start in self.homes]
        counts, seen = Counter(starts), Counter[object]()
        found: list[tuple[Named, int] | None] = []
        for start in starts:
            home = self.homes.get(start, homes[0] if homes else None)
            places = self.places[home.name, start] if home else []
            found.append(
                (home, places[seen[start]]) if home and len(places) == counts[start] else None
            )
            seen[start] += 1
        return found

    def names(self, starts: list[object]) -> list[tuple[str, str]]:
        """Each task's name and family. An enum's member needs no array's name before it."""
        found = self.find(starts)
        one_array = len({place[0].name for place in found if place}) == 1
        names = []
        for number, place in enumerate(found, 1):
            if place is None:
                names.append((f"task {number}", f"task {number}"))
                continue
            name, index = place[0].name, place[0].indices[place[1]]
            label = f"{name}[{index}]" if index else name
            short = one_array and re.search(r"[^\d,-]", index)
            names.append((index if short else label, label.partition(",")[0]))
        return names


def find_resources(run: Run) -> list[Resource]:
    """The resources in the run's best solution."""
    namer = Namer(named_variables(run.problem.model))
    found = []
    for constraint in run.problem.model.constraints:
        path = annotation(constraint, "mzn_path")
        words = _ARGUMENTS.get(re.sub("^(fzn|pyfz)_", "", constraint.name))
        # MiniZinc turns a resource whose tasks all last one unit into all_different.
        if "all_different" in constraint.name and re.search(r"(cumulative|disjunctive)\w*;", path):
            words = "start"
        if words is not None:
            given = dict(zip(words.split(), constraint.arguments, strict=True))
            found.append(_resource(run, namer, _title(constraint, path), given))
    counts, seen = Counter(resource.name for resource in found), Counter[str]()
    for k, resource in enumerate(found):
        if counts[resource.name] > 1:
            seen[resource.name] += 1
            found[k] = resource._replace(name=f"{resource.name} {seen[resource.name]}")
    return found


def _title(constraint: Constraint, path: str) -> str:
    """The constraint's own name, or else its kind and the values of the loops around it."""
    called = re.search(r"soft_cumulative|cumulative|disjunctive", constraint.name)
    kind = called[0] if called else "disjunctive"
    loops = ", ".join(f"{x} = {value}" for x, value in re.findall(r"\|(\w+)=([^;|]+);", path))
    return annotation(constraint, "mzn_expression_name") or (f"{kind}, {loops}" if loops else kind)


def _resource(run: Run, namer: Namer, title: str, given: dict[str, Any]) -> Resource:
    def value(item: object) -> int:
        if isinstance(item, int):
            return int(item)
        return int(run.progress.best[run.problem.variable(item).index])

    ones = [1] * len(given["start"])
    columns = [
        map(value, given.get(word, ones)) for word in ("start", "duration", "use", "present")
    ]
    bars = [
        Bar(name, family, start, start + duration, use)
        for (name, family), start, duration, use, present in zip(
            namer.names(given["start"]), *columns, strict=True
        )
        if present and duration and use
    ]
    if "total" not in given:
        return Resource(title, bars, value(given.get("capacity", 1)), [], "")
    total = value(given["total"])
    if "boundary" not in given:
        span = min((x.start for x in bars), default=0), max((x.end for x in bars), default=1)
        whole = Period(*span, given["limit"], total)
        return Resource(title, bars, None, [whole], f"overload area {total}")
    periods = [
        Period(start, end, limit, value(cost))
        for (start, end), limit, cost in zip(
            itertools.pairwise(given["boundary"]), given["limit"], given["cost"], strict=True
        )
    ]
    how = "the sum" if given["aggregate"].value == "sum" else "the largest"
    what = "overload areas" if given["measure"].value == "sum" else "peak overloads"
    words = f"cost {total}, {how} of the periods' {what}"
    return Resource(title, bars, given["capacity"], periods, words)
