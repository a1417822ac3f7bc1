"""The rule `suffix`."""

from collections import deque
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.core.queue import LOGLINEAR
from pyfz.core.variable import IntVar
from pyfz.propagators.packing.loads import Loads
from pyfz.propagators.throttle import Follower

ARCS_IN_ALL: Final = 400_000
ARCS_PER_ITEM: Final = 16


@final
class Train:
    """An item and those that precedences drag after it, each `lag` bins further at least."""

    def __init__(self) -> None:
        self.members = vec[i64]()
        self.lags = vec[i64]()
        self.weight: i64 = 0

    def add(self, member: i64, lag: i64, weight: i64) -> None:
        self.members = append(self.members, member)
        self.lags = append(self.lags, lag)
        self.weight += weight


@final
class Suffix(Follower):
    """The items confined to the bins from `k` on must fit there; likewise up to `k`.

    This bounds the loads, and any variable known to be above them all by their mean. An item
    cannot go so far that it, with the items that must follow it, overfills such a run of bins.
    O(bins + successors) for each item and each bin that it loses.
    """

    def __init__(self, packing: Loads) -> None:
        """The store must be at the root, whose precedences hold for good."""
        super().__init__("rule", packing, LOGLINEAR)
        self.packing = packing
        self.bins: i64 = len(packing.loads)
        self.forward = vec[Train]([Train() for _ in packing.items])
        self.backward = vec[Train]([Train() for _ in packing.items])
        self.peaks = vec[IntVar](_above_all(packing.loads))
        self.mirrored = False  # bins are counted from the last
        self.earliest = filled(len(packing.items))
        self.confined = filled(self.bins + 1)  # the weight that must go in each suffix
        self.slack = filled(self.bins + 1)
        self.extra = filled(self.bins + 1)
        if not packing.lazy:
            self._form_trains()

    def estimate(self) -> i64:
        return 10 * (len(self.earliest) + self.bins)

    def apply(self) -> bool:
        return self._filter(False) and self._filter(True)

    def _filter(self, mirrored: bool) -> bool:
        self.mirrored = mirrored
        self._confine()
        if not self._bound_loads():
            return False
        tightest: i64 = LIMIT
        for k in range(1, self.bins):
            tightest = min(tightest, self.slack[k])
        trains = self.backward if mirrored else self.forward
        for i in range(len(trains)):
            item = self.packing.items[i]
            if item.is_fixed() or trains[i].weight <= tightest:
                continue
            while self._overfills(trains[i], self._place(item.min if mirrored else item.max)):
                if not (item.set_min(item.min + 1) if mirrored else item.set_max(item.max - 1)):
                    return False
        return True

    def _place(self, value: i64) -> i64:
        b = value - self.packing.first
        return self.bins - 1 - b if self.mirrored else b

    def _load(self, k: i64) -> IntVar:
        return self.packing.loads[self.bins - 1 - k if self.mirrored else k]

    def _confine(self) -> None:
        packing, confined = self.packing, self.confined
        for k in range(self.bins):
            confined[k] = 0
        for i in range(len(packing.items)):
            item = packing.items[i]
            self.earliest[i] = self._place(item.max if self.mirrored else item.min)
            confined[self.earliest[i]] += packing.weights[i]
        for k in range(self.bins - 1, -1, -1):
            confined[k] += confined[k + 1]
        self.store.spend(3 * len(packing.items) + 12 * self.bins)

    def _bound_loads(self) -> bool:
        """A suffix holds at most its own largest loads, and the total less the others' least."""
        packing, confined, slack = self.packing, self.confined, self.slack
        room: i64 = 0
        left = packing.total
        for k in range(self.bins):
            room += self._load(k).max
            left -= self._load(k).min
        spare: i64 = LIMIT
        for k in range(self.bins):
            load = self._load(k)
            slack[k] = room - confined[k]
            spare = min(spare, slack[k])
            room -= load.max
            raised = load.min
            if spare < 0 or not packing.narrow(load, load.max - spare, load.max):
                return False
            left -= load.min - raised
        spare = LIMIT
        for k in range(self.bins - 1, -1, -1):
            load = self._load(k)
            left += load.min
            if not packing.narrow(load, load.min, load.min + spare):
                return False
            spare = min(spare, left - confined[k])
            slack[k] = min(slack[k], left - confined[k])
            for peak in self.peaks:
                if not peak.set_min(ceil_div(confined[k], self.bins - k)):
                    return False
        return spare >= 0

    def _overfills(self, train: Train, place: i64) -> bool:
        extra, weights = self.extra, self.packing.weights
        start, end = self.bins, place
        for m in range(len(train.members)):
            member = train.members[m]
            first, last = self.earliest[member] + 1, min(self.bins - 1, place + train.lags[m])
            if first <= last:
                extra[first] += weights[member]
                extra[last + 1] -= weights[member]
                start, end = min(start, first), max(end, last)
        overfull = False
        added: i64 = 0
        for k in range(start, end + 1):
            added += extra[k]
            extra[k] = 0
            overfull = overfull or added > self.slack[k]
        extra[end + 1] = 0
        self.store.spend(6 + 3 * len(train.members) + max(0, end - start))
        return overfull

    def _form_trains(self) -> None:
        items, weights = self.packing.items, self.packing.weights
        positions = {items[i]: i for i in range(len(items))}
        budget = max(ARCS_PER_ITEM, ARCS_IN_ALL // max(1, len(items)))
        for i in range(len(items)):
            self.forward[i].add(i, 0, weights[i])
            self.backward[i].add(i, 0, weights[i])
        for item, i in positions.items():
            lags = _nearby_lags(item, budget)
            self.packing.store.spend(50 * len(lags))
            for other, lag in lags.items():
                if other in positions and other is not item and abs(lag) < int(self.bins):
                    j = positions[other]
                    self.forward[i].add(j, lag, weights[j])
                    self.backward[j].add(i, lag, weights[i])


def _nearby_lags(source: IntVar, budget: int) -> dict[IntVar, int]:
    """Lags with `source + lag <= x`, from following at most `budget` precedences."""
    lags = {source: 0}
    waiting = deque([source])
    while waiting:
        variable = waiting.popleft()
        for arc in variable.successors:
            budget -= 1
            if budget < 0:
                return lags
            lag = lags[variable] + int(arc.lag)
            if arc.other not in lags or lag > lags[arc.other]:
                lags[arc.other] = lag
                waiting.append(arc.other)
    return lags


def _above_all(loads: vec[IntVar]) -> list[IntVar]:
    """The variables that no load exceeds, such as their maximum."""
    peaks: list[IntVar] | None = None
    for load in loads:
        above = {arc.other: True for arc in load.successors if arc.lag >= 0}
        peaks = list(above) if peaks is None else [peak for peak in peaks if peak in above]
    return peaks or []
