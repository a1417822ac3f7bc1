"""Loads and stocks that a model writes as sums: at each date, or at each task's start or end.

Whatever the wording, such a sum is `sum(amount * (date + offset <= now))` over some *changes*. A
task on a resource is two of them, up at its start and down at its end. The offsets and each sum's
`now` are not stated, but follow from one another wherever two sums share a change.
"""

from typing import Final, final

from pyfz.core.integers import LIMIT
from pyfz.structure.graph.algebra import flattened
from pyfz.structure.graph.nodes import Comparison, Decision, Node, Part, Row

FEWEST_DATES: Final = 6
LONGEST_SCAN: Final = 10_000  # dates
MOST_STEPS: Final = 4  # of one task in one sum

Key = tuple[Node, int]
"""A change: its date, and its amount."""


@final
class Sample:
    """One sum: `base + sum(bought) + sum(amount * (date - pivot <= reach))`, or with no pivot.

    Its `now` is then a date, and else lies so far after the pivot.
    """

    def __init__(self, owner: Node, parts: list[Part], constant: int) -> None:
        self.owner = owner  # the constraint or the cost that it is part of
        parts, self.base = flattened(parts)
        self.base += constant
        self.reaches: dict[Key, int] = {}
        self.bought: list[tuple[Decision, int]] = []
        self.now = 0
        self.is_read = False  # the data says all that it does
        self.pivot = _pivot([node for node, _, _ in parts if isinstance(node, Comparison)])
        self.is_level = all(self._read(part) for part in parts) and len(self.reaches) > 1

    def passed(self, date: Node, reach: int) -> int | None:
        return _passed(date, self.pivot, reach)

    def _read(self, part: Part) -> bool:
        node, weight, table = part
        if isinstance(node, Comparison) and table is None and self.pivot is not None:
            date, least, most = node.left, int(node.least), int(node.most)
            if date is self.pivot:
                date, least, most = node.right, -most, -least
            self.base += weight * (most == LIMIT)
            steps = [(most, weight)] * (most < LIMIT) + [(least - 1, -weight)] * (least > -LIMIT)
        elif table is not None and self.pivot is None and len(table.values) <= MOST_STEPS + 1:
            date, self.base = node, self.base + weight * int(table.at(node.high))
            steps = [(at - 1, -weight * x) for at, x in table.steps() if node.low < at <= node.high]
        elif isinstance(node, Decision) and table is None:
            self.bought.append((node, weight))
            return True
        else:
            return False
        known = len(self.reaches)
        self.reaches.update({(date, amount): reach for reach, amount in steps})
        return len(self.reaches) == known + len(steps)


def _passed(date: Node, pivot: Node | None, reach: int) -> int | None:
    """1 if `date - pivot <= reach` always holds, 0 if it never does, and else None."""
    low, high = int(date.low), int(date.high)
    if pivot is not None:
        low, high = (0, 0) if date is pivot else (low - int(pivot.high), high - int(pivot.low))
    return 1 if high <= reach else 0 if low > reach else None


def samples_of(row: Row) -> list[Sample]:
    """Each of its sides, as a sum that must be at most 0."""
    samples = [Sample(row, row.parts(), -int(row.most))] if row.most < LIMIT else []
    if row.least > -LIMIT:
        samples.append(Sample(row, [(x, -a, y) for x, a, y in row.parts()], int(row.least)))
    return samples


def _pivot(comparisons: list[Comparison]) -> Node | None:
    """The node that all the comparisons have."""
    for node in [comparisons[0].right, comparisons[0].left] if comparisons else []:
        if all(node is each.left or node is each.right for each in comparisons):
            return node
    return None


@final
class Level:
    """Samples of one load or stock. `offsets` has each change's, on the scale of their `now`."""

    def __init__(self) -> None:
        self.samples: list[Sample] = []
        self.offsets: dict[Key, int] = {}

    def admit(self, sample: Sample, now: int) -> list[Key]:
        """Take a sample in, if it fits. Returns the changes that are new with it.

        It may lack only the changes that surely have, or have not, happened by then.
        """
        offsets, own = self.offsets, sample.reaches
        for key, offset in offsets.items():
            if (
                own[key] != now - offset
                if key in own
                else sample.passed(key[0], now - offset) is None
            ):
                return []
        fresh = {key: now - reach for key, reach in own.items() if key not in offsets}
        for key, offset in fresh.items():
            if any(each.passed(key[0], each.now - offset) is None for each in self.samples):
                return []
        sample.now = now
        self.samples.append(sample)
        offsets.update(fresh)
        return list(fresh)

    def is_telling(self) -> bool:
        """Whether it is about time, for all one can tell. Any few sums over choices would fit."""
        moments = {(sample.pivot, sample.now) for sample in self.samples}
        is_dated = any(sample.pivot is None for sample in self.samples)
        return len({node for node, _ in self.offsets}) > 2 and len(moments) >= (
            FEWEST_DATES if is_dated else 2
        )

    def rest(self, sample: Sample) -> int:
        """What the sample is, less the level and less what is bought."""
        total = sample.base
        for key, offset in self.offsets.items():
            if key not in sample.reaches:
                total -= key[1] * (sample.passed(key[0], sample.now - offset) or 0)
        return total

    def bound(self) -> int | None:
        """What the level is at most, if its samples that are rows say just that, for all dates.

        They need not look at a moment at which the level could not be above that anyway.
        """
        rows = [each for each in self.samples if isinstance(each.owner, Row)]
        bounds = {-self.rest(each) for each in rows}
        if len(bounds) != 1 or any(each.bought for each in rows):
            return None
        most, rises = (
            bounds.pop(),
            [(x, at) for (x, amount), at in self.offsets.items() if amount > 0],
        )
        moments: list[tuple[Node | None, int]] = list(rises)
        if rows[0].pivot is None:
            first, last = (
                min([int(x.low) + at for x, at in rises], default=0),
                max([int(x.high) + at for x, at in rises], default=0),
            )
            moments = [(None, now) for now in range(first, min(last, first + LONGEST_SCAN) + 1)]
        for pivot, now in set(moments) - {(each.pivot, each.now) for each in rows}:
            passed = [(a, _passed(x, pivot, now - at)) for (x, a), at in self.offsets.items()]
            if sum([a for a, is_past in passed if is_past or (is_past is None and a > 0)]) > most:
                return None
        return most if most >= 0 else None

    def move(self, distance: int) -> None:
        """Count the offsets from another origin."""
        self.offsets = {key: offset + distance for key, offset in self.offsets.items()}
        for sample in self.samples:
            sample.now += distance


def find_levels(samples: list[Sample]) -> list[Level]:
    """Each grows from one sample, through those that share a change with it."""
    sharing: dict[Key, list[Sample]] = {}
    for sample in samples:
        for key in sample.reaches:
            sharing.setdefault(key, []).append(sample)
    levels: list[Level] = []
    taken: set[Sample] = set()
    for first in samples:
        level, tried = Level(), {first}
        waiting = [] if first in taken else [(first, 0)]
        for sample, now in waiting:
            for key in level.admit(sample, now):
                others = [each for each in sharing[key] if each not in tried and each not in taken]
                waiting += [(each, each.reaches[key] + level.offsets[key]) for each in others]
                tried.update(others)
        taken.update(level.samples)
        levels += [level] if level.is_telling() else []
    return levels
