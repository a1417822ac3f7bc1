"""What the precedence graph implies about the distance between two variables."""

from collections import deque

from pyfz.core.store import Store
from pyfz.core.variable import IntVar


def longest_lags(
    store: Store, source: IntVar, stops: set[IntVar] | None = None
) -> dict[IntVar, int]:
    """For each `x` that precedences lead to, the largest known `lag` with `source + lag <= x`.

    Paths end at any of `stops`. The store must be at a fixpoint, which rules out cycles of
    positive length.
    """
    lags = {source: 0}
    waiting = deque([source])
    queued = {source}
    while waiting:
        variable = waiting.popleft()
        queued.remove(variable)
        store.spend(20 + 10 * len(variable.successors))
        for arc in variable.successors:
            lag = lags[variable] + int(arc.lag)
            if arc.other not in lags or lag > lags[arc.other]:
                lags[arc.other] = lag
                if arc.other not in queued and not (stops and arc.other in stops):
                    queued.add(arc.other)
                    waiting.append(arc.other)
    return lags
