# pyfz: interpreted
"""Solving a programme with HiGHS, a few iterations at a time and on as few rows as will do."""

import highspy
import numpy as np

from pyfz.bounds.linear.appraisal import Appraisal, Columns
from pyfz.bounds.linear.matrix import NONE, Floats, Integers, Rows, firsts_of
from pyfz.bounds.linear.programme import Programme
from pyfz.core.store import Store

TOLERANCE = 1e-6
ROWS_A_ROUND = 3000
IDLE_ROUNDS = 4  # after which a row that has slack is taken out again
OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex"}


class Simplex:
    """The dual simplex method, whose prices give a bound wherever it is stopped.

    HiGHS holds the blocks' sums and the `active` rows: the equations, and the rows that some
    solution has broken.
    """

    def __init__(self, programme: Programme, store: Store) -> None:
        for pair in programme.pairs:
            programme.add_form(pair)
        self.programme = programme
        self.store = store
        self.columns = columns = Columns(programme)
        self.highs = highs = highspy.Highs()
        for name, value in OPTIONS.items():
            highs.setOptionValue(name, value)
        size, labels, ones = len(columns.costs), columns.labels, np.ones(len(columns.sizes))
        highs.addCols(size, columns.costs, columns.lows, columns.highs, 0, [], [], [])
        entries = len(labels), firsts_of(columns.sizes), labels, np.ones(len(labels))
        highs.addRows(len(ones), ones, ones, *entries)
        self.active = NONE
        self.idle = NONE  # for each of those, the rounds in which it has had slack
        self.is_solved = False  # with all the rows that the programme had then
        self.has_failed = False
        self.shares: Floats = np.zeros(size)  # of each column, at the last optimum
        self._activate(programme.rows().is_equation.nonzero()[0])

    def run(self, work: int, _tolerance: float) -> Appraisal | None:
        """Spend about so much work, or less if it reaches an optimum."""
        highs, blocks, store = self.highs, len(self.programme.blocks), self.store
        if self.is_solved and not self._take_broken_rows():
            return None
        rows, entries = highs.getNumRow(), highs.getNumNz() + highs.getNumCol()
        each = 1000 + 4 * rows + entries // 6
        highs.setOptionValue("simplex_iteration_limit", max(100, work // each))
        highs.setOptionValue("time_limit", highs.getRunTime() + max(0.0, store.clock.remaining()))
        highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        iterations = max(0, highs.getInfo().simplex_iteration_count)
        store.spend(100_000 + 20 * entries + 200 * rows + each * iterations)
        prices = -np.array(solution.row_dual[blocks:] if solution.dual_valid else 0 * self.active)
        appraisal = self.columns.appraise(self.programme.rows().chosen(self.active), prices)
        if status == highspy.HighsModelStatus.kOptimal:
            self.shares = np.array(solution.col_value)
            self.is_solved = not self._take_broken_rows()
        elif status != highspy.HighsModelStatus.kIterationLimit:
            self.has_failed = True
        return appraisal

    def _take_broken_rows(self) -> bool:
        """The most broken first. False if there are none."""
        rows = self.programme.rows()
        excess = rows.sums(self.shares[rows.columns] * rows.weights) - rows.limits
        excess /= np.sqrt(np.maximum(1, rows.sums(rows.weights.astype(np.float64) ** 2)))
        self.store.spend(3 * len(rows.columns))
        self.idle = np.where(excess[self.active] < -TOLERANCE, self.idle + 1, 0)
        excess[self.active] = 0
        broken = (excess > TOLERANCE).nonzero()[0]
        if len(broken):
            gone = self.idle >= IDLE_ROUNDS
            self.highs.deleteRows(int(gone.sum()), gone.nonzero()[0] + len(self.programme.blocks))
            self.active, self.idle = self.active[~gone], self.idle[~gone]
            self._activate(broken[np.argsort(-excess[broken], kind="stable")[:ROWS_A_ROUND]])
        return bool(len(broken))

    def _activate(self, numbers: Integers) -> None:
        add_rows(self.highs, self.programme.rows().chosen(numbers))
        self.active = np.concatenate([self.active, numbers])
        self.idle = np.concatenate([self.idle, 0 * numbers])
        self.is_solved = False


def add_rows(highs: highspy.Highs, rows: Rows) -> None:
    lows = np.where(rows.is_equation, rows.limits, -np.inf)
    entries = len(rows.columns), firsts_of(rows.sizes), rows.columns, rows.weights
    highs.addRows(len(lows), lows, rows.limits, *entries)
