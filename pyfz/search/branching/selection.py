"""MiniZinc's ways to select a variable."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.queue import NOBODY
from pyfz.core.store import Store
from pyfz.core.variable import IntVar
from pyfz.search.progress import Progress

INPUT_ORDER: Final = 0
SMALLEST: Final = 1
LARGEST: Final = 2
FIRST_FAIL: Final = 3
ANTI_FIRST_FAIL: Final = 4
OCCURRENCE: Final = 5
MOST_CONSTRAINED: Final = 6
MAX_REGRET: Final = 7
DOM_W_DEG: Final = 8
IMPACT: Final = 9
MOST_FAILURES: Final = 10
SMALLEST_LARGEST: Final = 11
LARGEST_SMALLEST: Final = 12
RANDOM_ORDER: Final = 13

SELECTIONS: Final = {
    "input_order": INPUT_ORDER,
    "smallest": SMALLEST,
    "largest": LARGEST,
    "first_fail": FIRST_FAIL,
    "anti_first_fail": ANTI_FIRST_FAIL,
    "occurrence": OCCURRENCE,
    "most_constrained": MOST_CONSTRAINED,
    "max_regret": MAX_REGRET,
    "dom_w_deg": DOM_W_DEG,
    "impact": IMPACT,
    # Gecode's and Chuffed's
    "afc_size_max": DOM_W_DEG,
    "afc_max": MOST_FAILURES,
    "smallest_largest": SMALLEST_LARGEST,
    "largest_smallest": LARGEST_SMALLEST,
    "random": RANDOM_ORDER,
    "random_order": RANDOM_ORDER,
}

_FULL_IMPACT: Final = 1 << 20


@final
class Selector:
    """Picks the open variable with the least score, and the first of them on a tie."""

    def __init__(self, progress: Progress, variables: list[IntVar], rule: i64) -> None:
        self.store = store = progress.store
        self.random = progress.random
        self.variables = vec[IntVar](variables)
        self.rule = rule
        self.first = store.reversible(0)  # those before it are fixed
        self.weights = vec[i64]()  # by variable index: constraints, failures or impact
        if rule == IMPACT:
            self.weights = filled(len(store.variables), _FULL_IMPACT)
        elif rule in (OCCURRENCE, MOST_CONSTRAINED, DOM_W_DEG, MOST_FAILURES):
            self.weights = _degrees(store)

    def select(self) -> IntVar | None:
        variables, first = self.variables, self.first.value
        while first < len(variables) and variables[first].is_fixed():
            first += 1
        self.first.set(first)
        if first == len(variables):
            return None
        best = variables[first]
        if self.rule == INPUT_ORDER:
            return best
        self.store.work += len(variables) - first
        if self.rule == SMALLEST:
            for k in range(first + 1, len(variables)):
                if variables[k].min < best.min and not variables[k].is_fixed():
                    best = variables[k]
            return best
        least = self._score(best)
        for k in range(first + 1, len(variables)):
            variable = variables[k]
            if not variable.is_fixed():
                score = self._score(variable)
                if score < least:
                    best, least = variable, score
        return best

    def learn(self, variable: IntVar, holds: bool, trail_top: i64) -> None:
        store, weights = self.store, self.weights
        if self.rule == IMPACT:
            left = store.shrinkage_since(trail_top) if holds else 0.0
            impact = i64((1.0 - left) * _FULL_IMPACT)
            weights[variable.index] += (impact - weights[variable.index]) >> 2
        elif (self.rule == DOM_W_DEG or self.rule == MOST_FAILURES) and not holds:
            weights[variable.index] += 1
            if store.culprit != NOBODY:
                for each in store.propagators[store.culprit].variables:
                    weights[each.index] += 1
            elif store.broken is not None:
                weights[store.broken.before.index] += 1
                weights[store.broken.after.index] += 1
                weights[store.broken.guard.index] += 1

    def score(self, place: i64) -> float:
        """Of the variable at that place, open or not."""
        if self.rule <= SMALLEST:
            return float(self.variables[place].min if self.rule == SMALLEST else place)
        return self._score(self.variables[place])

    def _score(self, variable: IntVar) -> float:
        rule = self.rule
        if rule == RANDOM_ORDER:
            return self.random.random()
        if rule >= SMALLEST_LARGEST:
            return float(variable.max if rule == SMALLEST_LARGEST else -variable.min)
        if rule == LARGEST:
            return float(-variable.max)
        if rule == MAX_REGRET:
            return float(variable.min - variable.next_value(variable.min + 1))
        if rule == OCCURRENCE or rule >= IMPACT:
            return float(-self.weights[variable.index])
        size = float(variable.size())
        if rule == DOM_W_DEG:
            return size / float(1 + self.weights[variable.index])
        if rule == MOST_CONSTRAINED:
            return size + 0.5 / float(1 + self.weights[variable.index])
        return size if rule == FIRST_FAIL else -size


def _degrees(store: Store) -> vec[i64]:
    degrees = filled(len(store.variables))
    for x in store.variables:
        degrees[x.index] = len(x.successors) + len(x.predecessors) + len(x.on_rise) + len(x.on_fall)
    for propagator in store.propagators:
        if not propagator.implied:
            for variable in propagator.variables:
                degrees[variable.index] += 1
    return degrees
