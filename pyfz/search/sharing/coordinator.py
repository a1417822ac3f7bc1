# pyfz: interpreted
"""Handing out short orders, passing on solutions and bounds, and keeping the books of the proof."""

from pyfz.search.plan import SearchPlan
from pyfz.search.portfolio.strategy import PROMISING
from pyfz.search.sharing.messages import Crew, Report, WorkOrder
from pyfz.search.sharing.proof import Proof

SHORTEST_ORDER, LONGEST_ORDER = 2_000_000, 60_000_000  # work; the longest takes about half a second
PART_WORK = 40_000_000  # after which a part is split again
WARM_UP = 100_000_000  # work without a better solution, before the proof is split
PIECES = 4
GAINS_A_PROOF = 4  # after so many better solutions, the split is out of date
OVERDUE_ORDERS = 20  # for each worker; a part that is out for so many is lent a second time


class Coordinator:
    """At first every worker searches the whole problem, each with its own seed.

    Once the best solution has stood for a third of the run, and the workers' proofs make headway,
    the problem is split so that no two workers refute the same thing. A part that one order does
    not settle is split again.
    """

    def __init__(self, plan: SearchPlan, crew: Crew) -> None:
        self.plan = plan
        self.progress = plan.progress
        self.crew = crew
        self.busy: dict[int, int] = {}  # by worker, the number of its order
        self.proof: Proof | None = None
        self.orders = 0
        self.work = 0  # that was ordered, in all
        self.last_gain = 0  # the same, at the latest solution
        self.headways: dict[int, float] = {}  # by worker
        self.gains = 0  # since the proof was split

    def run(self) -> None:
        """Until the search is done, the clock stops it or the crew is gone."""
        progress, crew = self.progress, self.crew
        while not progress.is_done() and (members := crew.members()) is not None:
            progress.store.clock.poll()
            for worker in members:
                if worker not in self.busy:
                    order = self._order(worker, len(members))
                    self.busy[worker] = order.number
                    crew.send(worker, order)
            for worker, report in crew.receive():
                if report is None:
                    self._release(worker)
                elif not progress.is_done():
                    self._hear(worker, report)

    def _order(self, worker: int, workers: int) -> WorkOrder:
        progress, part = self.progress, None
        wait = WARM_UP if progress.solutions else 20 * WARM_UP  # a first solution matters most
        has_stood = self.work - self.last_gain > max(wait, self.last_gain // 2)
        if self.proof is None and has_stood and sum(self.headways.values()) >= PROMISING / 2:
            self.proof, self.gains = Proof(progress.lower), 0
            progress.parts = self.proof.history
        self.orders += 1
        if self.proof is not None and not (worker == 0 and self.plan.has_own_search()):
            part = self.proof.lend(self.orders, self.orders - OVERDUE_ORDERS * workers)
        work = max(SHORTEST_ORDER, min(self.work // (8 * workers), LONGEST_ORDER))
        work = work if part is None else PART_WORK
        self.work += work
        pieces = PIECES if part is None or part.bounds else PIECES * workers
        solution = list(progress.best) if progress.solutions else None
        return WorkOrder(self.orders, solution, progress.lower, work, part, pieces)

    def _hear(self, worker: int, report: Report) -> None:
        """The solution comes first, since all else in the report is about better ones."""
        progress, objective, found = self.progress, self.progress.objective, report.solution
        is_current = self.busy.get(worker) == report.order
        if is_current:
            progress.worker_counts[worker], self.headways[worker] = report.counts, report.headway
            progress.store.nodes = sum(each["nodes"] for each in progress.worker_counts.values())
        if found is not None and (objective is None or found[objective.index] < progress.value):
            self._adopt(found, report.strategy)
        progress.raise_lower(report.lower)
        if report.exhausted:
            progress.exhaust()
        self._settle(report)
        if is_current and report.final:
            self._release(worker)

    def _adopt(self, solution: list[int], finder: str) -> None:
        self.progress.adopt(solution, finder)
        self.progress.listener()
        self.last_gain, self.gains = self.work, self.gains + 1
        if self.gains >= GAINS_A_PROOF and self.proof is not None and self.proof.closed < 0.5:
            self.proof = None

    def _settle(self, report: Report) -> None:
        proof, progress = self.proof, self.progress
        if proof is None or report.pieces is None or progress.is_done():
            return
        proof.settle(report.order, report.pieces, report.seconds)
        if proof.is_complete():
            progress.exhaust()
        elif progress.objective is not None:
            progress.raise_lower(proof.lower())

    def _release(self, worker: int) -> None:
        order = self.busy.pop(worker, None)
        if order is not None and self.proof is not None:
            self.proof.take_back(order)
