"""The loop of large neighbourhood search, with its adaptive choice of neighbourhood."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT, filled
from pyfz.search.brancher import Brancher
from pyfz.search.depth_first import EXHAUSTED, SOLUTION, DepthFirst
from pyfz.search.progress import Progress

RESIZE: Final = 1.03
DECAY: Final = 0.995
STREAK: Final = 8  # solutions in one neighbourhood, after which their steps must double


class Neighbourhood:
    """`share` is how much it frees. It grows when searches are exhausted, and shrinks otherwise."""

    def __init__(self, brancher: Brancher, share: float = 0.2) -> None:
        self.brancher = brancher
        self.share = share
        self.failures: i64 = 60
        self.adaptive = True
        self.gain = 0.0  # fading sums over its recent uses
        self.work = 0.0

    def restrict(self, solution: vec[i64]) -> bool:
        """Post what is kept of a solution, given by variable index. False gives up this try."""
        raise NotImplementedError


@final
class Improver:
    """Walks from solution to solution, each no worse than the last. It never proves anything."""

    def __init__(self, progress: Progress, neighbourhoods: list[Neighbourhood]) -> None:
        self.progress = progress
        self.store = progress.store
        self.neighbourhoods = neighbourhoods
        self.search = DepthFirst(progress)
        self.search.local = True
        self.current = filled(len(progress.best))
        self.value: i64 = LIMIT + 1

    def run(self, work: i64) -> None:
        """Spend about so much work, if there is a solution. The store must be at its root."""
        progress, store, objective = self.progress, self.store, self.progress.objective
        assert objective is not None
        until = store.work + work
        while store.work < until and progress.solutions and not progress.is_done():
            if progress.value < self.value:
                self.current, self.value = vec[i64](progress.best), progress.value
            value = self.value
            store.push()
            holds = objective.set_max(value) and store.propagate()
            while holds and store.work < until and self.value == value == progress.value:
                self._try(self._draw())
            store.pop()
            if not holds:
                return

    def _draw(self) -> Neighbourhood:
        """In proportion to recent gain for the work, with a floor so that none starves."""
        rates = [(each.gain + 0.3) / (each.work + 1.0) for each in self.neighbourhoods]
        mark = self.progress.random.random() * sum(rates)
        for k, rate in enumerate(rates):
            mark -= rate
            if mark <= 0:
                return self.neighbourhoods[k]
        return self.neighbourhoods[-1]

    def _try(self, neighbourhood: Neighbourhood) -> None:
        store, search, progress = self.store, self.search, self.progress
        work, value = store.work, self.value
        store.spend(200)
        store.push()
        progress.restarts += 1
        if neighbourhood.restrict(self.current) and store.propagate():
            search.ceiling = value - progress.random.randrange(2)  # half may move sideways
            search.begin(neighbourhood.failures)
            outcome = search.next(neighbourhood.brancher)
            moves = 0
            while outcome == SOLUTION:
                moves += 1
                self._move(value, moves >= STREAK)
                outcome = EXHAUSTED if progress.is_done() else search.next(neighbourhood.brancher)
            search.end()
            if neighbourhood.adaptive:
                share = neighbourhood.share * (RESIZE if outcome == EXHAUSTED else 1 / RESIZE)
                neighbourhood.share = min(max(share, 0.001), 0.95)
        store.pop()
        for each in self.neighbourhoods:
            each.gain *= DECAY
            each.work *= DECAY
        neighbourhood.gain += 1.0 if self.value < value else 0.0
        neighbourhood.work += float(store.work - work)

    def _move(self, origin: i64, leap: bool) -> None:
        """Take the store's solution. To `leap` is to ask for the gain since `origin` once more."""
        current, variables, objective = self.current, self.store.variables, self.progress.objective
        assert objective is not None
        for k in range(len(current)):
            current[k] = variables[k].min
        self.value = objective.min
        step = min(origin - self.value, self.value - self.progress.lower) if leap else i64(1)
        self.search.ceiling = self.value - max(1, step)
        self.progress.record()
