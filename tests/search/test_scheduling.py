"""Every strategy reaches the optimum of small projects; set-times claims no more than it may."""

import random
from itertools import combinations

import pytest

from pyfz.bounds.preemptive import find_weights
from pyfz.core.clock import Clock
from pyfz.flatzinc.annotations import Planner
from pyfz.flatzinc.run import Run, Status
from pyfz.options import Options
from pyfz.presolve.implied.cliques import find_cliques
from pyfz.presolve.regularity import is_regular
from pyfz.search.branching.failure_directed import FailureDirected
from pyfz.search.branching.labelling import MAX, Labelling
from pyfz.search.branching.selection import INPUT_ORDER
from pyfz.search.evolution.tabu import TabuSearch
from pyfz.search.lns.loop import Lns
from pyfz.search.lns.partial_order import SELECTIONS, PartialOrder
from pyfz.search.lns.ties import Ties
from pyfz.search.portfolio.finders import genetic_algorithm
from pyfz.search.portfolio.traits import Traits
from pyfz.search.tree.depth_first import SOLUTION, DepthFirst
from pyfz.search.tree.prover import Prover
from pyfz.structure.overlaps import Overlaps
from tests.search.models import listing, model, names, project, solve

PROJECTS = [project(seed) for seed in range(20)]


def makespan_model(each, annotation=""):
    return model(each[0], each[1], f"{annotation} minimize x6")


@pytest.mark.parametrize("rules", ["auto", "timetable"])
@pytest.mark.parametrize(
    "annotation",
    ["", ":: pyfz_set_times(x)", ":: pyfz_set_times(x) :: restart_constant(2)"],
)
def test_optimum(annotation, rules):
    for each in PROJECTS[:12]:
        status, _, run = solve(makespan_model(each, annotation), rules={"cumulative": rules})
        assert (status, run.objective(), run.bound()) == (Status.COMPLETE, each[2], each[2])


def test_failure_directed_search_with_tiny_restarts():
    restarts = 0
    for each in PROJECTS:
        run = Run(makespan_model(each), Options(rules={"cumulative": "timetable"}), Clock())
        progress, plan = run.progress, Planner(run.problem, run.progress, print).plan
        search, prover = (
            FailureDirected(progress, dict.fromkeys(plan.decisions, 3)),
            Prover(progress),
        )
        while not progress.is_done():
            prover.enter()
            search.prepare(True)
            prover.run(plan.completed([search]), 3)
            prover.leave()
            assert progress.lower <= each[2]
        assert progress.value == each[2]
        restarts += progress.restarts
    assert restarts > 50


def test_postponing_saves_nodes():
    def nodes(annotation):
        texts = [makespan_model(each, annotation) for each in PROJECTS]
        return sum(solve(text, rules={"cumulative": "timetable"})[2].store.nodes for text in texts)

    assert nodes(":: pyfz_set_times(x)") < nodes(":: pyfz_set_times(x) :: restart_luby(99999)")


def test_inferred_resources_raise_the_bound():
    """No resource holds more than two of these, but no two of the three can overlap."""
    pairs = [
        f"fzn_cumulative([x{i}, x{j}], [4, 4], [2, 2], 3)" for i, j in ((0, 1), (1, 2), (0, 2))
    ]
    for rules, consistent in (("auto", False), ("timetable", True)):
        text = model([range(8)] * 3, pairs, "satisfy")
        assert Run(text, Options(rules={"cumulative": rules}), Clock()).consistent == consistent


def test_at_most_two_at_once_is_inferred():
    text = model([range(8)] * 5, [f"fzn_cumulative(x, {[5] * 5}, {[2] * 5}, 5)"], "satisfy")
    assert Run(text, Options(rules={"cumulative": "energetic"}), Clock()).consistent
    run = Run(text, Options(), Clock())
    assert not run.consistent
    assert run.statistics()["inferredCumulatives"] == 1


@pytest.mark.parametrize("seed", range(4))
def test_inferred_resources_admit_every_set_that_fits(seed):
    """More activities than a 32-bit mask holds; no more than three of them fit together."""
    draw, count = random.Random(seed), 45
    durations = [draw.randint(1, 9) for _ in range(count)]
    uses = [[draw.randint(3, 8) for _ in durations] for _ in range(2)]
    resources = [f"fzn_cumulative(x, {durations}, {row}, 11)" for row in uses]
    run = Run(model([range(999)] * count, resources, "satisfy"), Options(), Clock())
    activities = Overlaps(run.problem.structure)
    weights, capacity = find_weights(run.store, activities, 9)
    sets = (each for size in (1, 2, 3) for each in combinations(range(count), size))
    fitting = [s for s in sets if all(sum(activities.uses[i][k] for i in s) <= 11 for k in (0, 1))]
    assert capacity == max(sum(weights[i] for i in each) for each in fitting)
    cliques = find_cliques(activities, 8)
    assert cliques
    assert not {pair for clique in cliques for pair in combinations(clique, 2)} & set(fitting)


