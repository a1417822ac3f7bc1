# pyfz: interpreted
"""Which linear programmes a model gets, and how much work each. numpy is loaded for the first."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pyfz.core.errors import TooLarge
from pyfz.core.integers import Ranges
from pyfz.core.variable import IntVar
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.shaving import shave
from pyfz.structure.graph.algebra import flattened
from pyfz.structure.graph.graph import ExpressionGraph
from pyfz.structure.graph.loads import Load
from pyfz.structure.graph.nodes import Decision, Sum
from pyfz.structure.graph.ordering import in_order

if TYPE_CHECKING:
    from pyfz.bounds.linear.programme import Programme
    from pyfz.bounds.linear.pruning import Place, Pruning
    from pyfz.bounds.linear.relaxation import Relaxation

IMPORT_WORK = 15_000_000  # of numpy and HiGHS
TERM_WORK = 1_500  # of writing a programme, for each term of the graph and each label
OPENING, SHARE, REWARD = 20_000_000, 0.06, 400_000_000  # of its account
GRANT, WIDE_GAP = 90_000_000, 0.25  # it may overdraw so much while the gap is so wide
UNLIKELY = 10  # a programme that seldom gains needs so many times the balance
RUN = 8_000_000  # work, in one run of a solver
CHANCE = 30_000_000  # work without a gain, after which a programme gives way to the next
PROMISE = 0.4
MOST_TRIED = 64  # values of a choice

Places = Callable[[], "list[Place]"]


class Stage(NamedTuple):
    """It is written once the account has this `balance`."""

    write: Callable[["Programme"], Places]
    balance: int


class LinearBound:
    """The programmes take their turns one after another, the smallest first.

    Their work is paid from an account. It earns a small share of all the solver's work, and a
    reward for each share of the gap that they close.
    """

    def __init__(self, traits: Traits, may_begin: Callable[[], bool]) -> None:
        self.traits = traits
        self.progress = traits.plan.progress
        self.store = self.progress.store
        self.may_begin = may_begin
        self.stages = self._stages()
        self.relaxation: Relaxation | None = None
        self.places: Places = list
        self.pruning: Pruning | None = None
        self.cutoff = 0  # the best objective when the programme was written
        self.earned = OPENING - IMPORT_WORK  # less what it has spent, and without its share
        self.fruitless = 0  # work since the last gain

    def run(self, work: int) -> None:
        store, until = self.store, self.store.work + work
        while store.work < until and self._has_work() and not self.progress.is_done():
            began, relaxation = store.work, self.relaxation
            if relaxation is None or self._is_next_due():
                self._build(self.stages.pop(0))
            else:
                relaxation.improve(RUN, self.progress.lower, self.progress.value)
                self.fruitless += store.work - began
                self._report(relaxation)
                self.relaxation = None if relaxation.is_settled else relaxation
            self.earned -= store.work - began

    def promise(self) -> float:
        return PROMISE * self._has_work()

    def _balance(self) -> float:
        value, lower = int(self.progress.value), int(self.progress.lower)
        grant = GRANT if value - lower > WIDE_GAP * abs(value) else 0
        return self.earned + grant + SHARE * int(self.store.work)

    def _has_work(self) -> bool:
        is_running = self.relaxation is not None and not (self.stages and self.fruitless > CHANCE)
        return self._is_next_due() or (is_running and self._balance() > 0)

    def _is_next_due(self) -> bool:
        is_free = self.relaxation is None or self.fruitless > CHANCE
        is_ready = self.progress.solutions > 0 and self.may_begin()
        return (
            is_free and is_ready and bool(self.stages) and self._balance() > self.stages[0].balance
        )

    def _stages(self) -> list[Stage]:
        traits, additions, stages = self.traits, self.traits.plan.sure_additions(), []
        if traits.is_project and traits.first_data.is_flexible():
            stages.append(Stage(self._write_workloads, IMPORT_WORK))
        if additions is not None and additions.graph.decisions:
            graph = additions.graph
            has_tasks = any(isinstance(node, Load) for node in graph.nodes)
            for is_dated in [False] * (not traits.is_read) + [True] * has_tasks:
                write = partial(self._write_graph, graph, is_dated)
                stages.append(Stage(write, _balance_for(graph, is_dated)))
        return stages

    def _build(self, stage: Stage) -> None:
        from pyfz.bounds.linear.programme import Programme
        from pyfz.bounds.linear.relaxation import Relaxation

        programme = Programme(self.store.spend)
        self.cutoff, self.pruning, self.fruitless = self.progress.value, None, 0
        try:
            self.places = stage.write(programme)
            self.relaxation = Relaxation(programme, self.store)
        except TooLarge:
            self.relaxation = None

    def _write_workloads(self, programme: "Programme") -> Places:
        from pyfz.bounds.linear.pruning import places_of_modes
        from pyfz.bounds.linear.workloads import add_workloads

        structure = self.traits.plan.structure
        blocks = add_workloads(programme, self.traits.first_data)
        return partial(places_of_modes, blocks, structure.activities, self.store)

    def _write_graph(
        self, graph: ExpressionGraph, is_dated: bool, programme: "Programme"
    ) -> Places:
        from pyfz.bounds.linear.pruning import places_of
        from pyfz.bounds.linear.translation import add_graph

        forms = add_graph(programme, graph, self._domains(graph), is_dated)
        return partial(places_of, forms.blocks, self.store)

    def _domains(self, graph: ExpressionGraph) -> dict[IntVar, Ranges]:
        """In the solutions that are as good as the best. Each value of a choice is tried."""
        store, objective = self.store, self.progress.objective
        assert objective is not None
        domains, until = {x: x.ranges() for x in graph.free}, store.work + CHANCE // 3
        choices = [
            x for x in graph.free if 2 < x.size() <= MOST_TRIED and x not in self.traits.durations
        ]
        store.push()
        holds = objective.set_max(self.cutoff) and store.may_hold()
        for x in choices:
            holds = holds and (store.work > until or shave(store, x, lambda _: None))
        if holds:
            domains = {x: x.ranges() for x in graph.free}
        store.pop()
        return domains

    def _report(self, relaxation: "Relaxation") -> None:
        """The store hears of the reduced costs behind each higher bound."""
        from pyfz.bounds.linear.pruning import Pruning

        best, progress, objective = relaxation.best, self.progress, self.progress.objective
        if best is None or objective is None or best.bound() <= progress.lower:
            return
        gain = (best.bound() - int(progress.lower)) / int(progress.value - progress.lower)
        self.earned, self.fruitless = self.earned + int(REWARD * min(gain, 0.25)), 0
        progress.raise_lower(min(best.bound(), progress.value))
        self.pruning = self.pruning or Pruning(self.places(), self.store, objective, self.cutoff)
        self.pruning.read(best, relaxation.solver.shares)
        self.traits.priced.offer(self.pruning.rule)


def _balance_for(graph: ExpressionGraph, is_dated: bool) -> int:
    """The work of writing the programme, or much more if it is of a kind that seldom gains."""
    terms = sum(len(x.terms) if isinstance(x, Sum) else 1 for x in graph.nodes)
    sizes = [(x.high - x.low) // x.grain for x in graph.decisions] * is_dated
    work = TERM_WORK * (terms + sum(min(size, 1000) for size in sizes))
    is_likely = _may_gain(graph, is_dated)
    return IMPORT_WORK // 2 + (work if is_likely else UNLIKELY * (work + IMPORT_WORK))


def _may_gain(graph: ExpressionGraph, is_dated: bool) -> bool:
    """Not on one date, such as a makespan. Nor do dates help with a cost that no task bears."""
    is_sum = len(flattened([(graph.objective, 1, None)])[0]) > 1
    if is_sum and not is_dated:
        return True
    costly, loads = in_order([graph.objective]), [x for x in graph.nodes if isinstance(x, Load)]
    if any(load in costly for load in loads):
        return True
    is_bought = any(x.capacity.low < x.capacity.high for y in graph.hard_loads for x in y.bands)
    return is_sum and (
        is_bought or any(isinstance(x, Decision) and x in costly for x in in_order([*loads]))
    )
