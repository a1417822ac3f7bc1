"""What the precedences say of a date, where no resource tells its task's duration."""

from collections.abc import Collection

from pyfz.core.variable import IntVar
from pyfz.propagators.general.linear import EQUAL
from pyfz.structure.facts import Row
from pyfz.structure.lags import Lag, node_of
from pyfz.tools.namer import Namer
from pyfz.tools.plans.solved import Solved


def length_of(solved: Solved, lag: Lag) -> int:
    return lag.gap + sum(weight * solved.value(x) for x, weight in lag.extras.items())


def least_wait(solved: Solved, start: IntVar, starts: Collection[IntVar | None]) -> int | None:
    """How long another of the `starts` must wait for it, or else any date, such as a makespan."""
    lags, own = solved.structure.lags, node_of(start)
    waits = [
        (lags.variable(lag.later) not in starts, length_of(solved, lag))
        for lag in lags.into.get(own ^ 1, [])
        if lag.earlier == own and _is_precedence(lag)
    ]
    waits += [(True, solved.value(x) - solved.value(start)) for x in tied_to(solved, start)]
    known = sorted((wait == 0, is_other, wait) for is_other, wait in waits if wait >= 0)
    return known[0][2] if known else None


def has_precedence(solved: Solved, start: IntVar) -> bool:
    lags, own = solved.structure.lags, node_of(start)
    return any(_is_precedence(lag) for node in (own, own ^ 1) for lag in lags.into.get(node, []))


def tied_to(solved: Solved, start: IntVar) -> list[IntVar]:
    """The dates that a short equation puts at some distance from it."""
    found = []
    for row in solved.structure.facts.on(start):
        if isinstance(row, Row) and row.relation == EQUAL and len(row.items) <= 3:
            weights = dict(zip(row.items, row.weights, strict=True))
            opposite = [x for x, a in weights.items() if a == -weights.get(start, 0)]
            if opposite and row.guard is None:
                found.append(max(opposite, key=lambda x: int(x.max - x.min)))
    return found


def chained_arrays(solved: Solved, namer: Namer) -> list[str]:
    """An array holds starts if precedences join half of its items.

    The lags from a start are alike. Where those into a date are more so, it is an end.
    """
    lags = solved.structure.lags
    lengths: dict[str, dict[tuple[object, int], set[int]]] = {}  # by date, and by direction
    for lag in filter(_is_precedence, lags.all):
        earlier, later = (solved.item(lags.variable(x)) for x in (lag.earlier, lag.later))
        home, length = namer.homes.get(earlier), length_of(solved, lag)
        if length > 0 and home is not None and home == namer.homes.get(later):
            for key in ((earlier, 1), (later, -1)):
                lengths.setdefault(home, {}).setdefault(key, set()).add(length)
    return [
        name
        for name, own in lengths.items()
        if 2 * len({date for date, _ in own}) >= len(solved.arrays[name].values)
        if sum(sign * (len(each) > 1) for (_, sign), each in own.items()) <= 0
    ]


def _is_precedence(lag: Lag) -> bool:
    """Whether it always holds, between two dates of which neither is negated."""
    return bool(lag.earlier and lag.later) and not (lag.premises or (lag.earlier | lag.later) & 1)
