"""What trying values with propagation alone shows, and that it loses no solution."""

import itertools
import random

from pyfz.propagators.general.nvalue import DistinctValues
from pyfz.search.tree.differences import Differences
from pyfz.search.tree.shaving import Shaving
from tests.structure.idioms import Schedule
from tests.structure.test_graph import problem_of
from tests.structure.writer import Writer


def variable(problem, name):
    return problem.variable(problem.model.names[name])


def shaved(problem):
    problem.store.push()
    shaving = Shaving(problem.store)
    shaving.begin()
    return shaving.run(10**9)


def test_shaving_keeps_every_solution():
    narrowed = 0
    for model in (Schedule(seed, horizon=4) for seed in range(60)):
        solutions, problem = list(model.solutions()), problem_of(model.flatzinc("satisfy"))
        if problem and solutions:
            variables = {x: variable(problem, x) for x in model.decisions}
            before = sum(x.size() for x in variables.values())
            assert shaved(problem)
            assert all(
                x.contains(each[name]) for each in solutions for name, x in variables.items()
            )
            narrowed += sum(x.size() for x in variables.values()) < before
    assert narrowed


def test_a_bound_that_both_cases_give_holds():
    writer = Writer()
    end, late = writer.decide(0, 50), writer.decide(0, 2)
    is_early = writer.holds([(1, end)], "le", 10)
    writer.clause([is_early, writer.holds([(1, end), (-1, late)], "eq", 10)])
    writer.clause([writer.holds([(1, late)], "eq", 0)], [is_early])
    problem = problem_of(writer.flatzinc("satisfy"))
    assert variable(problem, end).max == 50
    assert shaved(problem) and variable(problem, end).max == 12


def test_a_clique_of_differences_bounds_the_number_of_values():
    """It is never above the fewest colours, and on graphs this small it is nearly always that."""
    met = 0
    for seed in range(30):
        writer, draw = Writer(), random.Random(seed)
        items = [writer.decide(-1, 3) for _ in range(4)]
        for a, b in itertools.combinations(items, 2):
            if draw.random() < 0.7:
                writer.require([(1, a), (-1, b)], "ne", draw.choice([0, 0, 0, 1]))
        fewest = min(len({each[x] for x in items}) for each in writer.solutions())
        writer.post("fzn_nvalue", number := writer.decide(0, 9), [*items, items[0]])
        problem = problem_of(writer.flatzinc("satisfy"))
        counter = next(x for x in problem.store.propagators if isinstance(x, DistinctValues))
        problem.store.push()
        assert Differences(problem.store, counter).propagate(10**9)
        assert variable(problem, number).min <= fewest
        met += variable(problem, number).min == fewest > 1
    assert met > 20
