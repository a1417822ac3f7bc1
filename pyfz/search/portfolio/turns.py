# pyfz: interpreted
"""Free search: strategies that find solutions take turns with strategies that prove."""

from pyfz.core.integers import LIMIT
from pyfz.search.branching.brancher import Brancher
from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.finders import annealing, finders
from pyfz.search.portfolio.provers import provers
from pyfz.search.portfolio.strategy import Strategy
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.prover import Prover

FIRST_DIVE = 20  # failures
FIRST_ROUND = 200_000  # work for each unit of share; it doubles from round to round
LONGEST_ROUND = 10_000_000
IDLE_SHARE = 0.25
MANY_TASKS = 100
LEAST_PATIENCE = 2_000_000  # work that one propagation may take


class Portfolio:
    """The strategies take turns, in rounds that grow. An idle one gets less of the work."""

    def __init__(self, plan: SearchPlan) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.store = plan.progress.store
        self.prover = Prover(plan.progress)
        self.traits = Traits(plan)
        self.finders: list[Strategy] | None = None  # made after the first dives
        self.provers: dict[Prover, list[Strategy]] = {}
        self.round = FIRST_ROUND
        self.loading = self.store.work
        self.last_solution = 0  # the store's work when a strategy last found one
        self.probed: int = LIMIT + 1  # the best objective when the lower bound was last probed

    def run(self, work: int = LIMIT, prover: Prover | None = None) -> None:
        """Spend about so much work. Another `prover` may stand for a part of the problem."""
        progress, store, prover = self.progress, self.store, prover or self.prover
        until = store.work + work
        if self.finders is None:
            self.finders = self._open()
        if prover not in self.provers and not progress.is_done():
            self.provers[prover] = provers(self.traits, prover)
        while store.work < until and not prover.is_done():
            store.clock.poll()
            turn = min(self.round, work // 16 + 1)
            if not prover.is_partial:
                self._play(self.finders, turn, prover)
            self._renew_patience()
            prover.enter()
            if not prover.is_partial:
                self._probe()
            self._play(self.provers[prover], turn * self._hope(prover), prover)
            prover.leave()
            if prover.is_partial:  # every worker has finders, so each needs less
                self._play(self.finders, turn / 3, prover)
            self.round = min(2 * self.round, LONGEST_ROUND)

    def _renew_patience(self) -> None:
        """No propagation may hold up the other strategies. Yet each gets to its end some time."""
        self.store.patience = LEAST_PATIENCE + 4 * self.loading + self.store.work // 32

    def _open(self) -> list[Strategy]:
        """Try the quick ways to a first solution, and then set up the finders."""
        plan, progress, traits = self.plan, self.progress, self.traits
        self._renew_patience()
        if plan.hints:
            self._dive(plan.completed([*plan.hints, traits.greedy]))
        first = [] if progress.is_done() else annealing(traits)
        if plan.advice and not (traits.is_read or progress.solutions):
            self._dive(plan.completed([traits.advice]))
        self._dive(plan.completed([traits.greedy]))
        return [] if progress.is_done() else first + finders(traits)

    def _dive(self, brancher: Brancher) -> None:
        progress = self.progress
        self._renew_patience()
        self.prover.enter()
        if not progress.is_done():
            work = 20 * FIRST_ROUND if progress.solutions else FIRST_ROUND
            self.prover.run(brancher, FIRST_DIVE, work, progress.solutions > 0)
        self.prover.leave()

    def _probe(self) -> None:
        """Once, with a solution to bound the windows, every rule gets its say."""
        if self.progress.value < self.probed:
            self.store.thorough = self.probed > LIMIT
            self.probed = self.progress.value
            self.prover.probe_objective()
            self.store.thorough = False

    def _play(self, strategies: list[Strategy], work: float, prover: Prover) -> None:
        """What a strategy overspends is taken from its later turns."""
        progress, store = self.progress, self.store
        for strategy in strategies:
            strategy.credit += work * self._share(strategy)
            while strategy.credit > 0 and not prover.is_done():
                before, known = store.work, (progress.value, progress.lower)
                self._renew_patience()
                strategy.step(int(strategy.credit) + 1)
                strategy.credit -= float(store.work - before) or strategy.credit
                if (progress.value, progress.lower) != known:
                    strategy.last_gain = store.work
                if progress.value != known[0]:
                    strategy.last_solution = self.last_solution = store.work

    def _hope(self, prover: Prover) -> float:
        """A large schedule whose bound is far off will not be proved, so finding matters more."""
        progress, traits = self.progress, self.traits
        is_large = traits.is_read and len(traits.durations) > MANY_TASKS and not traits.is_priced
        is_far = progress.solutions and float(progress.lower) < 0.92 * float(progress.value)
        return 0.3 if is_large and is_far and not prover.is_partial else 1.0

    def _share(self, strategy: Strategy) -> float:
        share = strategy.on_schedules if self.traits.is_schedule() else strategy.otherwise
        leader = strategy.stands_in_for
        if leader is not None and leader.last_solution < max(1, self.last_solution):
            share = max(share, leader.on_schedules / 2)
        is_idle = strategy.patience * max(1, strategy.last_gain) < float(self.store.work)
        return share * IDLE_SHARE if is_idle else share
