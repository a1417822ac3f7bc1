# pyfz: interpreted
"""The search that the model asks for."""

from pyfz.core.integers import LIMIT
from pyfz.search.lns.fixing import Fixing
from pyfz.search.lns.loop import Lns
from pyfz.search.plan import SearchPlan
from pyfz.search.tree.prover import Prover
from pyfz.search.tree.restarts import Restarts


class Following:
    """Runs the annotation. With `relax_and_reconstruct`, LNS gets three quarters of the work."""

    def __init__(self, plan: SearchPlan) -> None:
        self.progress = progress = plan.progress
        self.brancher = plan.completed([*plan.hints, *plan.branchers])
        self.prover = Prover(progress)
        self.restarts = plan.restarts
        self.relaxed: Fixing | None = None
        if plan.relaxed and progress.objective is not None:
            self.relaxed = Fixing(progress, [[x] for x in plan.relaxed], [self.brancher])
            self.relaxed.share, self.relaxed.adaptive = 1 - plan.kept_percent / 100, False
            self.lns = Lns(progress, [self.relaxed])
            self.restarts = Restarts("luby", 100) if plan.restarts.kind == "none" else plan.restarts

    def run(self, work: int = LIMIT) -> None:
        """Spend about so much work. A later call goes on from the nogoods that this one leaves."""
        progress, prover, store = self.progress, self.prover, self.progress.store
        until = store.work + work
        while store.work < until and not progress.is_done():
            before, failures = store.work, self.restarts.next_limit()
            prover.enter()
            if not progress.is_done():
                prover.run(self.brancher, failures, min(until - store.work, LIMIT))
            prover.leave()
            if self.relaxed is not None:
                self.relaxed.failures = failures
                self.lns.run(3 * (store.work - before))
