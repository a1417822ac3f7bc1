"""Failure-directed search (Vilim, Laborie and Shaw 2015)."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import AT_LEAST, AT_MOST, Brancher, Decision
from pyfz.search.progress import Progress

FIRST_RATING: Final = 0.5
MEMORY: Final = 25  # uses of a side, after which its older outcomes fade
DEAD_END_BONUS: Final = 0.98  # for a choice whose sides both fail
MAX_FIRST_CHOICES: Final = 90  # for one variable
MAX_CHOICES: Final = 200_000


@final
class Branch:
    """A running mean of how little one branch achieves: 0 if it fails, else 1 + what it leaves."""

    def __init__(self) -> None:
        self.rating = FIRST_RATING
        self.uses: i64 = 0

    def rate(self, outcome: float) -> None:
        self.uses = min(self.uses + 1, MEMORY)
        self.rating += (outcome - self.rating) / float(self.uses)


@final
class Choice:
    """`variable <= value` below, and `variable > value` above."""

    def __init__(self, variable: IntVar, value: i64) -> None:
        self.variable = variable
        self.value = value
        self.below = Branch()
        self.above = Branch()
        self.rating = 2 * FIRST_RATING

    def is_open(self) -> bool:
        return self.variable.min <= self.value < self.variable.max


@final
class ChoiceHeap:
    """A binary heap, the lowest rating first."""

    def __init__(self) -> None:
        self.items = vec[Choice]()
        self.size: i64 = 0

    def push(self, choice: Choice) -> None:
        if self.size == len(self.items):
            self.items = append(self.items, choice)
        items, k = self.items, self.size
        self.size += 1
        while k > 0 and items[(k - 1) >> 1].rating > choice.rating:
            items[k] = items[(k - 1) >> 1]
            k = (k - 1) >> 1
        items[k] = choice

    def pop(self) -> Choice:
        self.size -= 1
        items, size = self.items, self.size
        top, last = items[0], items[size]
        k: i64 = 0
        child: i64 = 1
        while child < size:
            if child + 1 < size and items[child + 1].rating < items[child].rating:
                child += 1
            if items[child].rating >= last.rating:
                break
            items[k] = items[child]
            k, child = child, 2 * child + 1
        items[k] = last
        return top


@final
class FailureDirected(Brancher):
    """Branches on the domain split whose two sides have failed most, the likelier failure first.

    It is made for proofs, and seldom finds a good solution by itself. A variable with a step
    begins with a split at each multiple of it; the rest are halved whenever the splits run out.
    """

    def __init__(self, progress: Progress, steps: dict[IntVar, int]) -> None:
        super().__init__()
        self.store = progress.store
        self.steps = steps
        self.heap = ChoiceHeap()
        self.taken = vec[Choice]()  # out of the heap: decided, or branched on, along the path
        self.size: i64 = 0
        self.on_path = progress.store.reversible(0)
        self.first_failed = False

    def prepare(self, for_good: bool) -> None:
        """Before a run: make the first splits, or drop those that are decided, if `for_good`."""
        self._restore()
        heap = self.heap
        if len(heap.items) == 0:
            for variable, step in self.steps.items():
                if step:
                    values = range(int(variable.min) + step - 1, int(variable.max), step)
                    for value in values[:MAX_FIRST_CHOICES]:
                        heap.push(Choice(variable, value))
        if not for_good:
            return
        size, heap.size = heap.size, 0
        self.store.spend(size)
        for k in range(size):
            if heap.items[k].is_open():
                heap.push(heap.items[k])

    def choose(self, decision: Decision) -> bool:
        self._restore()
        choice = self._next_open()
        while choice is None and self._add_midpoints():
            choice = self._next_open()
        if choice is None:
            self.on_path.set(self.size)
            return False
        self._take(choice)
        self.on_path.set(self.size)
        decision.tag = self.size - 1
        if choice.below.rating <= choice.above.rating:
            return decision.set(self, choice.variable, AT_MOST, choice.value)
        return decision.set(self, choice.variable, AT_LEAST, choice.value + 1)

    def _next_open(self) -> Choice | None:
        while self.heap.size > 0:
            choice = self.heap.pop()
            if choice.is_open():
                return choice
            self._take(choice)
        return None

    def observe(self, decision: Decision, holds: bool, trail_top: i64) -> None:
        choice = self.taken[decision.tag]
        side = choice.below if (decision.relation == AT_MOST) != decision.second else choice.above
        side.rate(1.0 + self.store.shrinkage_since(trail_top) if holds else 0.0)
        if decision.second and self.first_failed and not holds:
            choice.below.rating *= DEAD_END_BONUS
            choice.above.rating *= DEAD_END_BONUS
        self.first_failed = not (holds or decision.second)
        choice.rating = choice.below.rating + choice.above.rating

    def _take(self, choice: Choice) -> None:
        if self.size == len(self.taken):
            self.taken = append(self.taken, choice)
        self.taken[self.size] = choice
        self.size += 1
        self.store.work += 20

    def _restore(self) -> None:
        while self.size > self.on_path.value:
            self.size -= 1
            self.heap.push(self.taken[self.size])

    def _add_midpoints(self) -> bool:
        if self.size < MAX_CHOICES:
            for variable in self.steps:
                if not variable.is_fixed():
                    middle = (variable.min + variable.max) >> 1
                    self.heap.push(Choice(variable, middle))
        return self.heap.size > 0
