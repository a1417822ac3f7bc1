"""Complete search in restarts, which takes turns with searches that prove nothing."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.branching.brancher import Brancher
from pyfz.search.progress import Progress
from pyfz.search.tree.depth_first import EXHAUSTED, SOLUTION, DepthFirst
from pyfz.search.tree.nogoods import Nogoods

STREAK: Final = 32  # solutions in one run, after which their steps are looked at
CREEP: Final = 16  # they creep if it would take more streaks than this to close the gap
LEAP_FAILURES: Final = 50


@final
class Prover:
    """Looks only for solutions better than the best, and remembers where there are none.

    All that it learns holds between `enter` and `leave`, one level below the root. So the root
    still admits the best solution and its equals, which neighbourhood search needs.

    If `is_partial`, it works within the bounds last given to `confine`, and then proves nothing
    about the problem as a whole.
    """

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.store = progress.store
        self.search = DepthFirst(progress)
        self.nogoods = Nogoods(progress.store)
        self.lows = vec[i64]([variable.min for variable in progress.store.variables])
        self.highs = vec[i64]([variable.max for variable in progress.store.variables])
        self.is_partial = False
        self.is_refuted = False  # no better solution lies within its bounds
        self.refuted = 0.0  # the shares of their trees that its runs have refuted, in all

    def is_done(self) -> bool:
        return self.is_refuted or self.progress.is_done()

    def confine(self, bounds: list[tuple[int, int, int]], nogoods: bytes) -> None:
        """Begin anew on a part, given by variables' indices and bounds, from the root."""
        for k in range(len(self.lows)):
            variable = self.store.variables[k]
            self.lows[k], self.highs[k] = variable.min, variable.max
        for index, low, high in bounds:
            self.lows[index], self.highs[index] = low, high
        self.is_refuted = False
        self.nogoods.clear()
        self.enter()
        if not self.is_done():
            self.settle(self.nogoods.unpack(nogoods))
        self.leave()

    def enter(self) -> None:
        store = self.store
        store.spend(2 * len(self.lows))
        store.push()
        self.nogoods.set_enabled(True)
        holds = not self.is_refuted
        for k in range(len(self.lows)):
            variable = store.variables[k]
            holds = holds and variable.set_min(self.lows[k]) and variable.set_max(self.highs[k])
        self.settle(holds)

    def leave(self) -> None:
        for k in range(len(self.lows)):
            variable = self.store.variables[k]
            self.lows[k], self.highs[k] = variable.min, variable.max
        self.store.pop()
        self.nogoods.set_enabled(False)

    def settle(self, holds: bool) -> None:
        """Propagate this level under the latest bounds on the objective.

        If that stalls, each `run` goes on with it in place of a search.
        """
        progress, objective = self.progress, self.progress.objective
        if objective is not None:
            holds = holds and objective.set_max(progress.value - 1)
        if not (holds and self.store.may_hold()):
            self._refute()
        elif objective is not None and not self.is_partial:
            progress.raise_lower(objective.min)

    def run(
        self, brancher: Brancher, failures: i64, work: i64 = LIMIT, hasty: bool = False
    ) -> None:
        """One run, of at most so many failures and about so much work. See `DepthFirst.begin`."""
        progress, search = self.progress, self.search
        if self.store.stalled:
            self.settle(True)
            return
        search.begin(failures, work, hasty)
        outcome = search.next(brancher)
        streak, mark = 0, progress.value
        while outcome == SOLUTION:
            progress.record()
            streak += 1
            if streak % STREAK == 1:
                mark = progress.value
            if progress.is_done() or (streak % STREAK == 0 and self._is_creeping(mark)):
                search.end()
                self._leap(brancher, mark - progress.value, self.store.work + work)
                return
            outcome = search.next(brancher)
        search.end()
        if outcome == EXHAUSTED:
            self._refute()
            return
        progress.restarts += 1
        self.refuted += search.tree_weight()
        self.settle(self.nogoods.learn(search.path, search.length))
        progress.nogoods = len(self.nogoods.kept)

    def _refute(self) -> None:
        self.is_refuted = True
        if not self.is_partial:
            self.progress.exhaust()

    def _is_creeping(self, earlier: i64) -> bool:
        """Whether the last streak of solutions closed only a sliver of the gap."""
        progress = self.progress
        gain, gap = earlier - progress.value, progress.value - progress.lower
        return progress.objective is not None and gain < gap // CREEP

    def _leap(self, brancher: Brancher, step: i64, last_work: i64) -> None:
        """Ask for a solution that is better by `step`. It doubles on success, and else halves."""
        progress, search = self.progress, self.search
        search.local = True
        while step > 1 and self.store.work < last_work and not progress.is_done():
            step = min(step, progress.value - progress.lower)
            search.ceiling = progress.value - step
            search.begin(LEAP_FAILURES, last_work - self.store.work, True)
            if search.next(brancher) == SOLUTION:
                progress.record()
                step = min(step, LIMIT >> 1) * 2
            else:
                step //= 2
            search.end()
        search.local = False
        if not progress.is_done():
            self.settle(True)

    def probe_objective(self) -> None:
        """Raise the lower bound by bisection, with propagation alone."""
        store, progress, objective = self.store, self.progress, self.progress.objective
        if objective is None:
            return
        unrefuted = objective.max
        while not (progress.is_done() or store.stalled) and objective.min < unrefuted:
            trial = (objective.min + unrefuted) >> 1
            store.push()
            holds = objective.set_max(trial) and store.may_hold()
            store.pop()
            if holds:
                unrefuted = trial
            else:
                self.settle(objective.set_min(trial + 1))
