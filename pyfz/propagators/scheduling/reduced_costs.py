"""Removing the starts and modes that a lower bound shows to be too dear."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, ceil_div, filled
from pyfz.core.propagator import Propagator
from pyfz.core.queue import LOGLINEAR
from pyfz.core.store import Store
from pyfz.core.variable import BOUNDS, IntVar
from pyfz.propagators.throttle import Throttle


@final
class Choices:
    """An activity's extra cost for each mode, at `count` points, `step` apart from `first` on."""

    def __init__(
        self, start: IntVar, modes: list[dict[IntVar, int]], first: i64, step: i64, count: i64
    ) -> None:
        """A mode is given by the values that select it."""
        self.start = start
        self.variables = vec[vec[IntVar]]([vec[IntVar](list(mode)) for mode in modes])
        self.values = vec[vec[i64]]([vec[i64](list(mode.values())) for mode in modes])
        self.first = first
        self.step = step
        self.count = count
        self.extras = filled(count * len(modes))
        self.cheapest: i64 = 0  # a label with no extra cost
        # What `appraise` found, with the points counted from `first`:
        self.low: i64 = 0
        self.high: i64 = 0
        self.label: i64 = 0
        self.least: i64 = 0

    def read(self, costs: vec[i64]) -> None:
        cheapest: i64 = 0
        for k in range(len(costs)):
            if costs[k] < costs[cheapest]:
                cheapest = k
        for k in range(len(costs)):
            self.extras[k] = costs[k] - costs[cheapest]
        self.cheapest = cheapest

    def is_possible(self, mode: i64) -> bool:
        variables, values = self.variables[mode], self.values[mode]
        for k in range(len(values)):
            if not variables[k].contains(values[k]):
                return False
        return True

    def appraise(self) -> i64:
        """Find the cheapest label that is left, and return the work done."""
        low, high, step = self.start.min - self.first, self.start.max - self.first, self.step
        if step > 1:
            low, high = low // step, ceil_div(high, step)
        low = self.low = max(0, low)
        high = self.high = min(self.count - 1, high)
        modes, extras = len(self.values), self.extras
        mode = self.cheapest // self.count if modes > 1 else i64(0)
        self.label, self.least = self.cheapest, 0
        if low <= self.cheapest - mode * self.count <= high and self.is_possible(mode):
            return 6
        self.least = LIMIT
        for mode in range(modes):
            base = mode * self.count
            if self.is_possible(mode):
                for k in range(base + low, base + high + 1):
                    if extras[k] < self.least:
                        self.label, self.least = k, extras[k]
        return 6 + modes * (high - low) // 2

    def has_open_mode(self) -> bool:
        """Whether the cheapest mode that is left is still to be taken."""
        self.appraise()
        return any(not x.is_fixed() for x in self.variables[self.label // self.count])

    def narrow(self, most: i64) -> bool:
        """Keep the labels whose extra cost is at most `most`."""
        extras, first, last = self.extras, self.high + 1, self.low - 1
        for mode in range(len(self.values)):
            base, low, high = mode * self.count, self.low, self.high
            if not self.is_possible(mode):
                continue
            while low <= high and extras[base + low] > most:
                low += 1
            while high > low and extras[base + high] > most:
                high -= 1
            if low <= high:
                first, last = min(first, low), max(last, high)
            elif not self._forbid(mode):
                return False
        return self.keep(first, last)

    def keep(self, first: i64, last: i64) -> bool:
        """Drop the starts that lie next to no point within `first..last`."""
        start, zero, step = self.start, self.first, self.step
        return (first == self.low or start.set_min(zero + (first - 1) * step + 1)) and (
            last == self.high or start.set_max(zero + (last + 1) * step - 1)
        )

    def _forbid(self, mode: i64) -> bool:
        """It can be done once all but one of its values are taken."""
        variables, last = self.variables[mode], i64(-1)
        for k in range(len(variables)):
            if not variables[k].is_fixed():
                if last >= 0:
                    return True
                last = k
        return last >= 0 and variables[last].remove(self.values[mode][last])


@final
class Slack:
    """What it costs to leave room in a lag: `rates[second's point] - rates[first's point]`.

    The shifts turn the two activities' points into places in `rates`, which never fall.
    """

    def __init__(self, first: Choices, lead: i64, second: Choices, trail: i64, size: i64) -> None:
        self.first = first
        self.lead = lead
        self.second = second
        self.trail = trail
        self.rates = filled(size)

    def read(self, rates: vec[i64]) -> None:
        for k in range(len(rates)):
            self.rates[k] = rates[k]

    def least(self) -> i64:
        rates = self.rates
        return max(0, rates[self.second.low + self.trail] - rates[self.first.high + self.lead])

    def narrow(self, most: i64) -> bool:
        rates, first, second = self.rates, self.first, self.second
        low, high = first.low, second.high
        while rates[high + self.trail] - rates[first.high + self.lead] > most:
            high -= 1
        while rates[second.low + self.trail] - rates[low + self.lead] > most:
            low += 1
        return first.keep(low, first.high) and second.keep(second.low, high)


@final
class ReducedCosts(Propagator):
    """`scale * objective` is at least `base`, plus the extra costs of the starts and the lags.

    Say the bound is 100, the best solution 110, and task A costs 4 extra wherever it can still go.
    Then no better solution has task B where it costs more than 5 extra. Between two grid points a
    start costs at least the lesser of the two.

    Cost: O(1) for each activity, and its labels if its cheapest one is gone.
    """

    def __init__(self, store: Store, objective: IntVar, choices: list[Choices]) -> None:
        variables = [objective] + [each.start for each in choices]
        variables += [x for each in choices for mode in each.variables for x in mode]
        super().__init__("reducedCosts", list(dict.fromkeys(variables)), BOUNDS, LOGLINEAR)
        self.implied = True
        self.cost = 8
        self.throttle = Throttle(store, 8, 2)
        self.objective = objective
        self.choices = vec[Choices](choices)
        self.slacks = vec[Slack]()
        self.cutoff: i64 = LIMIT  # the costs say nothing of solutions with a greater objective
        self.scale = 1
        self.base: int | None = None  # until there are costs

    def propagate(self) -> bool:
        store, base = self.store, self.base
        is_due = store.thorough or self.throttle.credit() > 0
        if base is None or not is_due or self.objective.max > self.cutoff:
            return True
        work, changes = store.work, store.queue.changes
        holds = self._apply(base)
        self.throttle.settle(store.work - work, not holds, store.queue.changes > changes + 1)
        return holds

    def _apply(self, base: int) -> bool:
        extra, work = i64(0), i64(100)
        for each in self.choices:
            work += each.appraise()
            if each.least == LIMIT:
                return False
            extra += each.least
        for slack in self.slacks:
            extra += slack.least()
        self.store.spend(work + 6 * len(self.slacks))
        total, objective = base + int(extra), self.objective
        spare = int(objective.max) * self.scale - total
        if spare < 0 or not objective.set_min(max(-(-total // self.scale), -LIMIT)):
            return False
        room: i64 = min(spare, LIMIT >> 1)
        for each in self.choices:
            is_open = each.low < each.high or len(each.values) > 1
            if is_open and not each.narrow(each.least + room):
                return False
        for slack in self.slacks:
            if not slack.narrow(slack.least() + room):
                return False
        return True
