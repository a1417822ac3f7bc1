"""Soft energetic reasoning."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.queue import CUBIC
from pyfz.propagators.cumulative.energetic import confine
from pyfz.propagators.scheduling.energy import EnergySweep
from pyfz.propagators.scheduling.order import count_up_to
from pyfz.propagators.scheduling.timeline import Span, Timeline
from pyfz.propagators.soft.offers import Offer
from pyfz.propagators.soft.rule import SoftRule
from pyfz.propagators.soft.supply import Supply
from pyfz.propagators.soft.sweep import Sweep


@final
class Ledger:
    """For each of some increasing dates, a lower bound on the cost that is incurred before it."""

    def __init__(self, most: i64) -> None:
        self.dates = filled(most)
        self.costs = filled(most)
        self.size: i64 = 0

    def add_date(self, date: i64) -> None:
        if self.size == 0 or self.dates[self.size - 1] < date:
            self.dates[self.size], self.costs[self.size] = date, 0
            self.size += 1

    def before(self, time: i64) -> i64:
        count = count_up_to(self.dates, self.size, time)
        return self.costs[count - 1] if count else i64(0)

    def note(self, time: i64, cost: i64) -> None:
        """At least `cost` is incurred before `time`, which is no later than the last date."""
        k = count_up_to(self.dates, self.size, time - 1)
        self.costs[k] = max(self.costs[k], cost)


@final
class SoftEnergetic(SoftRule):
    """Energetic reasoning, with what the costs can buy in place of the capacity.

    The energy that an interval must hold has a least price. Prices add up over intervals that
    share no period, or that merely do not overlap if costs measure area. A dynamic programme finds
    the best such sum, which bounds the total. What it proves to be spent before and after an
    interval is taken off that interval's budget, and a task cannot take more than is then left.

    For example, six unit tasks within [0, 2) and a limit of 1 leave 4 units over. They cost 4 as an
    area, and at least 2 * 2 + 2 * 2 as squares. A second such crowd later on doubles the bound.

    The intervals are those of `EnergySweep`, with the periods' boundaries as further ends. Source:
    with squares, this is the check and the filter of Ouellet and Quimper 2022.
    Cost: O(n p (n + p)), and O(n) more for each interval with less slack than the largest task.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(sweep, CUBIC)
        self.sweep = EnergySweep(self.tasks)
        self.earlier = Ledger(2 * self.tasks + len(self.soft.boundaries))
        self.later = Ledger(2 * self.tasks + len(self.soft.boundaries))  # on the other timeline
        self.spans = vec[Span]()
        self.size: i64 = 0
        self.largest: i64 = 0  # the most energy that one task can add to an interval

    def estimate(self) -> i64:
        soft, periods = self.soft, len(self.soft.limits)
        dates = min(soft.end - soft.begin, 2 * self.tasks + periods)
        return 8 * self.tasks * self.tasks + dates * periods * periods // 2

    def filter(self, timeline: Timeline, supply: Supply) -> bool:
        self.earlier, self.later = self.later, self.earlier
        if timeline.mirrored:
            self.later.size = 0
        self._prepare(timeline, supply)
        ledger = self.earlier
        for k in range(ledger.size - 1):
            begin = ledger.dates[k]
            period = supply.period_at(begin)
            if begin == period.begin:
                ledger.note(period.end, ledger.costs[k] + period.price * period.low)
            if not self._try_ends(supply, period, begin):
                return False
            ledger.costs[k + 1] = max(ledger.costs[k + 1], ledger.costs[k])
        soft, least = self.soft, ledger.costs[ledger.size - 1]
        return soft.total.set_min(least) if soft.summed else least <= soft.paid + soft.budget

    def _prepare(self, timeline: Timeline, supply: Supply) -> None:
        self.spans, self.size, self.largest = timeline.by_est(), timeline.size, 0
        for k in range(self.size):
            span = self.spans[k]
            movable = span.free_length() if span.energy else span.d
            self.largest = max(self.largest, span.r * movable)
        begins, count, ledger = self.sweep.begins, self.sweep.prepare(timeline), self.earlier
        ledger.size = 0
        i: i64 = 0
        for period in supply.periods:
            ledger.add_date(period.begin)
            while i < count and begins[i] < period.end:
                ledger.add_date(begins[i])
                i += 1
            ledger.add_date(period.end)

    def _try_ends(self, supply: Supply, first: Offer, begin: i64) -> bool:
        sweep, ends, energies = self.sweep, self.sweep.ends, self.sweep.energies
        count = sweep.run(begin)
        self.store.spend(5 * self.size)
        if count == 0 and self.largest == 0:
            return True
        threshold = supply.sure_until(first, begin) + self.largest
        k: i64 = 0
        for last in supply.periods:
            if last.end <= begin:
                continue
            while k < count and ends[k] < last.end:
                end, energy = ends[k], energies[k]
                k += 1
                if k < count and ends[k] == end:
                    continue
                tight = threshold + energy > supply.sure_until(last, end)
                if tight and not self._try(supply, first, last, begin, end, energy):
                    return False
            most = energies[min(k, count - 1)] if count else i64(0)
            if threshold + most > supply.sure_until(last, last.end):
                self.store.spend(self.size)
                energy = sweep.energy_within(begin, last.end)
                if not self._try(supply, first, last, begin, last.end, energy):
                    return False
        return True

    def _try(
        self, supply: Supply, first: Offer, last: Offer, begin: i64, end: i64, energy: i64
    ) -> bool:
        soft = self.soft
        left, right = (first.begin, last.end) if soft.peak_measure else (begin, end)
        before = self.earlier.before(left)
        supply.open(begin, end)
        self.earlier.note(right, before + supply.price(energy))
        allowance = soft.paid + soft.budget - before - self.later.before(-right)
        slack = supply.require(energy, allowance)
        self.store.spend(12)
        if slack < 0 or slack >= self.largest:
            return slack >= 0
        self.store.spend(2 * self.size)
        for k in range(self.size):
            span = self.spans[k]
            if span.est >= end:
                break
            if span.r * span.d > slack and not confine(span, begin, end, slack):
                return False
        return True
