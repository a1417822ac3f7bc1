"""A reduction may discard solutions, but never all the best ones.

Each is held to a search with no reduction at all: no time unit, no postponing, no simplified guards
or fused lookups, nothing implied and no bound. The environment variable REDUCTION_CASES asks for
more random models.
"""

import os
from collections import Counter

import pytest

from pyfz import Options, Status
from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.flatzinc import annotations
from pyfz.flatzinc.model import read_model
from pyfz.flatzinc.problem import Problem, check_constraints
from pyfz.flatzinc.run import COMPILED, Run
from pyfz.presolve import encodings
from pyfz.presolve.regularity import is_regular
from pyfz.propagators.general.multiple import Multiple
from pyfz.search import running
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.selection import INPUT_ORDER
from pyfz.search.portfolio import provers, turns
from pyfz.search.progress import Progress
from pyfz.search.tree.prover import Prover
from pyfz.structure import sums
from tests.bounds.test_lagrangian import settled
from tests.bounds.test_linear import relaxed
from tests.structure.twists import Coarse, Regular, twists
from tests.structure.writer import text

CASES = int(os.environ.get("REDUCTION_CASES", "300" if COMPILED else "16"))
PARTS = 2


@pytest.fixture(autouse=True)
def low_thresholds(monkeypatch):
    """So that a tiny model gets as far as a large one, and is not proved by the first dives."""
    monkeypatch.setattr(turns, "FIRST_DIVE", 0)
    monkeypatch.setattr(turns, "FIRST_ROUND", 300)
    monkeypatch.setattr(provers, "LEAST_WORK", 300)
    monkeypatch.setattr(sums, "SHORTEST_BOUND", 2)
    monkeypatch.setattr(encodings, "FEWEST", 1)


def plain_best(model):
    """The values of a best solution, by propagation and labelling alone. None if there is none."""
    clock = Clock()
    read = read_model(model.flatzinc(f"minimize {model.objective}"), clock)
    problem = Problem(read, check_constraints(read, clock), clock, Options(), whole=False)
    store = problem.store
    if not store.propagate():
        return None
    progress = Progress(store, problem.objective)
    Prover(progress).run(Labelling(progress, list(store.variables), INPUT_ORDER, MIN), LIMIT)
    values = {name: progress.best[problem.variable(x).index] for name, x in read.names.items()}
    return values if progress.solutions else None


def free_search(model):
    return Run(model.flatzinc(f"minimize {model.objective}"), Options(), Clock())


def set_times(model):
    """With time-tabling alone, since stronger rules would leave it little to postpone."""
    goal = f":: pyfz_set_times({text(model.starts)}) minimize {model.objective}"
    return Run(model.flatzinc(goal), Options(rules={"cumulative": "timetable"}), Clock())


def reductions_of(run):
    """The names of the propagators that search ran with, and whether it could postpone."""
    found = {each.name for each in run.store.propagators}
    is_postponing = run.consistent and run.follows_model and is_regular(run.problem.structure)
    return found | {"postponing"} if is_postponing else found


def compare(kind, search, reduction, seeds):
    """Each model that reaches the reduction is tried with its twists too.

    Returns the models that `search` gets wrong, and how many models reached each reduction.
    """
    wrong, reached = [], Counter()

    def best_if_reduced(model):
        best, run = plain_best(model), search(model)
        found = run.search(lambda: None), run.objective()
        expected = (
            (Status.COMPLETE, best[model.objective]) if best else (Status.UNSATISFIABLE, None)
        )
        if found != expected:
            wrong.append(
                f"{found} for {expected}:\n{model.flatzinc(f'minimize {model.objective}')}"
            )
        reductions = reductions_of(run)
        reached.update(reductions)
        return reduction in reductions and best

    for model in map(kind, seeds):
        if best := best_if_reduced(model):
            for twisted in twists(model, best):
                best_if_reduced(twisted)
    return wrong, reached


@pytest.mark.parametrize("part", range(PARTS))
def test_free_search_keeps_the_optimum(part):
    wrong, reached = compare(Coarse, free_search, "multiple", range(part, CASES, PARTS))
    assert not wrong, wrong[0]
    for reduction in ("multiple", "reducedCosts", "element2d", "encoding"):
        assert reached[reduction] > 0, reduction


def test_a_propagation_that_is_given_up_refutes_nothing(monkeypatch):
    """With so little patience, nearly every strategy stalls at first."""
    stalls = []

    def renew(self):
        stalls.append(0 < self.store.patience < self.granted)
        self.store.patience = self.granted = (self.store.work - self.loading) // 64 + 2

    monkeypatch.setattr(turns.Portfolio, "granted", 0, raising=False)
    monkeypatch.setattr(turns.Portfolio, "_renew_patience", renew)
    wrong, _ = compare(Coarse, free_search, None, range(CASES))
    assert not wrong, wrong[0]
    assert sum(stalls) > CASES


@pytest.mark.parametrize("part", range(PARTS))
def test_set_times_keeps_the_optimum(part):
    wrong, reached = compare(Regular, set_times, "postponing", range(part, 4 * CASES, PARTS))
    assert not wrong, wrong[0]
    assert reached["postponing"] > CASES


def assert_bound_keeps(model, best):
    """Search would hide a bound that is too high, wherever it has found the optimum before."""
    run, optimum = free_search(model), best[model.objective]
    problem, store = run.problem, run.store
    if problem.structure.activities:
        assert settled(problem.structure, optimum + 1, rounds=8) <= optimum
        store.thorough = True
        store.push()
        assert problem.objective.set_max(optimum) and store.propagate()
        assert all(problem.variable(problem.model.names[x]).contains(best[x]) for x in model.starts)
        store.pop()
    relaxation, graph, _ = relaxed(problem, True, optimum + 1, 2)
    assert relaxation.best.bound() <= optimum or not graph.keeps_optimum


@pytest.mark.parametrize("part", range(PARTS))
def test_the_bounds_keep_the_optimum(part):
    kept = 0
    for model in map(Coarse, range(part, CASES // 4, PARTS)):
        for twisted in twists(model, best) if (best := plain_best(model)) else ():
            if its_best := plain_best(twisted):
                assert_bound_keeps(twisted, its_best)
                kept += 1
    assert kept > 0


@pytest.mark.once
def test_the_twists_refute_a_time_unit_that_is_taken_unchecked(monkeypatch):
    def keep_to_even_starts(plan):
        for start in plan.structure.durations():
            plan.progress.store.post(Multiple(start, 2))
        if not plan.progress.store.propagate():
            plan.progress.exhaust()

    monkeypatch.setattr(running, "keep_to_the_unit", keep_to_even_starts)
    assert compare(Coarse, free_search, "multiple", range(6))[0]


@pytest.mark.once
def test_the_twists_refute_postponing_that_is_taken_unchecked(monkeypatch):
    monkeypatch.setattr(annotations, "is_regular", lambda structure: True)
    assert compare(Regular, set_times, "postponing", range(60))[0]
