"""A circuit to begin with, for moves that can only keep one."""

from pyfz.search.annealing.dice import Dice
from pyfz.search.annealing.orders import Tour
from pyfz.structure.graph.nodes import Decision


def first_tour(tour: Tour, dice: Dice) -> dict[Decision, int]:
    """By insertion. It is empty if some arc is left that the domains forbid.

    The depots come first, in their order. The other nodes are dealt out to their routes by their
    earliest dates. One that does not fit there goes where it leaves the fewest forbidden arcs.
    """
    lasts = _chains(tour)
    dates = {k: x for k in lasts if lasts[k] == k and (x := tour.date(k)) is not None}
    depots = [k for k in lasts if k not in dates] if dates else []
    keys = {k: int(dates[k].low if dates else dice.below(len(lasts))) for k in dates or lasts}
    order = depots + sorted(keys, key=lambda k: keys[k], reverse=not tour.is_forwards)
    after: dict[int, int] = {}  # from the last node of each chain to the first of the next
    for rank, node in enumerate(order):
        last, back = lasts[node], 1 if rank < len(depots) else len(depots) or 1
        place = lasts[order[rank - back]] if rank else last
        after.setdefault(place, node)
        if rank and _faults(tour, place, node, last, after[place]) > 0:
            ways = [(_faults(tour, k, node, last, after[k]), dice.fraction(), k) for k in after]
            place = min(ways)[2]
        after[last], after[place] = after[place], node
    if not all(tour.allows(k, node) for k, node in after.items()):
        return {}
    arcs = [(tour.successors[k], node + int(tour.strays.first)) for k, node in after.items()]
    return {x: value for x, value in arcs if isinstance(x, Decision)}


def _chains(tour: Tour) -> dict[int, int]:
    """From the first node to the last, of each path of fixed arcs. A lone node is such a path."""
    size, successors = len(tour.before), tour.successors
    fixed = {k: int(tour.after(k)) for k in range(size) if successors[k].low == successors[k].high}
    entered = set(fixed.values())
    lasts = {k: k for k in range(size) if k not in entered}
    for first in lasts:
        while lasts[first] in fixed:
            lasts[first] = fixed.pop(lasts[first])
    return lasts


def _faults(tour: Tour, before: int, first: int, last: int, beyond: int) -> int:
    """How many more arcs would be forbidden, with a chain between two nodes."""
    kept = int(tour.allows(before, first)) + int(tour.allows(last, beyond))
    return 1 + int(tour.allows(before, beyond)) - kept
