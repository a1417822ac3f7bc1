import pytest

from pyfz.core.clock import Clock
from pyfz.core.integers import LIMIT
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.search.branching.brancher import Sequence
from pyfz.search.branching.labelling import MIN, Labelling
from pyfz.search.branching.least_overload import SoftSearch
from pyfz.search.branching.selection import INPUT_ORDER
from pyfz.search.tree.depth_first import SOLUTION, DepthFirst
from pyfz.testing import Draw, Var, flatzinc
from tests.propagators.soft import cases


def schedules(text, dedicated=True):
    """The outputs of each solution, in the order found."""
    run = Run(text, Options(), Clock())
    progress, outputs = run.progress, [output[0] for output in run.problem.outputs]
    rest = Labelling(progress, list(run.store.variables), INPUT_ORDER, MIN)
    if run.consistent:
        own = [SoftSearch(progress, run.problem.structure, None)] if dedicated else []
        brancher = Sequence([*own, rest])
        search = DepthFirst(progress)
        search.begin(LIMIT)
        while search.next(brancher) == SOLUTION:
            yield [variable.min for variable in outputs]


@pytest.mark.parametrize("mode", cases.MODES, ids="-".join)
@pytest.mark.parametrize("tasks", [cases.rigid_tasks, cases.flexible_tasks])
def test_each_solution_is_found_once(tasks, mode):
    found = 0
    for draw in map(Draw, range(20)):
        arguments = cases.long_form(tasks, mode)(draw)
        text = flatzinc("fzn_soft_cumulative", arguments)
        first = next(line for line in text.splitlines() if line.startswith("constraint"))
        starts, n = first[first.index("[") : first.index("]") + 1], len(arguments[0])
        second = f"{starts}, {[2] * n}, {draw.integers(n, 0, 2)}, [{', '.join(['true'] * n)}], 1, a"
        text = "var 0..3: a :: output_var;\n" + text.replace(
            first, f"{first}\nconstraint fzn_soft_cumulative_area({second});"
        )
        expected = sorted(schedules(text, dedicated=False))
        assert sorted(schedules(text)) == expected
        found += len(expected)
    assert found


def first_starts(d, r, boundary, limit, measure):
    starts = [Var(range(boundary[-1])) for _ in d]
    costs = [Var(range(20)) for _ in limit]
    arguments = [starts, d, r, [True] * len(d), 9, boundary, limit, costs, Var(range(20))]
    return next(schedules(flatzinc("fzn_soft_cumulative", [*arguments, measure, "sum"])))[: len(d)]


def test_a_task_goes_where_it_costs_nothing_and_leaves_least_free():
    assert first_starts([2], [3], [0, 3, 6, 9], [2, 5, 3], "max") == [6]


@pytest.mark.parametrize(("measure", "starts"), [("max", [1, 0]), ("sum", [0, 3])])
def test_the_tallest_or_the_largest_task_chooses_first(measure, starts):
    assert first_starts([3, 1], [2, 3], [0, 9], [3], measure) == starts


def test_a_long_horizon_costs_nothing():
    unit = 10**12
    text = f"""var 0..{9 * unit}: s :: output_var; var 0..9: cost;
        constraint fzn_soft_cumulative([s], [{unit}], [2], [true], 2, [0, {5 * unit}, {10 * unit}],
          [1, 2], [cost, 0], cost, "max", "sum");
        solve satisfy;"""
    assert next(schedules(text)) == [5 * unit]
