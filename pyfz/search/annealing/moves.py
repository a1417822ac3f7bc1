"""The changes that annealing proposes."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.annealing.draft import Draft, Job

WIDEST_SCAN: Final = 48  # starts
NEIGHBOURS: Final = 8  # on each side, in a line-up


@final
class LineUp:
    """The jobs that can move, in groups, and by start within a group. It is sorted now and then."""

    def __init__(self, draft: Draft, jobs: list[Job], by_use: bool) -> None:
        """A group has one first resource, and if `by_use` also one use of it."""
        self.draft = draft
        self.by_use = by_use
        self.order = vec[i64]([job.index for job in jobs])
        self.keys = filled(len(draft.jobs))
        self.places = filled(len(draft.jobs))
        loads = {load: k for k, load in enumerate(draft.loads)}
        kinds: dict[tuple[int, float], int] = {}
        self.groups = vec[vec[i64]]([filled(len(job.modes)) for job in draft.jobs])
        for job in jobs:
            for choice, mode in enumerate(job.modes):
                uses = [(loads[x.load], x.amount if by_use else 0.0) for x in mode.demands]
                kind = kinds.setdefault(uses[0] if uses else (-1, 0.0), len(kinds))
                self.groups[job.index][choice] = kind * (draft.scale.cells + 1)

    def sort(self) -> None:
        order, shift = self.order, self.draft.scale.shift
        for index in order:
            job = self.draft.jobs[index]
            self.keys[index] = self.groups[index][job.choice] + (job.start >> shift)
        self.draft.steps += insertion_sort(order, self.keys, len(order))
        for place in range(len(order)):
            self.places[order[place]] = place

    def near(self, job: Job, offset: i64) -> Job:
        place = max(0, min(self.places[job.index] + offset, len(self.order) - 1))
        return self.draft.jobs[self.order[place]]


@final
class Moves:
    def __init__(self, draft: Draft, random: Random) -> None:
        jobs = [x for x in draft.jobs if len(x.modes) > 1 or x.mode.release < x.mode.deadline]
        lengths = [int(mode.length) for job in jobs for mode in job.modes]
        self.draft = draft
        self.random = random
        self.jobs = vec[Job](jobs)
        self.stride: i64 = max(2, sum(lengths) // max(1, len(lengths)))
        self.alike = LineUp(draft, jobs, True)
        self.sharing = LineUp(draft, jobs, False)
        self.sums = vec[float]([0.0] * (WIDEST_SCAN + 1))
        self.bits: i64 = 0  # random ones that are still unused

    def walk(self, count: i64, temperature: float) -> tuple[i64, i64, float]:
        """Try so many moves. Returns the number that cost, of those made, and their sum."""
        draft, uphill, climbed, rise = self.draft, i64(0), i64(0), 0.0
        self.alike.sort()
        self.sharing.sort()
        for _ in range(count):
            if not self._propose(temperature):
                draft.undo(False)
                continue
            change = draft.price()
            if change <= 1e-9:
                draft.keep()
                continue
            uphill, rise = uphill + 1, rise + change
            if change < 12.0 * temperature and change < -temperature * log(
                1.0 - self.random.random()
            ):
                climbed += 1
                draft.keep()
            else:
                draft.undo(True)
        draft.steps += 12 * count
        return uphill, climbed, rise

    def _propose(self, temperature: float) -> bool:
        """Make a random move on the draft. False if it is not possible, and must be undone."""
        self._draw_bits()
        job = self.jobs[(self._take(20) * len(self.jobs)) >> 20]
        kind = self._take(5)
        if kind < 18:
            return self._shift(job)
        if kind < 26:
            return self._swap(job, self.alike)
        if kind < 31:
            return self._swap(job, self.sharing)
        return self._reinsert(job, temperature)

    def _draw_bits(self) -> None:
        """53 of them, which is enough for one move."""
        self.bits = i64(self.random.random() * 9007199254740992.0)

    def _take(self, count: i64) -> i64:
        rest = self.bits >> count
        taken, self.bits = self.bits - (rest << count), rest
        return taken

    def _offset(self, reach: i64) -> i64:
        """At most `reach` either way, and not 0."""
        size = 1 + i64(float(self._take(12)) * float(reach) / 4096.0)
        return size if self._take(1) else -size

    def _choice(self, job: Job) -> i64:
        """Its mode, or half of the time any."""
        if len(job.modes) == 1 or self._take(1):
            return job.choice
        return self._take(8) * len(job.modes) >> 8

    def _shift(self, job: Job) -> bool:
        """A near or a far shift. A new mode may instead keep the job's start, or its end."""
        choice, kind = self._choice(job), self._take(3)
        mode, start = job.modes[choice], job.start
        if choice != job.choice and kind < 6:
            start += (job.mode.length - mode.length) * (kind & 1)
        elif kind < 2:
            start += self._offset(1 + (self.stride >> 3))
        else:
            start += self._offset(self.stride if kind < 6 else 5 * self.stride)
        start = max(mode.release, min(start, mode.deadline))
        same = start == job.start and choice == job.choice
        return not same and self.draft.place(job, start, choice)

    def _swap(self, job: Job, line: LineUp) -> bool:
        """Two jobs exchange their starts, their ends, or their places in the time they span."""
        other, draft = line.near(job, self._offset(NEIGHBOURS)), self.draft
        if other.start == job.start:
            return False
        first, second = (job, other) if job.start < other.start else (other, job)
        early, late, kind = first.start, second.start, self._take(2)
        longer = second.mode.length - first.mode.length
        early, late = early - (longer if kind == 1 else i64(0)), late + (longer if kind else i64(0))
        return draft.place(second, early, second.choice) and draft.place(first, late, first.choice)

    def _reinsert(self, job: Job, temperature: float) -> bool:
        """Take a job out, and put it in some mode at about its cheapest start between its links."""
        choice = self._choice(job)
        mode, draft = job.modes[choice], self.draft
        first, last = mode.release, mode.deadline
        for tie in job.before:
            first = max(first, tie.other.start + tie.own[choice] + tie.others[tie.other.choice])
        for tie in job.after:
            last = min(last, tie.other.start - tie.own[choice] - tie.others[tie.other.choice])
        if last < first or draft.scale.shift:
            self._draw_bits()
            return self._shift(job)
        if last - first >= WIDEST_SCAN:
            first = max(first, min(job.start - self._take(6), last + 1 - WIDEST_SCAN))
            last = first + WIDEST_SCAN - 1
        sums, count = self.sums, last + 1 - first
        for k in range(count):
            sums[k] = 0.0
        draft.lift_out(job, -1.0)
        for demand in mode.demands:
            load, amount, cost = demand.load, demand.amount, 0.0
            for tick in range(first, first + demand.length - 1):
                cost += load.quote(tick, amount)
            for k in range(count):
                cost += load.quote(first + k + demand.length - 1, amount)
                sums[k] += cost
                cost -= load.quote(first + k, amount)
            draft.steps += 4 * count + 2 * demand.length
        draft.lift_out(job, 1.0)
        best, least = job.start, 1e300
        for k in range(count):
            if sums[k] < least + 3.0 * temperature and (
                first + k != job.start or choice != job.choice
            ):
                cost = sums[k] + temperature * log(1e-9 + self.random.random())
                if cost < least:
                    best, least = first + k, cost
        return least < 1e300 and draft.put(job, best, choice)
