"""What a model asks of search."""

from collections.abc import Callable
from typing import final

from pyfz.core.errors import TooLarge
from pyfz.core.variable import IntVar
from pyfz.search.branching.brancher import Brancher, Sequence
from pyfz.search.branching.labelling import MIN, Hints, Labelling
from pyfz.search.branching.selection import INPUT_ORDER
from pyfz.search.progress import Progress
from pyfz.search.tree.restarts import Restarts
from pyfz.structure.freezing import freeze
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.reading import Structure
from pyfz.structure.schedule import ScheduleData
from pyfz.structure.widening.additions import Additions
from pyfz.structure.widening.widening import widen


@final
class SearchPlan:
    """`decisions` are the variables to branch on; `derived` are those that they usually fix.

    Together they tell solutions apart. The store's other variables are auxiliary.
    """

    def __init__(
        self,
        progress: Progress,
        structure: Structure,
        decisions: list[IntVar],
        derived: list[IntVar],
        build_graph: Callable[[], ExpressionGraph],
    ) -> None:
        self.progress = progress
        self.structure = structure
        self.decisions = decisions
        self.derived = derived
        self.branchers: list[Brancher] = []  # the model's own search; none means free search
        self.advice: list[Brancher] = []  # the same, which free search may use in any way
        self.searched: list[list[IntVar]] = []  # the variables of each of its parts
        self.arrays: list[list[list[IntVar]]] = []  # the model's own, row by row
        self.hints: list[Hints] = []
        self.restarts = Restarts()
        self.relaxed: list[IntVar] = []  # of `relax_and_reconstruct`
        self.kept_percent = 0
        self.build_graph = build_graph  # on the store's present domains; it may raise `TooLarge`
        self.additions: Additions | None = None  # the graph, and what was read from it
        self._data: ScheduleData | None = None
        objective = [] if progress.objective is None else [progress.objective]
        auxiliary = Labelling(progress, list(progress.store.variables), INPUT_ORDER, MIN)
        auxiliary.auxiliary = True
        rest = Labelling(progress, decisions + objective + derived, INPUT_ORDER, MIN)
        self.ending: list[Brancher] = [rest, auxiliary]

    @property
    def data(self) -> ScheduleData:
        """It is made at its first use, when the store must be at its root."""
        if self._data is None:
            self._data = freeze(self.structure)
        return self._data

    def widen(self) -> None:
        """Build the expression graph, unless it could overflow, and add to `data` what it shows."""
        if self.additions is None:
            try:
                self.additions = widen(self.data, self.structure, self.build_graph())
            except TooLarge:
                return
            self._data = self.additions.data

    def sure_additions(self) -> Additions | None:
        """Unless their graph may have lost the optimum, so that no bound can rest on it."""
        return self.additions if self.additions and self.additions.graph.keeps_optimum else None

    def completed(self, branchers: list[Brancher]) -> Brancher:
        """The branchers in turn, and then whatever they leave open."""
        return Sequence(branchers + self.ending)

    def has_own_search(self) -> bool:
        return bool(self.branchers or self.relaxed)

    def is_listing(self) -> bool:
        """Whether several solutions of a satisfaction problem are wanted."""
        return self.progress.objective is None and self.progress.wanted > 1
