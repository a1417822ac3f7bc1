"""Depth-first search with branch and bound."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from pyfz.core.integers import LIMIT
from pyfz.search.branching.brancher import AT_LEAST, Brancher, Decision
from pyfz.search.progress import Progress

SOLUTION: Final = 0
EXHAUSTED: Final = 1
STOPPED: Final = 2

SHORT_PATH: Final = 4096
LEVELS_A_VARIABLE: Final = 256  # a dive that goes deeper is walking a domain


@final
class DepthFirst:
    """Searches below the store's current level, which must be at a fixpoint.

    A first branch opens a level of the store. Its negation is posted one level up, so a long run
    of refuted values costs no depth.
    """

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.store = progress.store
        self.path = vec[Decision]()
        self.length: i64 = 0
        self.base: i64 = 0
        self.holds = True
        self.last_failure: i64 = 0  # the count of failures at which to stop
        self.work: i64 = 0  # what it may spend once its first dive has ended
        self.last_work: i64 = -1  # not known before then
        self.last_dive: i64 = 0  # the work at which even a dive stops,
        self.free_depth: i64 = 0  # once it is so deep
        self.longest_path: i64 = SHORT_PATH  # beyond which it is worth shortening
        self.local = False  # bound the objective by `ceiling`, not by the best solution
        self.ceiling: i64 = LIMIT

    def begin(self, failures: i64, work: i64 = LIMIT, hasty: bool = False) -> None:
        """Start a search that may fail so many times, and spend so much after its first dive.

        If `hasty`, or if it goes far too deep, the first dive counts too and may be given up.
        """
        self.work, self.last_work = work, -1
        self.last_dive = self.store.work + work
        self.free_depth = i64(0) if hasty else LEVELS_A_VARIABLE * len(self.store.variables)
        self.base = self.store.depth
        self.store.push()
        self.length = 0
        self.holds = True
        self.last_failure = self.progress.failures + min(failures, LIMIT)

    def end(self) -> None:
        self.store.pop_to(self.base)

    def next(self, brancher: Brancher) -> i64:
        """Search on. At a SOLUTION the store holds it; when STOPPED, `path` shows what is left."""
        store, progress = self.store, self.progress
        while True:
            if self.holds:
                if self.length == len(self.path):
                    self.path = append(self.path, Decision(store.variables[0], brancher))
                decision = self.path[self.length]
                if not brancher.choose(decision):
                    self._leave_solution()
                    return SOLUTION
                if store.work > self.last_dive and store.depth > self.free_depth:
                    return STOPPED
                self.length += 1
                decision.depth = store.depth
                store.push()
                progress.peak_depth = max(progress.peak_depth, store.depth - self.base - 1)
            else:
                while self.length > 0 and self.path[self.length - 1].second:
                    self.length -= 1
                if self.length == 0:
                    return EXHAUSTED
                decision = self.path[self.length - 1]
                decision.second = True
                if self.last_work < 0:
                    self.last_work = store.work + self.work
                if progress.failures >= self.last_failure or store.work > self.last_work:
                    return STOPPED
                if self.length > self.longest_path:
                    self._shorten()
                store.pop_to(decision.depth)
            self._branch(decision)
            if store.stalled:
                return STOPPED

    def tree_weight(self) -> float:
        """The share of the tree that is refuted. A branch weighs as its share of a domain."""
        weight = 0.0
        for k in range(self.length - 1, -1, -1):
            share = self.path[k].share()
            weight = share + (1.0 - share) * weight if self.path[k].second else share * weight
        return weight

    def _branch(self, decision: Decision) -> None:
        store, progress, objective = self.store, self.progress, self.progress.objective
        top = store.trail.top
        ceiling = self.ceiling if self.local else progress.value - 1
        store.nodes += 1
        store.spend(30)
        self.holds = (
            (objective is None or objective.set_max(ceiling))
            and decision.owner.apply(decision)
            and store.try_to_propagate()
        )
        if store.stalled:
            return
        if not self.holds:
            progress.failures += 1
        decision.owner.observe(decision, self.holds, top)

    def _shorten(self) -> None:
        """Of the refuted bounds on one side of a variable, each level needs only the last."""
        path, kept = self.path, i64(0)
        places: dict[int, i64] = {}
        for k in range(self.length):
            decision = path[k]
            if not decision.second:
                places.clear()
            elif decision.relation <= AT_LEAST and k + 1 < self.length:
                place = places.setdefault(2 * decision.variable.index + decision.relation, kept)
                if place < kept:
                    path[place], path[k] = decision, path[place]
                    continue
            path[kept], path[k] = decision, path[kept]
            kept += 1
        self.length = kept
        self.longest_path = max(SHORT_PATH, 2 * kept)

    def _leave_solution(self) -> None:
        """Other values of the auxiliary variables would only repeat the solution."""
        self.holds = False
        while self.length > 0 and self.path[self.length - 1].owner.auxiliary:
            self.length -= 1
