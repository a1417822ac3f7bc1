"""The energy that must be spent in an interval, for all intervals with one beginning at once."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.propagators.scheduling.timeline import Span, Timeline


@final
class EnergySweep:
    """As an interval's end moves right, a task's least overlap rises once and then stays level.

    So slack is least only where some overlap stops rising: at `ect` if the interval begins in
    the compulsory part, at `lct` if it begins by `est`, and else at `est + lct - begin`. By
    symmetry the beginnings that matter are `est` and `lst`, and those that the backward timeline
    finds. Source: Derrien and Petit 2014, section 3. Cost: O(n) for each beginning.
    """

    def __init__(self, tasks: i64) -> None:
        self.begins = filled(2 * tasks)
        self.ends = filled(tasks)
        self.energies = filled(tasks)  # required in `[begin, ends[k])`
        self.uses = filled(tasks)  # of the task whose overlap stops rising at `ends[k]`
        self.run_ends = filled(tasks)
        self.run_uses = filled(tasks)
        self.size: i64 = 0
        self.by_lst = self.by_ect = self.by_lct = self.by_middle = vec[Span]()

    def prepare(self, timeline: Timeline) -> i64:
        """Read a timeline. Fills `begins` in increasing order, and returns their number."""
        size = self.size = timeline.size
        by_est, by_lst = timeline.by_est(), timeline.by_lst()
        self.by_lst, self.by_ect = by_lst, timeline.by_ect()
        self.by_lct, self.by_middle = timeline.by_lct(), timeline.by_middle()
        begins = self.begins
        count: i64 = 0
        i: i64 = 0
        j: i64 = 0
        while j < size:
            if i < size and by_est[i].est <= by_lst[j].lst:
                date = by_est[i].est
                i += 1
            else:
                date = by_lst[j].lst
                j += 1
            if count == 0 or begins[count - 1] != date:
                begins[count] = date
                count += 1
        return count

    def run(self, begin: i64) -> i64:
        """Fill `ends` in increasing order, and `energies`. Returns their number."""
        count = self._collect_ends(begin)
        by_lst, ends, uses, energies = self.by_lst, self.ends, self.uses, self.energies
        slope: i64 = 0  # the energy before `end` is `slope * end - offset`
        offset: i64 = 0
        j: i64 = 0
        for k in range(count):
            end = ends[k]
            while j < self.size and by_lst[j].lst < end:
                span = by_lst[j]
                if span.ect > begin and span.energy:
                    slope += span.r
                    offset += span.r * max(span.lst, begin)
                j += 1
            energies[k] = slope * end - offset
            slope -= uses[k]
            offset -= uses[k] * end
        return count

    def energy_within(self, begin: i64, end: i64) -> i64:
        """The required energy of one interval, in O(n)."""
        energy: i64 = 0
        by_lst = self.by_lst
        for k in range(self.size):
            span = by_lst[k]
            if span.lst >= end:
                break
            if span.energy:
                energy += span.r * span.least_overlap(begin, end)
        return energy

    def _collect_ends(self, begin: i64) -> i64:
        ends, uses, by_ect, by_middle, by_lct = (
            self.run_ends,
            self.run_uses,
            self.by_ect,
            self.by_middle,
            self.by_lct,
        )
        count: i64 = 0
        for k in range(self.size):
            span = by_lct[k]
            if begin <= span.est and span.energy:
                self.ends[count], self.uses[count] = span.lct, span.r
                count += 1
        run: i64 = 0
        for k in range(self.size):
            span = by_middle[k]
            if span.est < begin < span.ect and begin < span.lst and span.energy:
                ends[run], uses[run] = span.est + span.lct - begin, span.r
                run += 1
        count = self._merge(count, run)
        run = 0
        for k in range(self.size):
            span = by_ect[k]
            if span.lst <= begin < span.ect and span.est < begin and span.energy:
                ends[run], uses[run] = span.ect, span.r
                run += 1
        return self._merge(count, run)

    def _merge(self, count: i64, run: i64) -> i64:
        ends, uses, total = self.ends, self.uses, count + run
        while run > 0:
            end = ends[count - 1] if count > 0 else i64(-LIMIT)
            if end > self.run_ends[run - 1]:
                count -= 1
                ends[count + run], uses[count + run] = end, uses[count]
            else:
                run -= 1
                ends[count + run], uses[count + run] = self.run_ends[run], self.run_uses[run]
        return total
