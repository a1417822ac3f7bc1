"""A stock that events fill and draw on."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled, require_fits
from pyfz.core.propagator import Propagator
from pyfz.core.queue import SWEEP
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.scheduling.order import insertion_sort


@final
class Event:
    """If `presence` is 1, the level changes by `change` from `time` on."""

    def __init__(self, time: IntVar, change: IntVar, presence: IntVar) -> None:
        self.time = time
        self.change = change
        self.presence = presence
        self.amount: i64 = 0  # the least that it adds, if present
        self.step: i64 = 0  # of the profile, at its latest time if it adds and else its earliest


@final
class Level(Propagator):
    """At every date, `sign` times the changes so far is at most `most`, which is not negative.

    This is time-tabling for reservoirs (see Laborie 2003). The lowest possible profile has
    each rise at its latest and each fall at its earliest. A rise must come after the last date that
    has no room for it, and a fall by the first date that needs it. Cost: O(n) after sorting, and
    for each event that the highest step does not leave room for, the steps in its window.
    """

    def __init__(self, events: list[Event], sign: i64, most: i64) -> None:
        variables = [x for each in events for x in (each.time, each.change, each.presence)]
        super().__init__("reservoir", [x for x in variables if not x.is_fixed()], BOUNDS, SWEEP)
        self.order = vec[i64](list(range(len(events))))
        self.all = vec[Event]([Event(x.time, x.change, x.presence) for x in events])
        self.sign = sign
        self.most = most
        self.keys = filled(len(events))
        self.dates = filled(len(events) + 2)  # from which each step of the profile holds
        self.levels = filled(len(events) + 2)
        self.peaks = filled(len(events) + 2)  # the highest level from each step on
        self.steps: i64 = 0
        self.cost = 12 * len(events)

    def propagate(self) -> bool:
        self._build()
        if self.peaks[0] > self.most:
            return False
        for event in self.all:
            if event.presence.max == 0:
                continue
            if max(event.amount, -event.amount) > self.most - self.peaks[0] and not (
                self._delay(event) if event.amount > 0 else self._hasten(event)
            ):
                return False
            if not (event.change.is_fixed() or self._limit(event)):
                return False
        return True

    def _build(self) -> None:
        dates, levels, keys, step = self.dates, self.levels, self.keys, i64(0)
        for k in range(len(keys)):
            event = self.all[k]
            event.amount = event.change.min if self.sign > 0 else -event.change.max
            keys[k] = event.time.max if event.amount > 0 else event.time.min
        self.store.spend(insertion_sort(self.order, keys, len(keys)))
        dates[0] = -LIMIT - 1
        for k in self.order:
            event = self.all[k]
            if keys[k] > dates[step]:
                step += 1
                dates[step], levels[step] = keys[k], levels[step - 1]
            event.step = step
            levels[step] += event.amount * (
                event.presence.min if event.amount > 0 else event.presence.max
            )
        self.steps, self.peaks[step] = step + 1, levels[step]
        for k in range(step - 1, -1, -1):
            self.peaks[k] = max(levels[k], self.peaks[k + 1])

    def _delay(self, event: Event) -> bool:
        room, step = self.most - event.amount, event.step
        if event.presence.min == 0:
            return self.peaks[step] <= room or event.presence.set_max(0)
        while self.dates[step] > event.time.min and self.levels[step - 1] <= room:
            step -= 1
        self.store.spend(event.step - step)
        return event.time.set_min(self.dates[step])

    def _hasten(self, event: Event) -> bool:
        room, step = self.most + event.amount, event.step
        if self.peaks[step] <= room:
            return True
        while self.levels[step] <= room and self.dates[step] < event.time.max:
            step += 1
        self.store.spend(step - event.step)
        return event.presence.set_min(1) and event.time.set_max(self.dates[step])

    def _limit(self, event: Event) -> bool:
        """From its latest time on, all of its change counts."""
        if event.presence.min == 0:
            return True
        step = event.step
        while step + 1 < self.steps and self.dates[step + 1] <= event.time.max:
            step += 1
        self.store.spend(step - event.step)
        most = event.amount + self.most - self.peaks[step]
        return event.change.set_max(most) if self.sign > 0 else event.change.set_min(-most)


def post_reservoir(store: Store, events: list[Event], least: int, most: int) -> None:
    """The level begins at 0. A side that no events could pass is left out."""
    height = sum([each.change.magnitude() for each in events])
    require_fits(4 * height, "the level of this reservoir")
    store.require(least <= 0 <= most)
    if 0 <= most < sum([max(0, int(each.change.max)) for each in events]):
        store.post(Level(events, 1, most))
    if 0 >= least > sum([min(0, int(each.change.min)) for each in events]):
        store.post(Level(events, -1, -least))
