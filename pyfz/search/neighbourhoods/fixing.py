"""The neighbourhoods for any model: some variables keep their values."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from pyfz.core.variable import IntVar
from pyfz.search.brancher import Brancher
from pyfz.search.neighbourhoods.improver import Neighbourhood
from pyfz.search.progress import Progress


@final
class Fixing(Neighbourhood):
    """Frees each variable by chance, or else a run of those that were declared together."""

    def __init__(
        self, progress: Progress, variables: list[IntVar], brancher: Brancher, in_a_run: bool
    ) -> None:
        super().__init__(brancher)
        self.random = progress.random
        self.variables = vec[IntVar](variables)
        self.in_a_run = in_a_run

    def restrict(self, solution: vec[i64]) -> bool:
        count = len(self.variables)
        first = self.random.randrange(count)
        for k in range(count):
            draw = float(k) / float(count) if self.in_a_run else self.random.random()
            variable = self.variables[(first + k) % count]
            if draw >= self.share and not variable.fix(solution[variable.index]):
                return False
        return True
