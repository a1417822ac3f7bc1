# pyfz: interpreted
"""Holding a programme to a solution of its graph, slowly and plainly: the oracle of the tests."""

import highspy
import numpy as np

from pyfz.bounds.linear.first_order import FirstOrder
from pyfz.bounds.linear.matrix import Floats, one_row, stacked
from pyfz.bounds.linear.relaxation import Relaxation
from pyfz.bounds.linear.rows import Linearisation
from pyfz.bounds.linear.simplex import add_rows


def fault_of(relaxation: Relaxation, forms: Linearisation, objective: int) -> str | None:
    """How it wrongs the solution that its graph holds at present, if it does."""
    point, solver, best = _point(relaxation, forms), relaxation.solver, relaxation.best
    if point is None:
        return "its rows cut it off"
    columns = solver.columns
    if round(float(point @ columns.costs)) + columns.constant > objective:
        return "its objective is too high"
    if best is not None:
        extra = sum(best.extras[columns.labels[point[columns.labels] > 0.5]].tolist())
        if best.base + extra > best.scale * objective:
            return "its bound or its reduced costs are too high"
    if isinstance(solver, FirstOrder):
        for block in relaxation.programme.blocks:
            point[block.columns] = point[block.columns][::-1].cumsum()[::-1]
        rows = solver.rows
        excess = rows.sums(point[rows.columns] * rows.weights) - rows.limits
        if (np.where(rows.is_equation, abs(excess), excess) > 0.5).any():
            return "its cumulative rows cut it off"
    return None


def _point(relaxation: Relaxation, forms: Linearisation) -> Floats | None:
    """The cheapest one in whole numbers that has the solution's decisions."""
    programme, blocks, columns = relaxation.programme, forms.blocks, relaxation.solver.columns
    lows, tops = columns.lows.copy(), columns.highs.copy()
    for decision in blocks.ranges:
        if decision in blocks.homes:
            tops[blocks.homes[decision].columns] *= blocks.vectors[decision] == decision.value
        elif form := forms.forms.get((decision, None)):
            lows[list(form.weights)] = tops[list(form.weights)] = decision.value
    pairs = [programme.entries_of(each) for each in programme.pairs]
    ones = [
        (x.first + np.arange(x.size), np.ones(x.size, np.int64), 1, True) for x in programme.blocks
    ]
    rows = stacked(
        [programme.rows(), *(one_row(x, a, -c) for x, a, c in pairs), *(one_row(*x) for x in ones)]
    )
    highs, size = highspy.Highs(), len(lows) + 1  # HiGHS solves nothing without a column
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addCols(size, *(np.append(x, 0) for x in (columns.costs, lows, tops)), 0, [], [], [])
    highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    add_rows(highs, rows)
    highs.run()
    is_found = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.rint(highs.getSolution().col_value[:-1]) if is_found else None
