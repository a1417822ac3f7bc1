# pyfz: interpreted
"""Free search: strategies that find solutions take turns with strategies that prove."""

from pyfz.core.integers import LIMIT
from pyfz.search.branching.brancher import Brancher
from pyfz.search.hints import follow_hints
from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.finders import finders, starters
from pyfz.search.portfolio.provers import provers
from pyfz.search.portfolio.strategy import PROMISING, Strategy, headway, shares
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.prover import Prover

FIRST_DIVE = 20  # failures
FIRST_ROUND = 1_000_000  # work; a later round is a quarter of the run so far, up to the longest
FIRST_TURNS = 12
LONGEST_ROUND = 40_000_000
LEAST_PATIENCE = 2_000_000  # work that one propagation may take
RECENCY = 1.5  # a step weighs as the length of the run, to this power
BOUND_GAIN = 0.25  # what a higher bound counts, beside a solution that is as much better


class Portfolio:
    """The strategies take turns, in rounds that grow. Each round is shared out anew."""

    def __init__(self, plan: SearchPlan) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.store = plan.progress.store
        self.prover = Prover(plan.progress)
        self.traits = Traits(plan)
        self.finders: list[Strategy] | None = None  # made after the first dives
        self.provers: dict[Prover, list[Strategy]] = {}
        self.loading = self.store.work
        self.is_informed = False  # it has all its finders
        self.headway = 0.0  # of the proof of the whole problem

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
            if not self.is_informed:
                self._inform()
            own, elapsed = self.provers[prover], store.work - self.loading
            self.headway = self.headway if prover.is_partial else headway(own, elapsed)
            # A part of the problem is handed out to be refuted, whatever its headway.
            parts = shares(self.finders, own, 99 * PROMISING if prover.is_partial else self.headway)
            length = min(max(FIRST_ROUND, elapsed // 4), LONGEST_ROUND, work // 4 + 1)
            for strategy, share in zip(self.finders + own, parts, strict=True):
                strategy.credit += share * int(length)
            self._play(self.finders, prover)
            self._renew_patience()
            prover.enter()
            self._play(own, prover)
            prover.leave()

    def _renew_patience(self) -> None:
        """No propagation may hold up the other strategies. Yet each gets to its end some time."""
        self.store.patience = LEAST_PATIENCE + 4 * self.loading + self.store.work // 32

    def _open(self) -> list[Strategy]:
        """Try the quick ways to a first solution, and return the finders that go on with that."""
        plan, progress, traits = self.plan, self.progress, self.traits
        if plan.hints:
            self._perform(Strategy("dive", lambda _: follow_hints(plan)), 0, self.prover)
        if plan.hints and not progress.solutions:
            self._dive([*plan.hints, traits.greedy])
        found = [] if progress.is_done() else starters(traits)
        if found and traits.has_free_dates and (traits.is_dated or not traits.is_plain()):
            self._perform(found[0], 1, self.prover)
        if plan.advice and not (traits.is_read or progress.solutions):
            self._dive([traits.advice], 50)
        self._dive([traits.greedy])
        return found

    def _inform(self) -> None:
        """Build the graph and all the finders. Without a solution, they get a turn at once.

        That comes before any dive to the end of the tree, which takes seconds on a large model.
        """
        self._perform(Strategy("annealing", lambda _: self.traits.widen()), 0, self.prover)
        self.finders, self.is_informed = finders(self.traits), True
        for turn in range(FIRST_TURNS):
            for strategy in [each for each in self.finders[::-1] if each.is_aside]:
                if not (self.progress.solutions or self.traits.is_plain()):
                    work = self.loading // 4 if strategy.name == "annealing" else 1 - turn
                    self._perform(strategy, work, self.prover)

    def _dive(self, branchers: list[Brancher], rounds: int = 12) -> None:
        """Where there is more than a plain project, even a first dive takes only so many rounds."""
        progress, prover = self.progress, self.prover
        is_hasty = progress.solutions > 0 or not self.traits.is_plain()

        def dive(work: int) -> None:
            prover.enter()
            if not progress.is_done():
                prover.run(self.plan.completed(branchers), FIRST_DIVE, work, is_hasty)
            prover.leave()

        work = max(rounds * FIRST_ROUND, self.loading // 2) if is_hasty else FIRST_ROUND // 5
        self._perform(
            Strategy("dive", dive), 4 * FIRST_ROUND if progress.solutions else work, prover
        )

    def _play(self, strategies: list[Strategy], prover: Prover) -> None:
        """What a strategy overspends is taken from its later turns."""
        for strategy in strategies:
            while strategy.credit > 0 and not prover.is_done():
                spent = self._perform(strategy, int(strategy.credit) + 1, prover)
                strategy.credit -= spent or strategy.credit

    def _perform(self, strategy: Strategy, work: int, prover: Prover) -> int:
        """One step, with its bookkeeping. Returns the work that it took."""
        progress, store = self.progress, self.store
        began, value, lower, refuted = store.work, progress.value, progress.lower, prover.refuted
        side_work = store.side_work
        solutions, progress.strategy = progress.solutions, strategy.name
        self._renew_patience()
        try:
            strategy.step(work)
        finally:
            spent, totals = store.work - began, progress.totals.setdefault(strategy.name, [0, 0])
            totals[0] += spent
            totals[1] += progress.solutions - solutions + (progress.lower > lower)
        if strategy.is_aside:
            store.side_work = side_work + spent
        weight = float(store.work - self.loading + FIRST_ROUND) ** RECENCY
        strategy.work, strategy.is_idle = strategy.work + weight * spent, spent == 0
        if solutions and value > lower:
            gain = int(value - progress.value) + BOUND_GAIN * int(progress.lower - lower)
            strategy.gain += weight * gain / int(value - lower)
        if strategy.proves:
            strategy.refuted += weight * (prover.refuted - refuted)
        return spent
