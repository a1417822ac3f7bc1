"""A conflict in numbers, where a simple argument shows it.

The arguments are a loop or a chain of precedences (the critical path), more work in a window than
a resource can do (energetic reasoning), and a sum that cannot keep its limit.
"""

import re
from collections.abc import Collection, Iterator
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import read_model
from pyfz.structure.stated import StatedResource
from pyfz.tools.explaining.demands import ENDLESS, WIDE, Arc, Demands
from pyfz.tools.explaining.energy import Overload, Work, find_overload
from pyfz.tools.explaining.parts import sides_of
from pyfz.tools.explaining.rewriting import Rewritten
from pyfz.tools.namer import Namer
from pyfz.tools.names import named_variables, unescaped
from pyfz.tools.places import annotation, stated_resources

MOST_NAMES = 12  # in a sentence

Reason = dict[str, Any]


class Reasons:
    def __init__(self, flatzinc: str, model: Rewritten, clock: Clock) -> None:
        """The FlatZinc is the model's copy in the form `measured`."""
        flat, self.model, self.clock = read_model(flatzinc, clock), model, clock
        named = named_variables(flat)
        self.limits: dict[str, int] = {}  # on the right of each inequality, by its key
        self.excesses: dict[str, int] = {}  # of its left side, within the declared domains
        for note in [x for x in flat.constraints if x.name == "pyfz_limit"]:
            key, *numbers = map(unescaped, note.arguments)
            for text, found in zip(numbers, (self.limits, self.excesses), strict=True):
                found.update({key: int(text)} if re.fullmatch(r"-?\d+", text) else {})
        self.demands = demands = Demands(flat, clock)
        self.namer = Namer(named)
        self.earliest, self.pushed_by, self.on_loop = self._longest_paths(demands.low, demands.arcs)

    def first(self) -> Reason | None:
        if self.on_loop is not None:
            return self._loop(self.on_loop)
        return self._chain() or next(self._energies(), None) or self._sum()

    def _longest_paths(
        self, floors: dict[IntVar, int], arcs: list[Arc]
    ) -> tuple[dict[IntVar, int], dict[IntVar, Arc], IntVar | None]:
        """By Bellman and Ford: each date's least value, the arc that gave it, and one on a loop."""
        dates, pushed_by, last = dict(floors), dict[IntVar, Arc](), None
        for _ in range(len({arc.after for arc in arcs}) + 1):
            self.clock.poll()
            last = None
            for arc in arcs:
                if dates[arc.before] + arc.gap > dates[arc.after]:
                    last = arc.after
                    dates[last], pushed_by[last] = dates[arc.before] + arc.gap, arc
            if last is None:
                break
        for _ in pushed_by if last is not None else ():
            last = pushed_by[last].before if last in pushed_by else None
        return dates, pushed_by, last

    def _names(self, dates: Collection[IntVar]) -> list[str]:
        """Of those that have one. A task's start and its end count once."""
        items: list[object] = [self.demands.variables.get(x, self.demands.low[x]) for x in dates]
        slots = list(filter(None, self.namer.find(items)))
        return list(dict.fromkeys(self.namer.names(slots).values()))

    def _path(self, last: IntVar) -> list[IntVar]:
        path = {last: None}
        while last in self.pushed_by and (last := self.pushed_by[last].before) not in path:
            path[last] = None
        return list(reversed(path))

    def _loop(self, member: IntVar) -> Reason:
        path = self._path(member)
        length, names = sum(self.pushed_by[x].gap for x in path), self._names(path)
        text = f"the chain {_listed(names)} takes {length}, and leads back to its own beginning"
        return _reason("loop", text, length, 0, names)

    def _chain(self) -> Reason | None:
        high, low = self.demands.high, self.earliest
        late = [x for x in low if low[x] > high[x] and self._names([x])]
        if not late:
            return None
        last = max(late, key=lambda x: (self._tail(x) is not None, low[x] - high[x], low[x]))
        path, tail = self._path(last), self._tail(last)
        names, begin = self._names(path), low[path[0]]
        if tail is not None and (tail or len(path) > 1):
            length, deadline = low[last] + tail - begin, high[last] + tail
            subject = f"the chain {_listed(names)}" if len(names) > 1 else names[0]
            release = f" and cannot begin before {begin}" * bool(begin)
            text = f"{subject} takes {length}{release}, and the deadline is {deadline}"
            return _reason("chain", text, length, deadline - begin, names)
        if len(names) < 2:
            return None
        bounds = f"at least {low[last]}, but it may be at most {high[last]}"
        text = f"the chain {_listed(names)} makes its last date {bounds}"
        return _reason("chain", text, low[last] - begin, high[last] - begin, names)

    def _tail(self, date: IntVar) -> int | None:
        """How long before its deadline the date must be, if the model shows that."""
        key = self.demands.limited_by.get(date, "")
        if key in self.limits and (sides := sides_of(self.model.part(key).text)):
            is_scaled = re.search(r"[*/]|\b(div|sum)\b", re.sub(r"\[[^]]*\]", "", sides[0]))
            tail = self.limits[key] - self.demands.high[date]
            return None if is_scaled or tail < 0 else tail
        home = self.namer.homes.get(self.demands.variables.get(date))
        return 0 if home is not None and not self.namer.arrays[home].axes else None

    def _energies(self) -> Iterator[Reason]:
        demands, low = self.demands, self.earliest
        backwards = [Arc(arc.after, arc.before, arc.gap) for arc in demands.arcs]
        negated = self._longest_paths({x: -most for x, most in demands.high.items()}, backwards)[0]
        high = {x: -least for x, least in negated.items()}
        # Of the soft resources without a capacity, only the short form has a simple limit.
        areas = {x.source: x.soft.total for x in demands.problem.facts.soft if not x.confined}
        for stated in stated_resources(demands.problem):
            tasks = [
                (
                    x.start,
                    Work(
                        low[x.start], high[x.start] + low[x.duration], low[x.duration], low[x.use]
                    ),
                )
                for x in stated.tasks
                if min(low[x.presence], low[x.duration], low[x.use]) > 0
                if low[x.start] > -WIDE and high[x.start] < WIDE
            ]
            if stated.source in areas:
                capacity, extra = stated.limits[0], high[areas[stated.source]]
            else:
                capacity, extra = high[stated.capacity] if stated.capacity else ENDLESS, 0
            if found := find_overload([work for _, work in tasks], capacity, extra, self.clock):
                starts = [
                    start for (start, _), need in zip(tasks, found.needs, strict=True) if need
                ]
                yield self._energy(stated, self._names(starts), found, capacity, extra)

    def _energy(
        self, stated: StatedResource, names: list[str], found: Overload, capacity: int, extra: int
    ) -> Reason:
        key = annotation(self.demands.problem.constraints[stated.source], "pyfz_part")
        title = self.model.part(key).name if key else ""
        begin, end, needed = found.begin, found.end, sum(found.needs)
        supply = capacity * (end - begin) + extra
        subject = (
            f"{names[0]} needs" if len(names) == 1 else f"{_listed(names) or 'the tasks'} need"
        )
        how = f"{capacity} at a time" + f", and an overload of {extra}" * bool(extra)
        text = f"between {begin} and {end}, {subject} {needed} units of work"
        text += f" from {title}" * bool(title) + f", and there is room for {supply} ({how})"
        return _reason("energy", text, needed, supply, names) | {"from": begin, "until": end}

    def _sum(self) -> Reason | None:
        """By the other constraints' bounds, or by the declared ones, as MiniZinc has found."""
        rows = [x for x in self.demands.rows if len(x.terms) > 1]
        excesses = [(x.key, self.demands.least(x.terms) - x.most) for x in rows]
        for key, excess in [*excesses, *self.excesses.items()]:
            sides = sides_of(self.model.part(key).text) if key in self.limits else None
            if excess > 0 and sides:
                limit, (left, _, is_upper) = self.limits[key], sides
                value = limit + excess if is_upper else limit - excess
                text = f"{left} is at least {value}, but may be at most {limit}"
                if not is_upper:
                    text = f"{left} is at most {value}, but must be at least {limit}"
                loops = key.partition(" ")[2]
                text = f"for {loops}, {text}" if loops else text
                return _reason("sum", text, max(value, limit), min(value, limit), [])
        return None


def _reason(kind: str, text: str, needed: int, available: int, tasks: list[str]) -> Reason:
    return {"kind": kind, "text": text, "needed": needed, "available": available, "tasks": tasks}


def _listed(names: list[str]) -> str:
    rest = len(names) - MOST_NAMES
    return ", ".join(names) if rest <= 1 else f"{', '.join(names[:MOST_NAMES])} and {rest} more"
