"""The cheapest start and mode for each activity, under the lags.

A lag `s + d <= t` is priced too, by a potential: any function `f` of time that never falls has
`f(s + d) - f(t) <= 0`, so adding that to the costs keeps the bound true. The potentials are
improved by passing each activity's costs on to its neighbours (Kolmogorov 2006, TRW-S).
"""

from __future__ import annotations

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.bounds.lagrangian.multipliers import Booking, Deposit
from pyfz.core.integers import LIMIT, filled


@final
class LabelNode:
    """An activity. It has a label for each mode and each of `count` grid points from `first` on."""

    def __init__(self, first: i64, count: i64, modes: i64) -> None:
        self.first = first
        self.count = count
        self.modes = modes
        self.costs = filled(count * modes)  # by label, with the prices and the potentials
        self.bought = filled(count * modes)  # the part of them that the prices make
        self.bookings = vec[vec[Booking]]([vec[Booking]() for _ in range(modes)])  # by mode
        self.deposits = vec[vec[Deposit]]([vec[Deposit]() for _ in range(modes)])
        self.onward = vec[End]()  # of the lags to the nodes that come later in a pass
        self.backward = vec[End]()
        self.mode: i64 = 0  # the label that was picked last
        self.point: i64 = first

    def least(self) -> i64:
        least: i64 = LIMIT
        for cost in self.costs:
            least = min(least, cost)
        return least

    def reprice(self, scratch: vec[i64]) -> None:
        costs, bought, count = self.costs, self.bought, self.count
        for mode in range(self.modes):
            bookings, base = self.bookings[mode], mode * count
            for k in range(count):
                scratch[k] = 0
            for booking in bookings:
                booking.charge(self.first, count, scratch)
            for deposit in self.deposits[mode]:
                deposit.charge(self.first, count, scratch)
            for k in range(count):
                costs[base + k] += scratch[k] - bought[base + k]
                bought[base + k] = scratch[k]

    def pick(self) -> None:
        """Take the cheapest label that keeps the lags to the nodes before it, if any does."""
        costs, least = self.costs, i64(LIMIT)
        for mode in range(self.modes):
            low, high = i64(0), self.count - 1
            for end in self.backward:
                far = end.far
                edge = far.node.point - far.node.first + far.shifts[far.node.mode]
                edge -= end.shifts[mode]
                if end.sign < 0:
                    low = min(high, max(low, edge))
                else:
                    high = max(low, min(high, edge))
            for k in range(mode * self.count + low, mode * self.count + high + 1):
                if costs[k] < least:
                    least, self.mode = costs[k], mode
                    self.point = self.first + k - mode * self.count

    def send(self, ends: vec[End], scratch: vec[i64], cap: i64) -> None:
        sharers = max(len(self.onward), len(self.backward))
        for end in ends:
            end.send(256 // sharers if sharers <= 256 else i64(1), scratch, cap)
            sharers -= 1


@final
class End:
    """One end of a lag. A mode's label `k` has `sign * potential[k + shifts[mode]]` in its cost."""

    far: End

    def __init__(self, node: LabelNode, sign: i64, shifts: list[int], potential: vec[i64]) -> None:
        self.node = node
        self.sign = sign
        self.shifts = vec[i64](shifts)
        self.potential = potential

    def send(self, share: i64, scratch: vec[i64], cap: i64) -> None:
        """Tell the far end what each of its dates costs this node, times `share / 256`."""
        potential, sign, node = self.potential, self.sign, self.node
        costs, count, size = node.costs, node.count, len(potential)
        for t in range(size):
            scratch[t] = LIMIT
        for mode in range(node.modes):
            base, shift = mode * count, self.shifts[mode]
            for k in range(count):
                cost = (costs[base + k] * share >> 8) - sign * potential[k + shift]
                scratch[k + shift] = min(scratch[k + shift], cost)
        least, t = i64(LIMIT), i64(0) if sign > 0 else size - 1
        for _ in range(size):
            least = scratch[t] = min(least, scratch[t])
            t += sign
        for t in range(size):
            fresh = -sign * min(scratch[t] - least, cap)
            scratch[t], potential[t] = fresh - potential[t], fresh
        self._take(scratch)
        self.far._take(scratch)

    def _take(self, changes: vec[i64]) -> None:
        costs, count, sign = self.node.costs, self.node.count, self.sign
        for mode in range(self.node.modes):
            base, shift = mode * count, self.shifts[mode]
            for k in range(count):
                costs[base + k] += sign * changes[k + shift]


@final
class Passes:
    """The nodes, in the order in which they pass on their costs."""

    def __init__(self, nodes: list[LabelNode], widest: i64, cap: i64) -> None:
        self.nodes = vec[LabelNode](nodes)
        self.scratch = filled(widest)
        self.cap = cap

    def backward(self) -> None:
        for k in range(len(self.nodes) - 1, -1, -1):
            node = self.nodes[k]
            node.send(node.backward, self.scratch, self.cap)

    def onward(self) -> None:
        """It also picks a label for each node, and books its load."""
        for node in self.nodes:
            node.pick()
            node.send(node.onward, self.scratch, self.cap)
            for booking in node.bookings[node.mode]:
                booking.book(node.point)
            for deposit in node.deposits[node.mode]:
                deposit.book(node.point)

    def reprice(self) -> None:
        for node in self.nodes:
            node.reprice(self.scratch)

    def least(self) -> int:
        return sum([int(node.least()) for node in self.nodes])


def join(
    before: LabelNode, leaving: list[int], after: LabelNode, arriving: list[int], onward: bool
) -> int:
    """Add a lag, in grid steps, unless the windows keep it. Returns the length of its potential."""
    ends = [int(before.first) + lag for lag in leaving]
    begins = [int(after.first) - lag for lag in arriving]
    last_end = max(ends) + int(before.count)
    if last_end - 1 <= min(begins):
        return 0
    low = min(ends + begins)
    potential = filled(max(last_end, max(begins) + int(after.count)) - low)
    one = End(before, 1, [x - low for x in ends], potential)
    other = End(after, -1, [x - low for x in begins], potential)
    one.far, other.far = other, one
    first, second = (one, other) if onward else (other, one)
    first.node.onward = append(first.node.onward, first)
    second.node.backward = append(second.node.backward, second)
    return len(potential)
