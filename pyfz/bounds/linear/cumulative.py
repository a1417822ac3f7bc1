# pyfz: interpreted
"""Rows on cumulative columns, each of which says whether its label or a later one is taken.

"It runs on this date" then has two entries whatever the duration, and "it has started" just one.
"""

import numpy as np

from pyfz.bounds.linear.appraisal import Columns
from pyfz.bounds.linear.matrix import NONE, Integers, Rows, merged, spans
from pyfz.bounds.linear.programme import Form, Programme

ENTRIES_A_LABEL = 4  # a pair whose strong form would have more keeps its one row
MOST_LAG_ENTRIES = 600_000


def cumulated(rows: Rows, columns: Columns) -> Rows:
    """A block's first column is then always 1, and is taken into the limits."""
    blocks, owners = np.append(columns.blocks, -1), rows.owners()
    more = (blocks[rows.columns] >= 0) & (blocks[rows.columns] == blocks[rows.columns + 1])
    entries = (
        np.concatenate([owners, owners[more]]),
        np.concatenate([rows.columns, rows.columns[more] + 1]),
        np.concatenate([rows.weights, -rows.weights[more]]),
    )
    return _without_firsts(entries, rows.limits, columns)._replace(is_equation=rows.is_equation)


def strong_lags(programme: Programme, columns: Columns) -> Rows:
    """The strong form of the pairs, such as precedences. The programme gets the others as rows.

    If `f(a) <= g(b)`, then for each threshold, `f` reaches it only if `g` does. Those rows are the
    convex hull of the pair (Christofides, Alvarez-Valdes and Tamarit 1987).
    """
    parts, count, room = [(NONE, NONE, NONE)], 0, MOST_LAG_ENTRIES
    for pair in programme.pairs:
        thresholds, sides = _ranks(pair)
        changes = [(first, ranks - np.append(0, ranks[:-1])) for first, ranks in sides]
        size = sum(int(abs(own).sum()) for _, own in changes)
        programme.spend(12_000 + 10 * size)
        if size > min(room, ENTRIES_A_LABEL * sum(block.size for block in pair.vectors)):
            programme.add_form(pair)
            continue
        for sign, (_, ranks), (first, own) in zip((1, -1), sides, changes, strict=True):
            sizes = abs(own).astype(np.int64)
            labels = np.repeat(np.arange(len(own)), sizes)
            rows = count + spans(np.minimum(ranks, ranks - own), sizes)
            parts.append((rows, first + labels, sign * np.sign(own)[labels]))
        count, room = count + thresholds, room - size
    rows, places, weights = map(np.concatenate, zip(*parts, strict=True))
    return _without_firsts((rows, places, weights), np.zeros(count, np.int64), columns)


def _ranks(pair: Form) -> tuple[int, list[tuple[int, Integers]]]:
    """The number of thresholds, and for each block its first column and each label's rank."""
    (one, lesser), (other, negated) = pair.vectors.items()
    lesser, greater = lesser + pair.constant, -negated
    thresholds = np.unique(lesser[lesser > greater.min()])
    sides = (one.first, lesser), (other.first, greater)
    return len(thresholds), [(at, thresholds.searchsorted(x, "right")) for at, x in sides]


def _without_firsts(entries: tuple[Integers, ...], limits: Integers, columns: Columns) -> Rows:
    owners, places, weights = merged(*entries)
    is_first, limits = np.isin(places, columns.firsts, kind="table"), limits.copy()
    np.subtract.at(limits, owners[is_first], weights[is_first])
    sizes = np.bincount(owners[~is_first], minlength=len(limits))
    return Rows(
        sizes, places[~is_first], weights[~is_first], limits, np.zeros(len(limits), np.bool_)
    )
