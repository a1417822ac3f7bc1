"""No programme cuts off a solution, and the plain ones have the value that a textbook gives.

`pyfz.testing.check` holds the rows of each predicate alone to enumeration.
"""

import itertools
import random

import numpy as np
import pytest

from pyfz.bounds.linear import blocks, profiles
from pyfz.bounds.linear.appraisal import Columns
from pyfz.bounds.linear.checking import fault_of
from pyfz.bounds.linear.covers import Lifting
from pyfz.bounds.linear.programme import Form, Programme
from pyfz.bounds.linear.pruning import Pruning, places_of, places_of_modes
from pyfz.bounds.linear.relaxation import Relaxation
from pyfz.bounds.linear.translation import add_graph
from pyfz.bounds.linear.workloads import add_workloads
from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.flatzinc.graphing.translation import graph_of
from pyfz.structure.freezing import freeze
from tests.bounds.models import assert_keeps, small_models
from tests.bounds.test_lagrangian import three_tasks
from tests.structure.test_graph import assignments, problem_of, size_of
from tests.structure.writer import Writer

each_kind = pytest.mark.parametrize("is_dated", [False, True], ids=["small", "dated"])


def relaxed(problem, is_dated, best, rounds=40):
    """A relaxation after so many rounds, with its graph and its forms."""
    graph, programme = graph_of(problem), Programme(problem.store.spend)
    forms = add_graph(programme, graph, {x: x.ranges() for x in graph.free}, is_dated)
    return improved(programme, problem, best, rounds), graph, forms


def improved(programme, problem, best, rounds=40):
    relaxation = Relaxation(programme, problem.store)
    for _ in range(rounds):
        if not relaxation.is_settled:
            relaxation.improve(100_000, problem.objective.min, best)
    return relaxation


