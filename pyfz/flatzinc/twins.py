# pyfz: interpreted
"""Finding the duration that a model takes as an end less a start, where that end is by a calendar.

`e = working_end(s, ...)` and `d = e - s` arrive as `e = s + span` and `d = e - s`. Neither bounds
nor the readers would see that `d` is the span.
"""

from typing import Any

from pyfz.flatzinc.model import Model, Variable

Term = tuple[int, Variable]


def merge_twins(model: Model) -> None:
    """Two sums of three terms that are 0, and differ only in a span, make the other equal to it."""
    calls: list[Any] = [x.arguments for x in model.constraints if x.name == "fzn_working_span"]
    spans = {x[-1].root() for x in calls if isinstance(x[-1], Variable)}
    sums = [
        terms
        for x in model.constraints
        if x.name == "int_lin_eq" and (terms := _terms(*x.arguments))
    ]
    known = {_others(terms, k): x for terms in sums for k, (_, x) in enumerate(terms) if x in spans}
    for terms in sums:
        for k, (_, x) in enumerate(terms):
            if (span := known.get(_others(terms, k))) is not None:
                span.merge(x)


def _terms(weights: Any, items: Any, bound: Any) -> list[Term]:
    is_plain = len(weights) == len(items) == 3 and not bound and {*map(abs, weights)} == {1}
    if not (is_plain and all(isinstance(x, Variable) for x in items)):
        return []
    return [(a, x.root()) for a, x in zip(weights, items, strict=True)]


def _others(terms: list[Term], place: int) -> frozenset[Term]:
    """What the term at that place equals."""
    sign = -terms[place][0]
    return frozenset((sign * a, x) for k, (a, x) in enumerate(terms) if k != place)
