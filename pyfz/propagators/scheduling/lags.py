"""What the precedence graph implies about the distance between two variables."""

from collections import deque
from collections.abc import Callable

from pyfz.core.store import Store
from pyfz.core.variable import IntVar


def arcs_from(variable: IntVar) -> list[tuple[IntVar, int]]:
    """Each `(other, lag)` of the store's arcs `variable + lag <= other` that are in force."""
    arcs = [(arc.other, int(arc.lag)) for arc in variable.successors]
    for each in variable.on_rise:
        if each.before is variable and each.is_in_force():
            arcs.append((each.after, int(each.least_lag())))
    return arcs


def longest_lags(
    store: Store, source: IntVar, leaving: Callable[[IntVar], list[tuple[IntVar, int]]] = arcs_from
) -> dict[IntVar, int]:
    """For each `x` that precedences lead to, the largest known `lag` with `source + lag <= x`.

    The precedences are the store's arcs, unless `leaving` gives others that hold. The store must be
    at a fixpoint, which rules out cycles of positive length.
    """
    lags = {source: 0}
    waiting = deque([source])
    queued = {source}
    while waiting:
        variable = waiting.popleft()
        queued.remove(variable)
        arcs = leaving(variable)
        store.spend(20 + 10 * max(len(arcs), len(variable.successors) + len(variable.on_rise)))
        for other, step in arcs:
            lag = lags[variable] + step
            if other not in lags or lag > lags[other]:
                lags[other] = lag
                if other not in queued:
                    queued.add(other)
                    waiting.append(other)
    return lags
