# pyfz: interpreted
"""Raising a programme's bound, round by round: solve it, and cut the solution off."""

from pyfz.bounds.linear.appraisal import Appraisal
from pyfz.bounds.linear.covers import Covers
from pyfz.bounds.linear.first_order import FirstOrder
from pyfz.bounds.linear.programme import Programme
from pyfz.bounds.linear.simplex import Simplex
from pyfz.core.errors import TooLarge
from pyfz.core.store import Store

ACCURACY = 0.03  # of a solution from which cuts are made, as a share of the gap
PROGRESS = 0.01  # the share of the gap that two rounds of cuts must close, for there to be more
REACH = 0.3  # the share of the gap by which cuts might raise a bound
LONG_BLOCK = 16  # labels


class Relaxation:
    """A programme goes to HiGHS, unless it is time-indexed.

    One whose columns are mostly labels that pairs tie together, as precedences do, counts as that
    too. Raises `TooLarge` if the objective does not fit.
    """

    def __init__(self, programme: Programme, store: Store) -> None:
        if not programme.objective.fits():
            raise TooLarge("the objective does not fit a linear programme")
        self.programme = programme
        tied = {x for pair in programme.pairs for x in pair.vectors if x.size > LONG_BLOCK}
        self.solver: FirstOrder | Simplex
        if programme.is_dated or 2 * sum(x.size for x in tied) > len(programme.lows):
            self.solver = FirstOrder(programme, store)
        else:
            self.solver = Simplex(programme, store)
        self.covers = Covers(programme, self.solver.columns)
        self.best: Appraisal | None = None
        self.rounds: list[float] = []  # the bound before each round of cuts
        self.is_settled = False

    def improve(self, work: int, lower: int, upper: int) -> None:
        """One run of the solver, given the best bound and the best solution's objective."""
        solver = self.solver
        gap = max(1.0, upper - max(lower, self.best.value() if self.best else lower))
        found = solver.run(work, ACCURACY * gap)
        if found and (self.best is None or found.value() >= self.best.value()):
            self.best = found
        self.is_settled = solver.has_failed
        if solver.is_solved and self.best:
            self.rounds.append(value := self.best.value())
            is_paying = len(self.rounds) < 3 or value - self.rounds[-3] > PROGRESS * gap
            is_worth_it = is_paying and value > lower - REACH * gap
            separators = [*self.programme.separators, self.covers.separate] * is_worth_it
            self.is_settled = not sum(separate(solver.shares) for separate in separators)
