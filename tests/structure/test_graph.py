"""The expression graph of whole models. `pyfz.testing.check` holds it to each predicate alone."""

import itertools
import operator
import random

import pytest

from pyfz import Options
from pyfz.core.clock import Clock
from pyfz.flatzinc.graphing import meanings
from pyfz.flatzinc.graphing.translation import graph_of
from pyfz.flatzinc.predicates.table import PREDICATES
from pyfz.flatzinc.run import Run
from pyfz.structure.graph.loads import HardLoad
from pyfz.testing import check, walk_at_random
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS, absent_as_zero
from tests.structure.writer import Writer


def problem_of(text):
    run = Run(text, Options(), Clock())
    return run.problem if run.consistent else None


def assignments(graph):
    """Visit each, and give its objective if it violates nothing."""
    ranges = [[v for a, b in x.ranges() for v in range(a, b + 1)] for x in graph.decisions]
    for values in itertools.product(*ranges):
        graph.assign(dict(zip(graph.decisions, values, strict=True)))
        if not graph.evaluator.violated:
            yield graph.objective.value


def size_of(graph):
    return sum((x.high - x.low + 1).bit_length() for x in graph.decisions)


def small_models(count):
    yield from (Schedule(seed, horizon=3) for seed in range(count))
    yield from (make(seed) for make in WORDINGS.values() for seed in range(count // 30))


def test_every_predicate_has_a_meaning():
    """But for the plugins that other tests have loaded, and the two that only carry names."""
    own = [(name, size) for name, forms in PREDICATES.items() for size in forms]
    native = {
        x for x in own if x[0].startswith(("int_", "bool", "array_", "set_", "fzn_", "pyfz_"))
    }
    assert native - set(meanings.MEANINGS) <= {("pyfz_named", 3), ("pyfz_switch", 2)}


@pytest.mark.parametrize(
    ("name", "other", "meaning", "message"),
    [
        ("int_le", "int_lt", operator.le, "loses"),
        ("int_lt", "int_le", operator.lt, "wrongly accepts"),
    ],
)
def test_the_harness_catches_a_wrong_meaning(name, other, meaning, message, monkeypatch):
    monkeypatch.setitem(meanings.MEANINGS, (name, 2), meanings.MEANINGS[other, 2])
    with pytest.raises(AssertionError, match=f"the graph {message}"):
        check(name, lambda draw: draw.variables(2), meaning)


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_a_reduced_graph_keeps_the_optimum(goal):
    """Modes, cases, followers, chosen peaks, machines and stocks all change what is a decision."""
    checked, sign = 0, 1 if goal == "minimize" else -1
    for model in small_models(90):
        text = model.flatzinc(f"{goal} {model.objective}")
        graph = (problem := problem_of(text)) and graph_of(problem)
        if graph and size_of(graph) <= 14:
            best = min((sign * each[model.objective] for each in model.solutions()), default=None)
            assert min(assignments(graph), default=None) == best, text
            checked += best is not None
    assert checked > 40


def test_after_any_moves_it_is_as_if_it_were_new():
    moves = 0
    for model in small_models(90):
        if problem := problem_of(model.flatzinc(f"minimize {model.objective}")):
            graph, fresh = graph_of(problem), graph_of(problem)
            for _ in walk_at_random(graph, random.Random(moves)):
                moves += 1
            chosen = zip(fresh.decisions, graph.decisions, strict=True)
            fresh.assign({own: other.value for own, other in chosen})
            assert [x.value for x in graph.nodes] == [x.value for x in fresh.nodes]
            broken = [x for x in [*graph.rows, *graph.hard_loads] if x.value]
            assert graph.evaluator.violated == len(broken)
    assert moves > 1000


def test_the_penalty_of_a_move_is_the_change_of_the_weighted_violations():
    def penalty(graph):
        cells = (zip(x.overs, x.weights, strict=True) for x in graph.hard_loads)
        loads = sum(max(0, over) * weight for own in cells for over, weight in own)
        return loads + sum(row.weight * row.value for row in graph.rows)

    changes, draw = set(), random.Random(0)
    for model in small_models(60):
        graph = (problem := problem_of(model.flatzinc("satisfy"))) and graph_of(problem)
        for row in graph.rows if graph else []:
            row.weight = draw.random()
        for decision in draw.choices(graph.decisions, k=10) if graph and graph.decisions else []:
            before, evaluator = penalty(graph), graph.evaluator
            evaluator.assign(decision, decision.nearest(draw.randint(0, 5), 1))
            evaluator.propagate(evaluator.depth)
            assert evaluator.penalty == pytest.approx(penalty(graph) - before)
            changes.add(evaluator.penalty)
            draw.choice([evaluator.keep, evaluator.undo])()
    assert len(changes) > 20


def decisions_of(writer, objective):
    graph = graph_of(problem_of(writer.flatzinc(f"minimize {objective}")))
    return len(graph.decisions), graph


def test_a_bound_that_the_objective_presses_on_is_computed():
    writer = Writer()
    starts, late = [writer.decide(0, 50) for _ in range(2)], writer.decide(0, 99)
    writer.post("fzn_disjunctive", starts, [3, 4])
    writer.require([(1, starts[0]), (-1, late)], "le", 5)
    assert decisions_of(writer, writer.total([(2, late), (-1, starts[0])]))[0] == 2


def test_booleans_of_which_one_is_true_are_one_decision():
    writer = Writer()
    picks = [writer.decide(0, 1) for _ in range(9)]
    writer.require([(1, x) for x in picks], "eq", 1)
    count, graph = decisions_of(
        writer, writer.total([((k - 4) ** 2, x) for k, x in enumerate(picks)])
    )
    assert (count, graph.rows, sorted(assignments(graph))[:3]) == (1, [], [0, 1, 1])


@pytest.mark.parametrize("name", ["stock", "chosen machine", "load at each task"])
def test_pairs_of_tasks_become_a_load(name):
    model = WORDINGS[name](0)
    graph = decisions_of(model, model.objective)[1]
    assert any(isinstance(x, HardLoad) and x.source < 0 for x in graph.nodes)


def test_a_wide_horizon_takes_no_more_cells():
    writer = Writer()
    starts = [writer.decide(0, 10**12) for _ in range(3)]
    writer.post("fzn_cumulative", starts, [10**9 + 7, 10**9, 3 * 10**9], [2, 2, 1], 3)
    [load] = decisions_of(writer, starts[0])[1].hard_loads
    assert len(load.overs) <= 50_000 and load.value > 0


@pytest.mark.parametrize("seed", range(5))
def test_a_variable_that_is_zero_if_absent_follows_its_presence(seed):
    for slips in (False, True):
        model = absent_as_zero(seed, slips)
        graph = graph_of(problem_of(model.flatzinc(f"minimize {model.objective}")), False)
        assert slips or len(graph.decisions) == 5
        assert set(assignments(graph)) == {each[model.objective] for each in model.solutions()}
