# pyfz: interpreted
"""The time-indexed linear program of one machine. Importing this module loads numpy and HiGHS."""

from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray

from pyfz.core.integers import Ranges

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-6
SCALE = 2**30  # of the integer prices
STEPS_BETWEEN_POLLS = 1_000_000  # simplex iterations times columns
MAX_POLLS = 10_000  # in one solve, which is then given up
CUTS_PER_ROUND = 20
MAX_CUTS = 2_000


def _values(ranges: Ranges) -> Integers:
    return np.concatenate([np.arange(low, high + 1, dtype=np.int64) for low, high in ranges])


class Relaxation:
    """Column `y[i, t]` is the share of task `i` that starts at `t`. The cost is the overlap.

    Each task's shares sum to 1, and the shares that cover a time sum to at most 1 plus its
    overlap. Each row of time is stored less the one before it. That makes a flow, with three
    entries in a column whatever the duration, and with a row only where a task may start or end.

    `spend` is told of the work done, often enough to notice a time limit.
    """

    def __init__(
        self, domains: list[Ranges], durations: list[int], spend: Callable[[int], None]
    ) -> None:
        starts = [_values(domain) for domain in domains]
        sizes = [len(each) for each in starts]
        self.spend = spend
        self.durations = durations
        self.offsets = np.cumsum([0, *sizes])  # of each task's columns
        self.task = np.repeat(np.arange(len(starts)), sizes)
        self.start = np.concatenate(starts)
        self.end = self.start + np.repeat(durations, sizes)
        self.dates = np.union1d(self.start, self.end)
        self.begins = np.searchsorted(self.dates, self.start)
        self.ends = np.searchsorted(self.dates, self.end)
        self.alive = np.ones(len(self.start), dtype=np.bool_)
        self.supports: dict[int, Integers] = {}  # the columns of a solution where this one is 1
        self.cuts: list[tuple[int, int, int]] = []  # a column, and the range that it excludes
        self.solves = 0
        self.highs = self._build()

    def narrow(self, domains: list[Ranges]) -> bool:
        """Allow exactly these starts. False if some have no column."""
        alive = np.zeros_like(self.alive)
        for task, domain in enumerate(domains):
            values = _values(domain)
            columns = self._columns(task, values)
            if columns[-1] == self.offsets[task + 1] or (self.start[columns] != values).any():
                return False
            alive[columns] = True
        changed = np.flatnonzero(alive != self.alive).astype(np.int32)
        self.highs.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), np.where(alive[changed], np.inf, 0.0)
        )
        self.alive = alive
        self.spend(10 * len(alive))
        return True

    def refute(self, task: int, time: int, cuts: bool) -> list[tuple[int, int]]:
        """Force one start and solve. Returns the tasks and starts that this shows impossible."""
        column = int(self._columns(task, np.array([time]))[0])
        if column in self.supports and self.alive[self.supports[column]].all():
            return []
        self.highs.changeColBounds(column, 1.0, np.inf)
        refuted = np.zeros_like(self.alive)
        while self._solve():
            solution = self.highs.getSolution()
            if self.highs.getObjectiveValue() > TOLERANCE:
                refuted = self._priced_out(np.array(solution.row_dual))
                break
            shares = np.array(solution.col_value[: len(self.start)])
            if not (cuts and self._add_cuts(shares)):
                used = np.flatnonzero(shares > TOLERANCE)
                self.supports.update(dict.fromkeys(used[shares[used] > 1 - TOLERANCE], used))
                break
        self.highs.changeColBounds(column, 0.0, np.inf)
        return list(zip(self.task[refuted].tolist(), self.start[refuted].tolist(), strict=True))

    def _columns(self, task: int, times: Integers) -> Integers:
        """The task's first column from each time on."""
        first, past = self.offsets[task : task + 2]
        return np.asarray(first + np.searchsorted(self.start[first:past], times))

    def _build(self) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("simplex_iteration_limit", STEPS_BETWEEN_POLLS // len(self.start))
        dates, tasks = len(self.dates), len(self.durations)
        totals = np.array([1.0] + [0.0] * (dates - 2) + [-1.0] + [1.0] * tasks)
        highs.addRows(len(totals), totals, totals, 0, [], [], [])

        def add_columns(cost: float, rows: list[Integers], entries: list[float]) -> None:
            count, width = len(rows[0]), len(rows)
            costs, lows, tops = (np.full(count, value) for value in (cost, 0.0, np.inf))
            offsets = np.arange(0, count * width, width, dtype=np.int32)
            indices = np.column_stack(rows).ravel().astype(np.int32)
            highs.addCols(
                count, costs, lows, tops, len(indices), offsets, indices, np.tile(entries, count)
            )

        steps = [np.arange(dates - 1), np.arange(1, dates)]
        add_columns(0.0, [self.begins, self.ends, dates + self.task], [1.0, -1.0, 1.0])
        add_columns(0.0, steps, [1.0, -1.0])  # idle time
        add_columns(1.0, steps, [-1.0, 1.0])  # overlap
        return highs

    def _solve(self) -> bool:
        """From the last basis, a few iterations at a time. False if HiGHS finds no optimum."""
        self.solves += 1
        for _ in range(MAX_POLLS):
            self.highs.run()
            iterations = self.highs.getInfo().simplex_iteration_count
            self.spend(50_000 + (100 + 20 * iterations) * len(self.start))
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _priced_out(self, duals: NDArray[np.float64]) -> Flags:
        """The starts that are too dear, with the duals rounded to integer prices.

        Give each stretch of time and each cut any price from 0 up. A schedule uses each at most
        once, so its tasks pay at most the sum of the prices. A start is impossible if it breaks
        that budget with every other task at its cheapest. The test is exact, so an error in the
        duals can only make it find less.
        """
        dates, tasks = len(self.dates), len(self.durations)
        signed = np.concatenate([np.diff(duals[:dates]), -duals[dates + tasks :]])
        prices = np.rint(np.clip(np.nan_to_num(signed), 0, 1) * SCALE).astype(np.int64)
        until = np.concatenate([[0], np.cumsum(prices[: dates - 1])])
        costs = until[self.ends] - until[self.begins]
        for (column, first, past), price in zip(self.cuts, prices[dates - 1 :], strict=True):
            if price:
                costs[column] += price
                costs[first:past] += price
        cheapest = np.minimum.reduceat(np.where(self.alive, costs, costs.max()), self.offsets[:-1])
        spare = prices.sum() - cheapest.sum()
        return np.asarray(self.alive & (costs - cheapest[self.task] > spare))

    def _add_cuts(self, shares: NDArray[np.float64]) -> bool:
        """Add the most violated cuts (13): no other task starts while this one runs from `t`."""
        used = np.flatnonzero(shares > TOLERANCE)
        before = np.concatenate([[0.0], np.cumsum(shares)])
        found = []
        for other in range(len(self.durations)):
            columns = used[self.task[used] != other]
            firsts = self._columns(other, self.start[columns])
            pasts = self._columns(other, self.end[columns])
            excess = shares[columns] + before[pasts] - before[firsts] - 1
            for k in np.flatnonzero(excess > 100 * TOLERANCE):
                found.append((excess[k], int(columns[k]), int(firsts[k]), int(pasts[k])))
        found = sorted(found, reverse=True)[: min(CUTS_PER_ROUND, MAX_CUTS - len(self.cuts))]
        for _, column, first, past in found:
            self.highs.addCol(1.0, 0.0, np.inf, 0, [], [])  # breaking a cut counts as overlap
            indices = [column, *range(first, past), self.highs.getNumCol() - 1]
            entries = [1.0] * (len(indices) - 1) + [-1.0]
            self.highs.addRow(-np.inf, 1.0, len(indices), indices, entries)
            self.cuts.append((column, first, past))
        return bool(found)
