"""The bound on the whole objective never passes the optimum, and keeps every solution."""

import pytest

from pyfz import Options
from pyfz.bounds.lagrangian.subgradient import Lagrangian
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.structure.freezing import freeze
from tests.structure.idioms import Schedule
from tests.structure.test_readings import PARTS, read, seeds


def settled(structure, best, step=None, rounds=200):
    relaxation = Lagrangian(freeze(structure), structure, step)
    return [relaxation.improve(best) for _ in range(rounds) if not relaxation.is_settled()][-1]


@pytest.mark.parametrize("part", range(PARTS))
def test_bounds_and_reduced_costs_on_any_grid(part):
    raised = 0
    for seed in seeds(part):
        schedule = Schedule(seed, horizon=5)
        solutions = list(schedule.solutions())
        for step in (None, 2, 3) if solutions else ():
            run, best = read(schedule), min(each[schedule.objective] for each in solutions)
            problem, store, text = run.problem, run.store, (step, schedule.flatzinc("satisfy"))
            if not problem.structure.activities:
                continue
            known, bound = problem.objective.min, settled(problem.structure, best + 1, step, 12)
            raised += bound > known
            assert bound <= best and store.propagate(), text
            store.thorough = True
            for solution in solutions[:: 1 + len(solutions) // 12]:
                store.push()
                assert problem.objective.set_max(solution[schedule.objective]), text
                for name in schedule.decisions:
                    variable = problem.variable(problem.model.names[name])
                    assert store.propagate() and variable.fix(solution[name]), text
                assert store.propagate(), text
                store.pop()
    assert raised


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
    assert Lagrangian(freeze(problem.structure), problem.structure).network.size < 100
    assert 5 * 10**6 < settled(problem.structure, 2 * 10**7) <= 6 * (10**6 + 3)