@each_kind
@pytest.mark.parametrize("goal", ["minimize", "maximize"])
@pytest.mark.parametrize("is_coarse", [False, True], ids=["fine", "coarse"])
def test_every_solution_is_kept(goal, is_dated, is_coarse, monkeypatch):
    """Coarse: the cells are wide, and few decisions get a block."""
    if is_coarse:
        monkeypatch.setattr(profiles, "MOST_CELLS", 3)
        monkeypatch.setattr(profiles, "FEW_CELLS", 3)
        monkeypatch.setattr(blocks, "LARGEST_BLOCK", 6 if is_dated else 1)
    raised = 0
    for model, text, solutions, best in small_models(goal, 20):
        problem = problem_of(text)
        relaxation, graph, forms = relaxed(problem, is_dated, best + 1, 4)
        assert graph.keeps_optimum and relaxation.best.bound() <= best, text
        raised += relaxation.best.bound() > problem.objective.min
        if size_of(graph) <= 12:
            count = sum(1 for _ in assignments(graph))
            for value in itertools.islice(assignments(graph), 0, None, 1 + count // 3):
                is_in_step = all(x.value % x.grain == 0 for x in graph.decisions)
                assert not (is_in_step and fault_of(relaxation, forms, value)), text
        pruning = Pruning(
            places_of(forms.blocks, problem.store), problem.store, problem.objective, best + 2
        )
        pruning.read(relaxation.best, relaxation.solver.shares)
        assert_keeps(problem, model, solutions, text)
    assert raised > 5


@pytest.mark.parametrize(
    ("measure", "price", "bound"), [("sum", [5, 3], 9), ("max", [5, 3], 3), ("squares", [1, 1], 2)]
)
def test_covers_pass_the_linear_programme(measure, price, bound):
    """Its bounds are 6, 3 and 2. Each task passes the limit by itself, wherever it is."""
    assert relaxed(three_tasks(measure, price), True, 12)[0].best.bound() >= bound


def test_a_lifted_cover_holds_for_any_labels():
    draw, tight = random.Random(0), 0
    for _ in range(400):
        labels = [[0, *draw.sample(range(1, 9), 2)] for _ in range(4)]
        cover = {k: labels[k][1] for k in range(draw.randint(1, 3))}
        limit = draw.randrange(sum(cover.values()))
        lifting = Lifting(cover, limit)
        for taken in itertools.product(*labels):
            spare = max(0, sum(taken) - limit)
            total = sum(itertools.starmap(lifting.weight, enumerate(taken)))
            assert total <= lifting.limit + spare, (labels, cover, limit)
            tight += total == lifting.limit + spare and lifting.weight(3, taken[3]) > 0
    assert tight


@pytest.mark.parametrize("size", [1, 10**6, 10**13])
def test_any_prices_give_a_true_bound(size):
    draw = random.Random(size)
    for _ in range(60):
        programme = Programme(lambda _: None)
        block, column = programme.block(3), programme.column(-2, 2)

        def form(block=block, column=column):
            vector = np.array([draw.randint(-size, size) for _ in range(3)])
            items = [(1, Form.of_block(block, vector)), (draw.randint(-size, size), column)]
            return Form.sum(items, draw.randint(-size, 0))

        def value(form, label, x, block=block):
            return form.constant + int(form.vectors[block][label]) + sum(form.weights.values()) * x

        programme.objective, rows = form(), [form(), form()]
        for row in rows:
            programme.require(row)
        prices = np.array(draw.choices([np.nan, np.inf, -1.0, 1e-9, 0.3, 7.7, 1e30], k=2))
        found = Columns(programme).appraise(programme.rows(), prices)
        for label, x in itertools.product(range(3), range(-2, 3)) if found else []:
            if all(value(row, label, x) <= 0 for row in rows):
                paid = found.base + int(found.extras[label])
                assert paid <= found.scale * value(programme.objective, label, x)


def two_towns():
    """A tour of six places. It costs 1 within a town, and 10 from one to the other."""
    writer, size = Writer(), 6
    successors = [writer.decide(1, size) for _ in range(size)]
    writer.post("pyfz_circuit", successors, 1, True)
    costs = [[1 if i // 3 == j // 3 else 10 for j in range(size)] for i in range(size)]
    arcs = [(1, writer.lookup(x, own)) for x, own in zip(successors, costs, strict=True)]
    return writer.flatzinc(f"minimize {writer.total(arcs)}")


def test_a_tour_is_bounded_by_an_assignment_and_then_by_its_subtours():
    relaxation = relaxed(problem_of(two_towns()), False, 99)[0]
    assert (round(relaxation.rounds[0]), relaxation.best.bound()) == (6, 24)


def test_each_kind_is_changed_to_unless_it_opens_a_machine():
    """Five kinds share two machines. The two that are dearest to change to go first."""
    writer, kinds = Writer(), [1, 2, 3, 4, 5]
    starts, picks = ([writer.decide(1, high) for _ in kinds] for high in (9, 2))
    prices = [0 if a == b else 10 * b for a in kinds for b in kinds]
    bills = [writer.decide(0, 200) for _ in range(2)]
    for machine, bill in enumerate(bills, 1):
        present = [writer.holds([(1, x)], "eq", machine) for x in picks]
        writer.post(
            "fzn_disjunctive_setups", starts, [1] * 5, present, kinds, [0] * 25, prices, bill
        )
    problem = problem_of(writer.flatzinc(f"minimize {writer.total([(1, x) for x in bills])}"))
    assert (problem.objective.min, relaxed(problem, False, 99)[0].best.bound()) == (0, 60)


def test_tasks_with_no_labels_still_have_their_energy():
    problem = three_tasks("sum", [3, 3], 10**6 + 3)
    assert relaxed(problem, False, 10**8)[0].best.bound() == 6 * (10**6 + 3)


@each_kind
def test_a_decision_that_follows_a_constant_has_that_value(is_dated):
    """Nothing keeps `late` from its greatest value, so that is what it is computed to be."""
    writer = Writer()
    early, late = writer.decide(1, 4), writer.decide(1, 4)
    rewards = [(1, writer.lookup(late, [9, 7, 2, 1])), (1, writer.lookup(early, [5, 3, 4, 8]))]
    objective = writer.maximum([4, writer.total(rewards)])
    problem = problem_of(writer.flatzinc(f"minimize {objective}"))
    assert relaxed(problem, is_dated, 9)[0].best.bound() == 4


def test_a_fixed_charge_is_paid_in_full():
    writer = Writer()
    picks = [writer.decide(0, 1, "bool") for _ in range(9)]
    for group in (picks[:3], picks[3:6], picks[6:]):
        writer.clause(group)
    charges = [(7, writer.number(writer.gate("or", picks[k::3]))) for k in range(3)]
    problem = problem_of(writer.flatzinc(f"minimize {writer.total(charges)}"))
    assert (problem.objective.min, relaxed(problem, False, 21)[0].best.bound()) == (0, 7)


@each_kind
def test_it_obeys_the_clock(is_dated):
    problem = problem_of(two_towns())
    relaxation = relaxed(problem, is_dated, 99, 0)[0]
    problem.store.clock = Clock(0)
    with pytest.raises(Interrupted):
        relaxation.improve(10**12, 0, 99)


def workloads(problem, best):
    programme, structure = Programme(problem.store.spend), problem.structure
    own = add_workloads(programme, freeze(structure))
    return improved(programme, problem, best), places_of_modes(
        own, structure.activities, problem.store
    )


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_the_workloads_keep_every_solution(goal):
    checked = 0
    for model, text, solutions, best in small_models(goal, 120):
        problem = problem_of(text)
        if freeze(problem.structure).is_flexible():
            relaxation, places = workloads(problem, best + 1)
            assert relaxation.best.bound() <= best, text
            Pruning(places, problem.store, problem.objective, best + 2).read(
                relaxation.best, relaxation.solver.shares
            )
            assert_keeps(problem, model, solutions, text)
            checked += 1
    assert checked >= 5


def test_work_is_spread_over_a_fast_and_a_slow_machine():
    """Nine tasks take 2 or 4, and wait for 1 and for 3. Six go to the fast one."""
    writer = Writer()
    starts, picks = (
        [writer.decide(1, 40) for _ in range(9)],
        [writer.decide(1, 2) for _ in range(9)],
    )
    lengths = [writer.lookup(x, [2, 4]) for x in picks]
    for uses in ([1, 0], [0, 1]):
        writer.post("fzn_cumulative", starts, lengths, [writer.lookup(x, uses) for x in picks], 1)
    ends = [writer.total([(1, s), (1, d)], 3) for s, d in zip(starts, lengths, strict=True)]
    problem = problem_of(writer.flatzinc(f"minimize {writer.maximum(ends)}"))
    assert problem.objective.min < workloads(problem, 30)[0].best.bound() == 1 + 12 + 3
