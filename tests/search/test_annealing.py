"""The annealer alone: what it finds, what its moves keep true, and the hints that it completes."""

import itertools
import random

import pytest

from pyfz import Options
from pyfz.core.clock import Clock
from pyfz.flatzinc.run import COMPILED, Run
from pyfz.presolve.unit import TimeUnit
from pyfz.search.annealing.annealer import Annealer
from pyfz.search.annealing.reinsertion import Reinsert
from tests.effort import WorkLimit
from tests.search import plans
from tests.search.models import plan_of
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS
from tests.structure.writer import Writer, text


def annealer_of(flatzinc):
    plan = plan_of(flatzinc)
    if plan:
        plan.widen()
    return plan and plan.additions.graph.decisions and Annealer(plan, plan.additions)


def excess(model, work):
    """Of what it finds over the optimum. None if there is nothing to find, or to decide."""
    annealer = annealer_of(model.flatzinc(f"minimize {model.objective}"))
    values = [each[model.objective] for each in model.solutions()]
    if annealer and values:
        for _ in range(work // 30_000):
            if annealer.progress.value > min(values):
                annealer.run(30_000)
        return annealer.progress.value - min(values)
    return None


def test_it_finds_the_optimum_of_small_schedules():
    found = [excess(Schedule(seed, horizon=4), 600_000) for seed in range(50)]
    found = [each for each in found if each is not None]
    assert len(found) > 30 and min(found) == 0 and found.count(0) >= 0.9 * len(found)


@pytest.mark.parametrize("name", WORDINGS)
def test_it_finds_the_optimum_in_each_wording(name):
    assert excess(WORDINGS[name](1), 3_000_000) == 0


def states(annealer, count=25):
    """It walks at a heat at which it would keep any move."""
    annealer.run(0)
    annealer.walk.mender.is_strict = annealer.graph.evaluator.violated == 0
    for _ in range(count):
        annealer.walk.run(8, 1e9)
        yield tuple(x.value for x in annealer.graph.decisions)


def weighed(writer, items, seed=0):
    draw = random.Random(seed)
    terms = [writer.lookup(x, [draw.randrange(9) for _ in writer.domains[x]]) for x in items]
    return writer.flatzinc(f"minimize {writer.total([(1, x) for x in terms])}")


@pytest.mark.parametrize("whole", [True, False])
def test_its_moves_keep_a_circuit(whole):
    writer = Writer()
    nexts = [writer.decide(1, 9) for _ in range(9)]
    writer.post("pyfz_circuit", nexts, 1, whole)
    annealer, seen = annealer_of(weighed(writer, nexts)), set()
    [tour] = annealer.repertoire.tours
    for state in states(annealer):
        assert tour.strays.compute(annealer.graph.evaluator) == 0
        seen.add(state)
    assert len(seen) > 15


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_a_first_circuit_where_few_arcs_are_allowed(seed):
    """Four routes, of which each ends at a depot that is followed by the next route's first."""
    writer, draw, stops = Writer(), random.Random(seed), range(1, 13)
    ways = [[*draw.sample(stops, 9), 17, 18, 19, 20] for _ in stops]
    nexts = [writer.decide(1, 20) for _ in range(16)]
    for x, allowed in zip(nexts, ways + [[*stops, 17 + k] for k in range(4)], strict=True):
        writer.post("set_in", x, set(allowed))
    writer.post("pyfz_circuit", [*nexts, 14, 15, 16, 13], 1, True)
    annealer = annealer_of(weighed(writer, nexts))
    annealer.run(0)
    assert annealer.has_begun and annealer.progress.solutions


@pytest.mark.parametrize(
    ("name", "arguments", "holds"),
    [
        ("fzn_all_different_int", [], lambda xs: sorted(xs) == list(range(1, 7))),
        ("fzn_count_eq", [2, 3], lambda xs: xs.count(2) == 3),
        (
            "fzn_global_cardinality",
            [[1, 2], [4, 1]],
            lambda xs: (xs.count(1), xs.count(2)) == (4, 1),
        ),
    ],
)
def test_its_moves_keep_permutations_and_exact_counts(name, arguments, holds):
    writer = Writer()
    items = [writer.decide(1, 6) for _ in range(6)]
    writer.post(name, items, *arguments)
    annealer = annealer_of(weighed(writer, items))
    annealer.run(20_000)
    seen = set(states(annealer))
    assert len(seen) > 15 and all(map(holds, seen))


def test_it_finds_a_plan_for_machines_whose_orders_are_one_circuit():
    annealer = annealer_of(plans.sequences(0))
    annealer.run(200_000)
    assert annealer.progress.solutions


def test_it_carries_loads_along_routes():
    """Two vehicles, each from a depot of its own, take three of six parcels each."""
    writer = Writer()
    nexts = [writer.decide(1, 8) for _ in range(8)]
    loads = [*(writer.decide(1, 3) for _ in range(6)), 0, 0]
    writer.post("pyfz_circuit", nexts, 1, True)
    for k in range(6):
        before = writer.define(0, 3, None)
        writer.post("array_var_int_element", nexts[k], loads, before)
        writer.require([(1, before), (-1, loads[k])], "eq", -1)
    annealer = annealer_of(weighed(writer, nexts))
    annealer.run(100_000)
    assert annealer.progress.solutions and len(set(states(annealer, 60))) > 10


def test_it_moves_whole_hours_even_if_that_is_not_proved_safe():
    """The limit on the overtime might need a start between the hours."""
    writer = Writer()
    starts, overtime = [writer.decide(0, 600) for _ in range(4)], writer.define(0, 500, None)
    tasks = starts, [120, 180, 240, 300], [3] * 4, [True] * 4
    writer.post("fzn_soft_cumulative_area", *tasks, 4, overtime)
    goal = writer.total([(1, x) for x in [overtime, *starts]])
    plan = plan_of(writer.flatzinc(f"minimize {goal}"))
    assert TimeUnit(plan.structure).unit == 1
    assert [x.stride for x in plan.build_graph().decisions] == [60] * 4


@pytest.mark.parametrize("seed", range(5))
def test_a_task_is_reinserted_where_the_overtime_is_least(seed):
    draw, writer = random.Random(seed), Writer()
    start, overtime = writer.decide(0, 26), writer.define(0, 500, None)
    loads = [draw.randint(2, 9) for _ in range(30)]
    tasks = [start, *range(30)], [4] + [1] * 30, [5, *loads], [True] * 31
    writer.post("fzn_soft_cumulative_area", *tasks, 6, overtime)
    annealer = annealer_of(writer.flatzinc(f"minimize {writer.total([(3, overtime)])}"))
    [move] = [each for each in annealer.repertoire.moves if isinstance(each, Reinsert)]
    graph, [decision] = annealer.graph, annealer.graph.decisions
    costs = []
    for date in range(27):
        graph.assign({decision: date})
        costs.append(graph.objective.value)
    graph.assign({decision: costs.index(max(costs))})
    assert move.propose() and move.mender.settle(0, 0)
    assert graph.objective.value == costs[decision.value] == min(costs) < max(costs)


@pytest.mark.skipif(not COMPILED, reason="it takes minutes on the interpreted engine")
def test_it_lengthens_a_project_if_that_saves_overtime():
    """No single move pays for a day, so under one deadline it would stay at the shortest."""
    plan, costs = plans.Plan(0, count=120, horizon=200), []
    overtimes = [plan.define(0, 5000, None) for _ in range(3)]
    for each in overtimes:
        tasks = plan.starts, plan.lengths, plan.uses(), [True] * 120
        plan.post("fzn_soft_cumulative_area", *tasks, 14, each)
    flatzinc = plan.minimizing(plan.total([(30, plan.makespan()), *((1, x) for x in overtimes)]))
    for has_deadlines in (True, False):
        annealer = annealer_of(flatzinc)
        annealer.deadlines = annealer.deadlines if has_deadlines else None
        annealer.run(250_000_000)
        costs.append(annealer.progress.value)
    assert costs[0] < 0.98 * costs[1]


def test_a_plugin_has_the_last_word(tmp_path):
    """The graph lacks its constraint, so the store refuses what breaks it."""
    from pyfz import Propagator, predicate

    class Odd(Propagator):
        def propagate(self):
            return not self.variables[0].is_fixed() or self.variables[0].min % 2 == 1

    predicate("odd_for_annealing", "vi")(lambda context, x: context.store.post(Odd("odd", [x])))
    writer = Writer()
    items = [writer.decide(0, 9) for _ in range(2)]
    writer.post("odd_for_annealing", items[0])
    writer.post("fzn_disjunctive", items, [2, 2])
    annealer = annealer_of(
        writer.flatzinc(f"minimize {writer.total([(5, items[0]), (1, items[1])])}")
    )
    annealer.run(50_000)
    assert annealer.graph.foreign and annealer.progress.value == 8


@pytest.mark.parametrize("name", ["by successors", "by positions", "chosen machine", "shifts"])
def test_a_hint_on_the_starts_is_completed_and_kept(name):
    model = WORDINGS[name](1)
    costs = {}
    for each in model.solutions():
        starts = tuple(each[x] for x in model.variables())
        costs[starts] = min(costs.get(starts, 10**9), each[model.objective])
    for starts in itertools.islice(sorted(costs, key=costs.get, reverse=True), 0, 40, 20):
        hint = f":: warm_start({text(model.variables())}, {list(starts)})"
        run = Run(model.flatzinc(f"{hint} minimize {model.objective}"), Options(), Clock())
        found = []
        run.store.clock = WorkLimit(run.store, 10**7)
        run.search(lambda run=run, found=found: found.append((run.objective(), run.values())))
        assert found[0][0] == costs[starts]
        assert tuple(found[0][1][x][0] for x in model.variables()) == starts
