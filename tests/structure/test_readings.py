"""A reading never changes the solutions or the optimum, and all that it reports is true.

The environment variable STRUCTURE_CASES asks for more random models.
"""

import os

import pytest

from pyfz import Options, Status, solve
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.presolve.unit import TimeUnit
from pyfz.structure.evaluation import evaluate
from pyfz.structure.freezing import freeze
from tests.effort import WorkLimit
from tests.structure.idioms import Schedule

CASES = int(os.environ.get("STRUCTURE_CASES", "60"))
PARTS = 4


def seeds(part):
    return range(part, CASES, PARTS)


def assert_optimum(schedule, solutions):
    for goal, pick in (("minimize", min), ("maximize", max)):
        text = schedule.flatzinc(f"{goal} {schedule.objective}")
        result = solve(text)
        best = pick((each[schedule.objective] for each in solutions), default=None)
        status = Status.COMPLETE if solutions else Status.UNSATISFIABLE
        assert (result.status, result.objective) == (status, best), text


@pytest.mark.parametrize("part", range(PARTS))
def test_the_same_solutions_and_optima(part):
    for seed in seeds(part):
        schedule = Schedule(seed, horizon=4)
        solutions, text = list(schedule.solutions()), schedule.flatzinc("satisfy")
        found = solve(text, Options(all_solutions=True)).solutions
        expected = [[each[x] for x in schedule.decisions] for each in solutions]
        assert sorted([each[x] for x in schedule.decisions] for each in found) == expected, text
        assert_optimum(schedule, solutions)


@pytest.mark.parametrize("part", range(PARTS))
def test_a_time_unit_keeps_the_optimum(part):
    """A slip of one in any constant must keep the search off the multiples, where that matters."""
    coarse = 0
    for seed in seeds(part):
        schedule = Schedule(seed, unit=2, horizon=3)
        assert_optimum(schedule, list(schedule.solutions()))
        structure = read(schedule).problem.structure
        coarse += structure is not None and TimeUnit(structure).unit == 2
    assert 0 < coarse < len(seeds(part))


def read(schedule):
    return Run(schedule.flatzinc(f"minimize {schedule.objective}"), Options(), Clock())


@pytest.mark.parametrize("part", range(PARTS))
def test_every_solution_fits_the_schedule_data(part):
    exact = 0
    for seed in seeds(part):
        schedule = Schedule(seed, horizon=4)
        run, text = read(schedule), schedule.flatzinc("satisfy")
        for solution in list(schedule.solutions())[::7]:
            data = freeze(run.problem.structure)
            cost, violations = evaluate(data, *as_schedule(run, data, solution))
            assert not violations and cost <= solution[schedule.objective], text
            exact += cost == solution[schedule.objective]
    assert exact > 100


def as_schedule(run, data, solution):
    """Its starts, counted from the origin, and its modes."""
    store, problem = run.store, run.problem
    values = {problem.variable(problem.model.names[x]): v for x, v in solution.items()}
    store.push()
    assert all(x.fix(values[x]) for x in problem.facts.public) and store.propagate()
    starts, choices = [], []
    for activity in problem.structure.activities:
        fits = [all(x.contains(v) for x, v in y.settings.items()) for y in activity.modes]
        starts.append(activity.start.min - data.origin)
        choices.append(fits.index(True))
    store.pop()
    return starts, choices


def test_evaluate_names_what_a_schedule_breaks():
    """Two tasks on a machine, of which the first also has a soft resource and a successor."""
    text = """var 10..20: a; var 10..20: b; var {10, 11, 12, 15, 19}: c; var 0..99: over;
        var 0..99: end; var 0..999: goal;
        constraint fzn_disjunctive([a, b], [3, 2]); constraint int_lin_le([1, -1], [a, c], -2);
        constraint fzn_soft_cumulative_area([a, c], [3, 4], [2, 1], [true, true], 1, over);
        constraint int_lin_le([1, -1], [b, end], -2);
        constraint int_lin_eq([5, 1, -1], [over, end, goal], 0); solve minimize goal;"""
    data = freeze(Run(text, Options(), Clock()).problem.structure)
    assert data.origin == 10
    assert evaluate(data, [0, 3, 2], [0, 0, 0]) == (5 * 4 + 15, [])
    assert evaluate(data, [0, 3, 5], [0, 0, 0]) == (5 * 3 + 15, [])
    broken = evaluate(data, [2, 3, 3], [0, 0, 0]).violations
    assert broken == ["precedence 0", "window 2", "resource 0"]


@pytest.mark.parametrize("unit", [3600, 10**6])
def test_time_does_not_grow_with_the_horizon(unit):
    """The same models in smaller units of time are proved with little work."""
    for seed in range(CASES):
        schedule = Schedule(seed, unit=unit, slips=False)
        text = schedule.flatzinc(f"minimize {schedule.objective}")
        run = Run(text, Options(), Clock())
        run.store.clock = WorkLimit(run.store, 20_000_000)
        assert run.search(lambda: None) in (Status.COMPLETE, Status.UNSATISFIABLE), text
