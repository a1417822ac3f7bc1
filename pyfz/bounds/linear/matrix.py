# pyfz: interpreted
"""Sparse rows of integers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NONE: Integers = np.zeros(0, np.int64)


class Rows(NamedTuple):
    """Row `k` has the next `sizes[k]` entries. Their sum is at most `limits[k]`, or equal to it."""

    sizes: Integers = NONE
    columns: Integers = NONE
    weights: Integers = NONE
    limits: Integers = NONE
    is_equation: Flags = NONE.astype(np.bool_)

    def owners(self) -> Integers:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def sums(self, values: Floats) -> Floats:
        """For each row, of a value for each entry."""
        return np.bincount(self.owners(), values, len(self.sizes)).astype(np.float64)

    def chosen(self, rows: Integers) -> "Rows":
        entries = spans(firsts_of(self.sizes)[rows], self.sizes[rows])
        own = self.columns[entries], self.weights[entries]
        return Rows(self.sizes[rows], *own, self.limits[rows], self.is_equation[rows])


def stacked(parts: list[Rows]) -> Rows:
    return Rows(*map(np.concatenate, zip(Rows(), *parts, strict=True)))


def one_row(columns: Integers, weights: Integers, limit: int, is_equation: bool = False) -> Rows:
    return Rows(
        np.array([len(columns)]), columns, weights, np.array([limit]), np.array([is_equation])
    )


def merged(rows: Integers, columns: Integers, weights: Integers) -> tuple[Integers, ...]:
    """The same entries in order, with those of one row and column added up, and none that is 0."""
    width = int(columns.max(initial=0)) + 1
    keys = rows * width + columns
    order = keys.argsort(kind="stable")
    firsts = np.diff(keys[order], prepend=-1).nonzero()[0]
    sums = np.add.reduceat(weights[order], firsts) if len(keys) else NONE
    kept = order[firsts[sums != 0]]
    return rows[kept], columns[kept], sums[sums != 0]


def firsts_of(sizes: Integers) -> Integers:
    return np.cumsum(sizes) - sizes


def spans(firsts: Integers, sizes: Integers) -> Integers:
    """So many numbers from each of the firsts on, in one array."""
    return np.arange(sizes.sum()) + np.repeat(firsts - firsts_of(sizes), sizes)