@pytest.mark.parametrize("shop", [False, True])
def test_the_store_accepts_every_schedule_of_the_population(shop):
    draw, count = random.Random(1), 24
    d = [draw.randint(1, 9) for _ in range(count)]
    rows = [
        [int(i % 3 == k) if shop else draw.randint(0, 9) for i in range(count)]
        for k in range(3 if shop else 14)
    ]
    arcs = [(i, i + 4, draw.randint(0, 2)) for i in range(count - 4)] + [
        (i, count, i % 2) for i in range(count)
    ]
    constraints = [f"int_lin_le([1, -1], [x{i}, x{j}], {-d[i] - gap})" for i, j, gap in arcs]
    constraints += [
        f"fzn_cumulative({listing(names(count))}, {d}, {r}, {1 if shop else 20})" for r in rows
    ]
    text = model(
        [range(-5 + i % 4, 250) for i in range(count + 1)], constraints, f"minimize x{count}"
    )
    run = Run(text, Options(rules={"cumulative": "timetable"}), Clock())
    store, progress, objective = run.store, run.progress, run.problem.objective
    traits = Traits(Planner(run.problem, progress, print).plan)
    population, origin = genetic_algorithm(traits), traits.plan.data.origin
    assert isinstance(population.decoder, TabuSearch) == shop
    population.run(150_000)
    assert progress.solutions and len(population.members) > 1
    for member in population.members[:8]:
        store.push()
        pairs = zip(run.problem.structure.activities, member.dates, strict=True)
        assert all(x.start.fix(date + origin) for x, date in pairs) and store.propagate()
        assert objective.min == member.score >= progress.value
        store.pop()


@pytest.mark.parametrize("selection", SELECTIONS)
def test_a_partial_order_admits_its_solution_and_leads_to_better(selection):
    for each in PROJECTS[:8]:
        run = Run(makespan_model(each), Options(rules={"cumulative": "timetable"}), Clock())
        progress, plan = run.progress, Planner(run.problem, run.progress, print).plan
        latest, search = Labelling(progress, plan.decisions, INPUT_ORDER, MAX), DepthFirst(progress)
        search.begin(999)
        assert search.next(plan.completed([latest])) == SOLUTION
        progress.record()
        search.end()
        neighbourhood, first = PartialOrder(plan, Ties(plan), selection), progress.value
        run.store.push()
        assert neighbourhood.restrict(progress.best) and run.store.propagate()
        assert all(x.contains(progress.best[x.index]) for x in plan.decisions)
        run.store.pop()
        Lns(progress, [neighbourhood]).run(10_000)
        assert each[2] <= progress.value < first or first == each[2]


RESOURCE = "fzn_cumulative([0, x0, x1], [4, 2, 2], [1, 1, 1], 2)"
NEAR = [f"int_lin_le([1, -1], {pair}, 1)" for pair in ("[x0, x1]", "[x1, x0]")]
SIDE = ["fzn_cumulative(x, [1, 1], [1, 1], 2)", "int_lin_le([-1, -1], x, -4)", NEAR[0], NEAR[1]]


@pytest.mark.parametrize("constraints", [[RESOURCE, *NEAR], [RESOURCE, *SIDE]])
def test_set_times_on_negative_lags_and_side_constraints(constraints):
    text = model([range(10)] * 2, constraints, ":: pyfz_set_times(x) minimize x0")
    status, found, run = solve(text, rules={"cumulative": "timetable"})
    assert (status, found[-1]) == (Status.COMPLETE, (3, 4))
    assert not is_regular(run.problem.structure)


def test_set_times_on_an_overload_cost():
    soft = "fzn_soft_cumulative_area([0, x0, x1, x2, x3], {0}, {0}, {1}, 1, x4)"
    constraint = soft.format([1] * 5, "[true, true, true, true, true]")
    domains = [[0, 1], [2, 3], [2, 3], [2, 3], range(9)]
    text = model(domains, [constraint], ":: pyfz_set_times([x0, x1, x2, x3]) minimize x4")
    status, _, run = solve(text, rules={"soft-cumulative": "sweep"})
    assert (status, run.objective()) == (Status.COMPLETE, 1)


def test_set_times_lists_dominated_schedules_too():
    text = model([range(3)] * 2, ["fzn_disjunctive(x, [1, 1])"], ":: pyfz_set_times(x) satisfy")
    assert len(solve(text, all_solutions=True)[1]) == 6


def test_one_seed_gives_one_search():
    text = makespan_model(PROJECTS[3])
    first, second = (
        solve(text, seed=2**64 - 5, rules={"cumulative": "timetable"}) for _ in range(2)
    )
    assert (first[1], first[2].store.work) == (second[1], second[2].store.work)
