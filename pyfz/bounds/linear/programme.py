# pyfz: interpreted
"""A linear programme in integers, and the forms that its rows are made of."""

from collections.abc import Callable, Iterable

import numpy as np

from pyfz.bounds.linear.matrix import Floats, Integers, Rows, one_row, stacked

LARGEST = 1 << 48  # of a coefficient or a limit; a row with a larger one is left out
DENSE = 24  # entries of one block, from which on the rows share a column for their sum


class Block:
    """The columns from `first` on, of which exactly one is 1 in a solution, and the others 0."""

    def __init__(self, first: int, size: int) -> None:
        self.first = first
        self.size = size
        self.columns = slice(first, first + size)


class Form:
    """A linear function: a weight for some columns, a number for each label of some blocks.

    No number in it is above `magnitude`, which is kept in Python's integers and so cannot overflow.
    """

    def __init__(self, constant: int = 0) -> None:
        self.constant = constant
        self.weights: dict[int, int] = {}
        self.vectors: dict[Block, Integers] = {}
        self.magnitude = 0

    @classmethod
    def of_column(cls, column: int) -> "Form":
        form = cls()
        form.weights[column] = form.magnitude = 1
        return form

    @classmethod
    def of_block(cls, block: Block, vector: Integers, magnitude: int = 0) -> "Form":
        form = cls()
        form.vectors[block], form.magnitude = vector, magnitude or int(abs(vector).max())
        return form

    @classmethod
    def sum(cls, items: Iterable[tuple[int, "Form"]], constant: int = 0) -> "Form":
        total = cls(constant)
        for factor, item in items:
            total.constant += factor * item.constant
            total.magnitude += abs(factor) * max(1, item.magnitude)
            for column, weight in item.weights.items():
                total.weights[column] = total.weights.get(column, 0) + factor * weight
            for block, vector in item.vectors.items() if total.magnitude < LARGEST else ():
                scaled, known = vector if factor == 1 else factor * vector, total.vectors.get(block)
                total.vectors[block] = scaled if known is None else known + scaled
        return total

    def fits(self) -> bool:
        """One that does not is not kept in full, and must not be used."""
        return self.magnitude < LARGEST and abs(self.constant) < LARGEST


class Programme:
    """It minimises `objective`. `spend` is told of the work of building it."""

    def __init__(self, spend: Callable[[int], None]) -> None:
        self.spend = spend
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.blocks: list[Block] = []
        self.objective = Form()
        self.pairs: list[Form] = []  # each is at most 0, and has two blocks and nothing else
        self.is_dated = False  # it has labels for the starts of tasks
        self.separators: list[Callable[[Floats], int]] = []  # each adds cuts, and says how many
        self._rows: list[Rows] = []
        self._shared: dict[tuple[Block, bytes], int] = {}

    def column(self, low: int, high: int) -> Form:
        self.lows.append(low)
        self.highs.append(high)
        return Form.of_column(len(self.lows) - 1)

    def block(self, size: int) -> Block:
        self.blocks.append(Block(len(self.lows), size))
        self.lows += [0] * size
        self.highs += [1] * size
        return self.blocks[-1]

    def require(self, form: Form, is_equation: bool = False) -> None:
        """The form is at most 0, or else equal to it. It is left to a solver to write the pairs."""
        if len(form.vectors) == 2 and not form.weights and form.fits():
            self.pairs += [form, Form.sum([(-1, form)])] if is_equation else [form]
        else:
            self.add_form(form, is_equation, len(form.vectors) + len(form.weights) > 2)

    def add_form(self, form: Form, is_equation: bool = False, is_sharing: bool = False) -> None:
        if form.fits():
            columns, weights, constant = self.entries_of(form, is_sharing)
            self.add(one_row(columns, weights, -constant, is_equation))

    def add(self, rows: Rows) -> None:
        """No row may have a column twice."""
        self._rows.append(rows)
        self.spend(1500 + 5 * len(rows.columns))

    def entries_of(self, form: Form, is_sharing: bool = False) -> tuple[Integers, Integers, int]:
        """Its columns, their weights and a constant, which takes in what most labels share."""
        own, constant = {x: a for x, a in form.weights.items() if a}, form.constant
        columns, weights = [], []
        for block, vector in form.vectors.items():
            base = int(vector[0])
            places = (vector != base).nonzero()[0]
            if 2 * len(places) > block.size:
                base = int(vector[-1])
                places = (vector != base).nonzero()[0]
            constant += base
            if is_sharing and len(places) > max(DENSE, 0.9 * block.size):
                column, sign = self._column_for(block, vector - base)
                own[column] = sign
            else:
                columns.append(block.first + places)
                weights.append(vector[places] - base)
        self.spend(700 * len(form.vectors))
        columns.append(np.array(list(own), np.int64))
        weights.append(np.array(list(own.values()), np.int64))
        return np.concatenate(columns), np.concatenate(weights), constant

    def rows(self) -> Rows:
        if len(self._rows) != 1:
            self._rows = [stacked(self._rows)]
        return self._rows[0]

    def _column_for(self, block: Block, vector: Integers) -> tuple[int, int]:
        """One that equals the vector's number for the block's label, times the sign."""
        sign = 1 if vector.max() >= -vector.min() else -1
        vector = sign * vector
        key = block, vector.tobytes()
        if key not in self._shared:
            self._shared[key] = len(self.lows)
            column = self.column(int(vector.min()), int(vector.max()))
            self.add_form(Form.sum([(1, column), (-1, Form.of_block(block, vector))]), True)
        return self._shared[key], sign
