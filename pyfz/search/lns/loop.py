"""The loop of large neighbourhood search (LNS), with its adaptive choice of neighbourhood."""

from math import sqrt
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.branching.brancher import Brancher
from pyfz.search.progress import Progress
from pyfz.search.tree.depth_first import EXHAUSTED, SOLUTION, DepthFirst

RESIZE: Final = 1.03
DECAY: Final = 0.995
STREAK: Final = 8  # solutions in one neighbourhood, after which their steps must double
PATIENCE: Final = 400  # tries without a gain, after which a worse solution is taken
LEAST_WORK: Final = 300_000  # that one try may spend; the limit grows with the run
MOST_WORK: Final = 8_000_000


@final
class Arm:
    """A neighbourhood or a brancher, with its recent gain and work. Old uses fade."""

    def __init__(self) -> None:
        self.gain = 0.0
        self.work = 0.0
        self.promise = 0.3  # counted as a gain, so that nothing starves


def _draw(arms: list[Arm], random: Random) -> int:
    """A roulette wheel, on which each arm's slice is its recent gain for the work."""
    total = 0.0
    for each in arms:
        each.gain, each.work = each.gain * DECAY, each.work * DECAY
        total += (each.gain + each.promise) / (each.work + 1.0)
    mark = random.random() * total
    for k, each in enumerate(arms):
        mark -= (each.gain + each.promise) / (each.work + 1.0)
        if mark <= 0:
            return k
    return len(arms) - 1


class Neighbourhood:
    """`share` is how much it frees. It grows when searches are exhausted, and shrinks otherwise."""

    def __init__(self, branchers: list[Brancher]) -> None:
        """Any one of the branchers completes a solution."""
        self.branchers = branchers
        self.share = 0.2
        self.failures: i64 = 60
        self.adaptive = True
        self.uses = 0

    def restrict(self, solution: vec[i64]) -> bool:
        """Post what is kept of a solution, given by variable index. False gives up this try."""
        raise NotImplementedError

    def resize(self, exhausted: bool) -> None:
        self.uses += 1
        factor = max(RESIZE, 1.0 + 0.5 / float(self.uses) + 0.2 / sqrt(float(self.uses)))
        if self.adaptive:
            self.share = min(max(self.share * (factor if exhausted else 1 / factor), 0.001), 0.95)


@final
class Lns:
    """Walks from solution to solution, each no worse than the last. It never proves anything.

    When that leads nowhere for long, it goes on from a somewhat worse solution.
    """

    def __init__(
        self,
        progress: Progress,
        neighbourhoods: list[Neighbourhood],
        halvings: i64 = 0,
        grain: tuple[int, int] = (1, 0),
    ) -> None:
        """The limit on failures is halved so often, until the search stagnates.

        A `grain` is a width and a number. Objectives count as equal within each stretch of that
        width, of which one begins at that number.
        """
        self.progress = progress
        self.store = progress.store
        self.neighbourhoods = neighbourhoods
        self.arms = [Arm() for _ in neighbourhoods]
        self.endings = {x: Arm() for each in neighbourhoods for x in each.branchers}
        self.search = DepthFirst(progress)
        self.search.local = True
        self.current = filled(len(progress.best))
        self.value: i64 = LIMIT + 1
        self.best: i64 = LIMIT + 1  # the best objective that it has heard of
        self.stagnation = 0  # tries since `value` fell
        self.stalls = 0  # since `best` fell
        self.step = 1.0  # a running mean of the gains
        self.halvings = halvings
        self.width: i64 = grain[0]
        self.edge: i64 = grain[1] % grain[0]

    def run(self, work: i64) -> None:
        """Spend about so much work, if there is a solution. The store must be at its root."""
        progress, store, objective = self.progress, self.store, self.progress.objective
        assert objective is not None
        until, most = store.work + work, min(max(LEAST_WORK, store.work // 16), MOST_WORK)
        while store.work < until and progress.solutions and not progress.is_done():
            if self._rounded(progress.value) < self.best:
                self.best, self.stalls = self._rounded(progress.value), 0
                self._return_to_best()
            if self.stagnation > PATIENCE:
                self._escape(most)
            value = self.value
            store.push()
            holds = objective.set_max(value) and store.try_to_propagate()
            while holds and store.work < until and self.value == value:
                self._try(value - self.width * progress.random.randrange(2), most)  # or sideways
                is_passed = self._rounded(progress.value) < self.best
                if is_passed or progress.is_done() or self.stagnation > PATIENCE:
                    break
            store.pop()
            if not holds:
                return

    def _rounded(self, value: i64) -> i64:
        """The greatest objective that counts as the same."""
        return value + (self.edge - 1 - value) % self.width

    def _return_to_best(self) -> None:
        if self.best < self.value:
            self.current, self.value = vec[i64](self.progress.best), self.best
        self.stagnation = 0

    def _escape(self, most: i64) -> None:
        """Take the first solution of a few neighbourhoods, even if it is some steps worse."""
        self.stalls += 1
        if self.stalls % 3 == 0:
            self._return_to_best()
        room = (self.step + 0.002 * abs(float(self.value))) * float(1 + self.stalls % 8)
        ceiling = self.value + min(i64(min(room, 1e17)), LIMIT - max(0, self.value))
        for _ in range(4):
            self._try(ceiling, most)
        self.stagnation = 0

    def _try(self, ceiling: i64, most: i64) -> None:
        store, search, progress = self.store, self.search, self.progress
        work, value = store.work, self.value
        number = _draw(self.arms, progress.random)
        neighbourhood = self.neighbourhoods[number]
        endings = [self.endings[each] for each in neighbourhood.branchers]
        ending = _draw(endings, progress.random)
        brancher = neighbourhood.branchers[ending]
        store.spend(200 + 10 * len(self.arms))
        store.push()
        progress.restarts += 1
        if neighbourhood.restrict(self.current) and store.try_to_propagate():
            search.ceiling = ceiling
            halvings = self.halvings - self.stalls - self.stagnation // 100
            failures = neighbourhood.failures >> max(0, halvings)
            search.begin(failures, most if neighbourhood.adaptive else LIMIT, True)
            outcome = search.next(brancher)
            moves = 0
            while outcome == SOLUTION:
                moves += 1
                self._move(value, moves >= STREAK)
                done = progress.is_done() or ceiling > value
                outcome = EXHAUSTED if done else search.next(brancher)
            search.end()
            if ceiling <= value:
                neighbourhood.resize(outcome == EXHAUSTED)
                is_stuck = outcome != EXHAUSTED and neighbourhood.share < 0.02
                self.arms[number].promise = 0.03 if is_stuck else 0.3
        store.pop()
        self.stagnation += 1
        if self.value < value:
            self.stagnation, self.step = 0, 0.7 * self.step + 0.3 * float(value - self.value)
        for arm in (self.arms[number], endings[ending]):
            arm.gain += 1.0 if self.value < value else 0.0
            arm.work += float(store.work - work)

    def _move(self, origin: i64, leap: bool) -> None:
        """Take the store's solution. To `leap` is to ask for the gain since `origin` once more."""
        current, variables, objective = self.current, self.store.variables, self.progress.objective
        assert objective is not None
        for k in range(len(current)):
            current[k] = variables[k].min
        self.store.work += len(current)
        self.value = self._rounded(objective.min)
        step = min(origin - self.value, self.value - self.progress.lower) if leap else i64(1)
        self.search.ceiling = self.value - max(self.width, step)
        self.progress.record()
