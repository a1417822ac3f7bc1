# pyfz: interpreted
"""Which variables the general neighbourhoods work on."""

from collections import defaultdict

from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import Brancher
from pyfz.search.lns.fixing import Fixing, InARow, NearInValue, SameValue, Units
from pyfz.search.lns.loop import Neighbourhood
from pyfz.search.plan import SearchPlan

FEWEST_UNITS = 4
MOST_ARRAYS = 2


def general_neighbourhoods(plan: SearchPlan, branchers: list[Brancher]) -> list[Neighbourhood]:
    """Many of a model's variables follow from others. Keeping those would leave nothing free.

    So there are neighbourhoods that keep only part of one array and let all else go, beside those
    that keep all the arrays at most of their indices.
    """
    found: list[Neighbourhood] = []
    for units in _groupings(plan):
        found += [kind(plan.progress, units, branchers) for kind in (Fixing, InARow, NearInValue)]
        if any(x.size() < len(units) * 2 for x in units[0]):
            found.append(SameValue(plan.progress, units, branchers))
    return found


def _groupings(plan: SearchPlan) -> list[Units]:
    chosen = set(plan.decisions).union(*plan.searched)
    arrays = [each for each in plan.arrays if any(x in chosen for row in each for x in row)]
    singles = plan.searched or [[x for row in each for x in row] for each in arrays]
    singles = [each for each in singles if len(_open([[x] for x in each])) >= FEWEST_UNITS]
    candidates = [[[x] for x in each] for each in singles[:MOST_ARRAYS]]
    by_length: dict[int, list[Units]] = defaultdict(list)
    for rows in arrays:
        by_length[len(rows)].append(rows)
        if len(rows[0]) > 1:
            by_length[len(rows[0])].append([list(column) for column in zip(*rows, strict=True)])
    joined = [
        [[x for row in rows for x in row if x in chosen] for rows in zip(*alike, strict=True)]
        for alike in by_length.values()
    ]
    candidates += sorted(joined, key=lambda units: -sum(map(len, units)))[:MOST_ARRAYS]
    searched = [x for each in plan.searched for x in each]
    candidates.append([[x] for x in dict.fromkeys(searched or plan.decisions)])
    distinct = {tuple(map(tuple, units)): units for units in map(_open, candidates)}
    return [units for units in distinct.values() if len(units) >= 2]


def _open(units: Units) -> Units:
    seen: set[IntVar] = set()
    kept: Units = []
    for unit in units:
        own = [x for x in dict.fromkeys(unit) if not (x.is_fixed() or x in seen)]
        seen.update(own)
        kept += [own] if own else []
    return kept
