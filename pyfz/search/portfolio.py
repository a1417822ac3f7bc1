# pyfz: interpreted
"""Free search: strategies that find solutions take turns with strategies that prove."""

from pyfz.core.integers import LIMIT
from pyfz.search.brancher import Brancher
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
        if plan.hints:
            self._dive(plan.completed([*plan.hints, strategies.greedy]))
        if not progress.is_done():
            strategies.open()
        if not strategies.is_read and plan.advice and not progress.solutions:
            self._dive(plan.completed([strategies.advice]))
        self._dive(plan.completed([strategies.greedy]))
        if progress.is_done():
            return
        finders, provers = strategies.finders(), strategies.provers()
        work = FIRST_ROUND
        import os

        if os.environ.get("VS"):
            progress.worker_counts = progress.worker_counts

            def show():
                for s in finders + provers:
                    print(
                        "% strategy",
                        s.name,
                        s.gains,
                        s.spent // 10**6,
                        round(s.time, 2),
                        s.last_gain // 10**6,
                    )
                if hasattr(strategies, "improver"):
                    i = strategies.improver
                    print(
                        "% lns",
                        [
                            (type(n).__name__, n.uses, g, round(n.share, 2))
                            for n, g in zip(i.neighbourhoods, i.log)
                        ],
                        [round(r.gain, 1) for r in i.endings.values()],
                        flush=True,
                    )

            try:
                self._loop(finders, provers, work)
            finally:
                show()
                import sys

                sys.stdout.flush()
        self._loop(finders, provers, work)

    def _loop(self, finders, provers, work):  # type: ignore
        progress, prover = self.progress, self.prover
        while not progress.is_done():
            self.store.clock.poll()
            self._play(finders, work * self.finding)
            prover.enter()
            self._probe()
            self._play(provers, work)
            prover.leave()
            work = min(2 * work, LONGEST_ROUND)

    def _dive(self, brancher: Brancher) -> None:
        progress = self.progress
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

    def _play(self, strategies: list[Strategy], work: float) -> None:
        """What a strategy overspends is taken from its later turns."""
        progress, store = self.progress, self.store
        for strategy in strategies:
            idle = not strategy.patient and 2 * strategy.last_gain < store.work
            strategy.credit += work * strategy.share * (IDLE_SHARE if idle else 1)
            while strategy.credit > 0 and not progress.is_done():
                before, known = store.work, (progress.value, progress.lower)
                t = store.clock.elapsed()
                strategy.step(int(strategy.credit) + 1)
                strategy.time += store.clock.elapsed() - t
                strategy.spent += store.work - before
                strategy.credit -= float(store.work - before) or strategy.credit
                if (progress.value, progress.lower) != known:
                    strategy.last_gain = store.work
                    strategy.gains += 1
