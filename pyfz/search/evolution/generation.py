"""Schedule generation schemes: list scheduling, which turns an order into starts."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import filled
from pyfz.core.store import Store
from pyfz.propagators.scheduling.order import insertion_sort
from pyfz.search.evolution.delays import Delay, delays_of
from pyfz.search.evolution.profile import ResourceProfile
from pyfz.search.schedules.dominance import FAR
from pyfz.search.schedules.operations import Operation
from pyfz.search.schedules.project import Project

UNPLACED: Final = -1
RETRIES: Final = 12  # for each operation, on average


@final
class ScheduleGenerator:
    """The serial scheme gives each operation in turn the earliest slot that it fits.

    It runs forwards, or backwards on mirrored time, where `floors` stand for the releases.
    An operation that comes too late for a maximal lag takes the schedule back to the lag's other
    end, which then starts later (Neumann, Schwindt and Zimmermann 2003, the unscheduling step).
    """

    def __init__(self, project: Project, store: Store) -> None:
        size = len(project.operations)
        self.project = project
        self.operations = project.operations
        self.store = store
        self.profile = ResourceProfile(project.data)
        self.order = vec[i64](project.order)
        data = project.data
        self.is_plain = not (data.reservoirs or data.sequences or data.setups) and all(
            not (len(x.checks) or len(x.disjunctions) or x.has_gaps or x.pinned)
            for x in self.operations
        )
        self.floors = filled(size)
        self.ends = filled(size)
        self.places = filled(size)  # in the order, or UNPLACED
        self.delays = vec[Delay](delays_of(project, self.ends, self.places))
        self.breaches: i64 = 0  # of reservoirs, by the last run
        self.openings = filled(size)
        self.closings = filled(size)
        self.sizes = filled(size)  # of the profile before each booking
        self.undecided = filled(size)  # these take the mode that ends first, when going forwards
        self.allowance = 0.0  # the most that such a choice may add in fees
        self.hint: i64 = 0  # a segment no later than the start that `_ready` gave

    def sort(self, keys: vec[i64], forward: bool) -> None:
        """Order the operations by their keys, which are changed where edges demand it."""
        project, size = self.project, len(self.order)
        if not (project.is_tidy and self.is_plain):
            for k in range(size):
                operation = self.operations[project.order[k if forward else size - 1 - k]]
                key = i64(-FAR) if operation.pinned else keys[operation.index]
                for edge in operation.before if forward else operation.after:
                    key = max(key, keys[edge.first.index if forward else edge.second.index] + 1)
                keys[operation.index] = key
        self.store.spend(insertion_sort(self.order, keys, size))

    def reverse(self) -> None:
        order, last = self.order, len(self.order) - 1
        for k in range((last + 1) >> 1):
            order[k], order[last - k] = order[last - k], order[k]

    def run(self, forward: bool) -> None:
        """Fill `ends`."""
        profile, order, places = self.profile, self.order, self.places
        profile.clear()
        if not self.is_plain:
            for k in range(len(order)):
                places[k] = UNPLACED
        retries, place, self.breaches = RETRIES * len(order), i64(0), 0
        while place < len(order):
            if forward and len(self.delays):
                self._bring_forward(place)
            index = order[place]
            operation = self.operations[index]
            if forward and (self.undecided[index] or operation.is_dated):
                self._decide(operation)
            start = self._slot(operation, forward)
            if len(operation.checks) and retries > 0:
                back = self._overtaken(operation, start, forward)
                if back != UNPLACED:
                    retries -= 1 + ((place - back) >> 2)
                    place = self._cancel(place, back)
                    continue
            self.sizes[index] = profile.size
            profile.book(operation, start)
            self.ends[index], places[index] = start + operation.duration, place
            self.openings[index], self.closings[index] = profile.opening, profile.closing
            place += 1
        for delay in self.delays:
            profile.steps, delay.steps = profile.steps + delay.steps, 0
        self.store.spend(profile.steps + 15 * len(order))
        profile.steps = 0

    def run_parallel(self, keys: vec[i64]) -> None:
        """Replace the keys by the starts of a schedule in which nothing waits that could run.

        The order only breaks ties. It suits open shops, and ignores all edges.
        """
        profile, order, earliest = self.profile, self.order, self.ends
        profile.clear()
        for operation in self.operations:
            earliest[operation.index], self.openings[operation.index] = operation.release, 0
        now: i64 = 0
        left = len(order)
        while left:
            soonest, kept = i64(FAR), i64(0)
            for place in range(left):
                index = order[place]
                if earliest[index] <= now:
                    earliest[index] = profile.find(
                        self.operations[index], now, self.openings[index]
                    )
                    self.openings[index] = profile.opening
                    if earliest[index] == now:
                        profile.book(self.operations[index], now)
                        keys[index] = now
                        continue
                soonest = min(soonest, earliest[index])
                order[place], order[kept] = order[kept], index
                kept += 1
            self.store.spend(left + profile.steps)
            now, left, profile.steps = soonest, kept, 0

    def _bring_forward(self, place: i64) -> None:
        """The next to be placed is the first that the stocks allow, and that waits for no other."""
        order, places = self.order, self.places
        for later in range(place, len(order)):
            operation, is_ready = self.operations[order[later]], True
            for edge in operation.before:
                is_ready = is_ready and places[edge.first.index] != UNPLACED
            for delay in self.delays:
                is_ready = is_ready and delay.admits(operation)
            if is_ready:
                for k in range(later, place, -1):
                    order[k] = order[k - 1]
                order[place] = operation.index
                return
        self.breaches += 1

    def _slot(self, operation: Operation, forward: bool) -> i64:
        start = self._ready(operation, forward)
        start = self.profile.find(operation, start, self.hint)
        while not self.is_plain:
            later = self._keep_disjunctions(operation, start, forward)
            if forward and operation.has_gaps:
                later = operation.next_start(later)
            for k in range(len(self.delays) if forward else 0):
                later = self.delays[k].earliest(operation, later)
            if later == start:
                break
            start = self.profile.find(operation, later, self.profile.opening)
        return start

    def _ready(self, operation: Operation, forward: bool) -> i64:
        ends, start, hint = self.ends, self.floors[operation.index], i64(0)
        if forward:
            start = max(start, operation.release)
        for edge in operation.before if forward else operation.after:
            other = edge.first.index if forward else edge.second.index
            if ends[other] + edge.gap >= start:
                start = ends[other] + edge.gap
                if edge.gap >= 0:
                    hint = self.closings[other]
        for edge in operation.checks:
            other = edge.first.index if forward else edge.second.index
            if self.places[other] != UNPLACED:
                start = max(start, ends[other] + edge.gap)
        self.hint = hint
        return start

    def _keep_disjunctions(self, operation: Operation, start: i64, forward: bool) -> i64:
        self.profile.steps += 2 * len(operation.disjunctions)
        for disjunction in operation.disjunctions:
            other = disjunction.lead.second.index
            if self.places[other] != UNPLACED:
                lead = disjunction.lead.gap if forward else disjunction.trail.gap
                trail = disjunction.trail.gap if forward else disjunction.lead.gap
                end = self.ends[other]
                if start + operation.duration + lead > end - disjunction.lead.second.duration:
                    start = max(start, end + trail)
        return start

    def _overtaken(self, operation: Operation, start: i64, forward: bool) -> i64:
        """Delay those that are placed too early for this start. Returns the first one's place."""
        first: i64 = UNPLACED
        for edge in operation.checks:
            other = edge.second if forward else edge.first
            place, needed = self.places[other.index], start + operation.duration + edge.gap
            if place != UNPLACED and needed > self.ends[other.index] - other.duration:
                self.floors[other.index] = needed
                first = place if first == UNPLACED else min(first, place)
        return first

    def _cancel(self, place: i64, back: i64) -> i64:
        self.store.spend(15 * (place - back))
        while place > back:
            place -= 1
            index = self.order[place]
            self.profile.cancel(self.operations[index], self.openings[index], self.sizes[index])
            self.places[index] = UNPLACED
        return place

    def _decide(self, operation: Operation) -> None:
        project, best, fee = self.project, operation.choice, operation.mode.fee
        least_excess, least_end = project.overconsumption(), i64(FAR)
        for choice in range(len(operation.modes)):
            if float(operation.modes[choice].fee - fee) > self.allowance and not operation.is_dated:
                continue
            project.switch(operation, choice)
            self.profile.steps += 15
            excess = project.overconsumption()
            if excess <= least_excess:
                end = self._slot(operation, True) + operation.duration
                if operation.is_dated and end - operation.duration > operation.mode.deadline:
                    end += FAR >> 2  # the mode has no date left
                if excess < least_excess or end < least_end:
                    best, least_excess, least_end = choice, excess, end
        project.switch(operation, best)
        self.undecided[operation.index] = 0
