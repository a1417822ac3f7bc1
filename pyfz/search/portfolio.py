# pyfz: interpreted
"""Free search: strategies that find solutions take turns with strategies that prove."""

from pyfz.core.integers import LIMIT
from pyfz.search.plan import Plan
from pyfz.search.prover import Prover
from pyfz.search.strategies import Strategies, Strategy

FIRST_DIVE = 20  # failures
FIRST_ROUND = 200_000  # work for each unit of share; it doubles from round to round
LONGEST_ROUND = 10_000_000
IDLE_SHARE = 0.25
LEANING = 4


class Portfolio:
    """A strategy that has gained nothing in the latter half of the run gets less of the work.

    The first worker keeps the balance; of the others, half lean to finding and half to proving.
    """

    def __init__(self, plan: Plan, worker: int = 0) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.store = plan.progress.store
        self.prover = Prover(plan.progress)
        self.finding = 1 if worker == 0 else LEANING if worker % 2 else 1 / LEANING
        self.probed: int = LIMIT + 1  # the best objective when the lower bound was last probed

    def run(self) -> None:
        plan, progress, prover = self.plan, self.progress, self.prover
        strategies = Strategies(plan, prover)
        prover.enter()
        if not progress.is_done():
            prover.run(plan.completed([*plan.hints, strategies.greedy]), FIRST_DIVE, FIRST_ROUND)
        prover.leave()
        if progress.is_done():
            return
        finders, provers = strategies.finders(), strategies.provers()
        work = FIRST_ROUND
        while not progress.is_done():
            self.store.clock.poll()
            self._play(finders, work * self.finding)
            prover.enter()
            self._probe()
            self._play(provers, work)
            prover.leave()
            work = min(2 * work, LONGEST_ROUND)

    def _probe(self) -> None:
        """Once, with a solution to bound the windows, every rule gets its say."""
        if self.progress.value < self.probed:
            self.store.thorough = self.probed > LIMIT
            self.probed = self.progress.value
            self.prover.probe_objective()
            self.store.thorough = False

    def _play(self, strategies: list[Strategy], work: float) -> None:
        """What a strategy overspends is taken from its later turns."""
        progress, store = self.progress, self.store
        for strategy in strategies:
            idle = not strategy.patient and 2 * strategy.last_gain < store.work
            strategy.credit += work * strategy.share * (IDLE_SHARE if idle else 1)
            while strategy.credit > 0 and not progress.is_done():
                before, known = store.work, (progress.value, progress.lower)
                strategy.step(int(strategy.credit) + 1)
                strategy.credit -= float(store.work - before) or strategy.credit
                if (progress.value, progress.lower) != known:
                    strategy.last_gain = store.work
