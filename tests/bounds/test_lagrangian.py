"""The bound on the whole objective never passes the optimum, and keeps every solution."""

import pytest

from pyfz import Options
from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.core.clock import Clock
from pyfz.flatzinc.graphing.translation import graph_of
from pyfz.flatzinc.run import Run
from pyfz.structure.freezing import freeze
from pyfz.structure.widening.widening import widen
from tests.bounds.models import assert_keeps, small_models
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS
from tests.structure.test_graph import problem_of
from tests.structure.test_readings import PARTS, read, seeds
from tests.structure.writer import Writer


def settled(structure, best, step=None, rounds=200):
    relaxation = Lagrangian(structure, step)
    return [relaxation.improve(best) for _ in range(rounds) if not relaxation.is_settled()][-1]


@pytest.mark.parametrize("part", range(PARTS))
def test_bounds_and_reduced_costs_on_any_grid(part):
    raised = 0
    for seed in seeds(part):
        schedule = Schedule(seed, horizon=5)
        solutions = list(schedule.solutions())
        for step in (None, 2, 3) if solutions else ():
            run, best = read(schedule), min(each[schedule.objective] for each in solutions)
            problem, text = run.problem, (step, schedule.flatzinc("satisfy"))
            if not problem.structure.activities:
                continue
            known, bound = problem.objective.min, settled(problem.structure, best + 1, step, 12)
            raised += bound > known
            assert bound <= best, text
            assert_keeps(problem, schedule, solutions, text)
    assert raised


def widened(problem):
    return widen(freeze(problem.structure), problem.structure, graph_of(problem))


@pytest.mark.parametrize("step", [None, 2, 3])
@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_what_the_graph_shows_keeps_the_bound_true(goal, step):
    raised = 0
    for model, text, solutions, best in small_models(goal, 30):
        problem = problem_of(text)
        known, additions = problem.objective.min, widened(problem)
        if additions.data.activities:
            bound = settled(additions, best + 1, step, 12)
            assert bound <= best, text
            assert_keeps(problem, model, solutions, text)
            raised += bound > known
    assert raised


@pytest.mark.parametrize(
    "name", ["overtime by date", "limit by date", "stock", "calendar", "shifts"]
)
def test_what_the_graph_shows_raises_the_bound(name):
    gains = []
    for model in map(WORDINGS[name], range(4)):
        problem = problem_of(model.flatzinc(f"minimize {model.objective}"))
        if problem:
            known, best = problem.objective.min, min(x[model.objective] for x in model.solutions())
            gains.append(settled(widened(problem), best + 1) - known)
    assert max(gains) > 0


def test_a_budget_over_the_modes_has_a_multiplier():
    """Two of four tasks can be rushed, and each of the others ends a date later."""
    writer = Writer()
    starts, modes = [writer.decide(0, 5) for _ in range(4)], [writer.decide(1, 2) for _ in range(4)]
    lengths = [writer.lookup(mode, [1, 2]) for mode in modes]
    writer.post("fzn_cumulative", starts, lengths, [1] * 4, 3)
    writer.require([(1, writer.lookup(mode, [5, 0])) for mode in modes], "le", 10)
    ends = [(10, x) for x in lengths] + [(1, x) for x in starts]
    problem = problem_of(writer.flatzinc(f"minimize {writer.total(ends)}"))
    assert problem.objective.min < 50 < 60 <= settled(problem.structure, 70) <= 61


def three_tasks(measure, price, unit=1):
    """Six units of work in two periods of two dates, with a limit of 1."""
    text = f"""var 0..{3 * unit}: a; var 0..{3 * unit}: b; var 0..{3 * unit}: c;
        var 0..{999 * unit}: total;
        constraint fzn_soft_cumulative_priced([a, b, c], [{unit}, {unit}, {unit}], [2, 2, 2],
          [true, true, true], [0, {2 * unit}, {4 * unit}], [1, 1], {price}, total, "{measure}");
        solve minimize total;"""
    return Run(text, Options(rules={"soft-cumulative": "sweep"}), Clock()).problem


@pytest.mark.parametrize(
    ("measure", "price", "bound"), [("sum", [5, 3], 6), ("max", [5, 3], 3), ("squares", [1, 1], 2)]
)
def test_the_bound_is_that_of_the_linear_programme(measure, price, bound):
    problem = three_tasks(measure, price)
    assert problem.objective.min == 0
    assert settled(problem.structure, 20) == bound


def test_a_long_horizon_gets_a_coarse_grid():
    problem = three_tasks("sum", [5, 3], 10**6 + 3)
    assert Lagrangian(problem.structure).network.size < 100
    assert 5 * 10**6 < settled(problem.structure, 2 * 10**7) <= 6 * (10**6 + 3)
