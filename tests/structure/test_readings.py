"""A reading never changes the solutions or the optimum, and all that it reports is true.

The environment variable STRUCTURE_CASES asks for more random models.
"""

import os

import pytest

from pyfz import Options, Status, solve
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.presolve.unit import TimeUnit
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
def test_every_solution_fits_what_was_read(part):
    exact = 0
    for seed in seeds(part):
        schedule = Schedule(seed, horizon=4)
        run = read(schedule)
        for solution in list(schedule.solutions())[::7]:
            values = {
                run.problem.variable(run.problem.model.names[x]): v for x, v in solution.items()
            }
            cost = cost_as_read(run, {x: values[x] for x in run.problem.facts.public})
            assert cost <= solution[schedule.objective], schedule.flatzinc("satisfy")
            exact += cost == solution[schedule.objective]
    assert exact > 100


def cost_as_read(run, decisions):
    """Checks the modes, links and budgets on the way."""
    store, structure, objective = run.store, run.problem.structure, run.problem.structure.objective
    store.push()
    assert all(x.fix(value) for x, value in decisions.items()) and store.propagate()
    chosen = {}
    for activity in structure.activities:
        fitting = [
            k
            for k, mode in enumerate(activity.modes)
            if all(x.contains(v) for x, v in mode.settings.items())
        ]
        assert activity.exhaustive and fitting
        chosen[activity], mode = fitting[0], activity.modes[fitting[0]]
        assert mode.release <= activity.start.min <= mode.deadline

    def keeps(link):
        lag = link.leaving[chosen[link.before]] + link.arriving[chosen[link.after]]
        return link.before.start.min + lag <= link.after.start.max

    assert all(map(keeps, structure.links))
    assert all(any(map(keeps, pair)) for pair in structure.separations)
    for budget in structure.budgets:
        assert sum(own[chosen[each]] for each, own in budget.amounts.items()) <= budget.limit
    cost = objective.constant + sum(each.modes[k].fee for each, k in chosen.items())
    for charge in objective.charges:
        dates = [
            x.sign * x.activity.start.min + x.offsets[chosen[x.activity]] for x in charge.pieces
        ]
        cost += charge.cost(max(dates))
    for hard, price in zip(structure.facts.hard, objective.capacity_prices, strict=True):
        cost += price * hard.capacity.min
    for each, prices in zip(structure.facts.soft, objective.prices, strict=True):
        for j, x in enumerate(each.soft.costs):
            cost += prices.linear[j] * x.min + prices.squared[j] * x.min**2
    store.pop()
    return cost


@pytest.mark.parametrize("unit", [3600, 10**6])
def test_time_does_not_grow_with_the_horizon(unit):
    """The same models in smaller units of time are proved with little work."""
    for seed in range(CASES):
        schedule = Schedule(seed, unit=unit, slips=False)
        text = schedule.flatzinc(f"minimize {schedule.objective}")
        run = Run(text, Options(), Clock())
        run.store.clock = WorkLimit(run.store, 20_000_000)
        assert run.search(lambda: None) in (Status.COMPLETE, Status.UNSATISFIABLE), text
