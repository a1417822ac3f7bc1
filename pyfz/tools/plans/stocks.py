"""The levels of a solution's stocks."""

from collections import Counter
from itertools import accumulate
from statistics import mean

from pyfz.core.integers import LIMIT
from pyfz.structure.schedule import Reservoir
from pyfz.tools.places import number_in, place_of
from pyfz.tools.plans.plan import Stock
from pyfz.tools.plans.solved import Solved
from pyfz.tools.plans.titles import constraint_title, numbered, title_of


def find_stocks(solved: Solved) -> list[Stock]:
    stated, found = solved.structure.facts.stocks, []
    for source, events, least, most in stated:
        constraint, value = solved.problem.constraints[source], solved.value
        first = number_in(constraint, "reservoir_initial", -least)
        changes = [(value(x.time), value(x.change)) for x in events if value(x.presence)]
        title = constraint_title(solved, constraint, "stock")
        found.append(_stock(title, first, changes, first + least, first + most))
    sources = solved.additions.stock_sources if solved.additions else []
    for reservoir, own in zip(solved.data.reservoirs, sources, strict=True):
        net: Counter[int] = Counter()  # if it is all 0, this is a count, such as of a bin's load
        for change in reservoir.changes:
            net[change.activity] += change.amount
        if any(net.values()) and {each.source for each in stated}.isdisjoint(own):
            found.append(_summed(solved, reservoir, own))
    titles = numbered([each.title for each in found])
    return [each._replace(title=title) for each, title in zip(found, titles, strict=True)]


def _summed(solved: Solved, reservoir: Reservoir, sources: list[int]) -> Stock:
    """Sums do not say which way is up, nor what the level is at first.

    So a stock is taken to be drawn on before it is filled, and to be empty at its lower limit.
    """
    changes = [
        (solved.start_of(x.activity) + x.offsets[solved.mode_of(x.activity)], x.amount)
        for x in reservoir.changes
    ]
    offsets = [[x.offsets[0] for x in reservoir.changes if x.amount * sign > 0] for sign in (1, -1)]
    is_upside_down = mean(offsets[0] or [0]) < mean(offsets[1] or [0])
    least, most = reservoir.least, reservoir.most
    if is_upside_down or (least == -LIMIT and not offsets[1]):
        changes, least, most = [(date, -x) for date, x in changes], -most, -least
    places = [place_of(solved.problem.constraints[k]).loops for k in sources if k >= 0]
    loops = [x for x in places[0] if all(x in own for own in places)] if places else []
    first = 0 if least == -LIMIT else -least
    limits = None if least == -LIMIT else 0, None if most == LIMIT else first + most
    return _stock(title_of(solved, "", "stock", loops), first, changes, *limits)


def _stock(
    title: str, first: int, changes: list[tuple[int, int]], low: int | None, high: int | None
) -> Stock:
    by_date: Counter[int] = Counter()
    for date, change in changes:
        by_date[date] += change
    dates = sorted(by_date)
    levels = list(accumulate((by_date[date] for date in dates), initial=first))
    return Stock(title, first, list(zip(dates, levels[1:], strict=True)), low, high)
