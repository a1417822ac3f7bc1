"""Models that are small enough to enumerate, and what a bound's pruning must leave of them."""

import os
from functools import cache

from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS

MORE = int(os.environ.get("BOUND_CASES", "1"))  # times as many


@cache
def _solved(name, seed):
    model = WORDINGS[name](seed, seed % 2 == 1) if name else Schedule(seed, horizon=4)
    return model, list(model.solutions())


def small_models(goal, schedules):
    """Each with its text, its solutions and its optimum as a least value. Half are near misses."""
    keys = [(None, seed) for seed in range(MORE * schedules)]
    keys += [(name, seed) for name in WORDINGS for seed in range(2 * MORE)]
    for model, solutions in (_solved(*key) for key in keys):
        values = [(1 if goal == "minimize" else -1) * x[model.objective] for x in solutions]
        if solutions:
            yield model, model.flatzinc(f"{goal} {model.objective}"), solutions, min(values)


def assert_keeps(problem, model, solutions, text):
    """A dozen solutions, the best among them, each with its own objective as the ceiling."""
    store, ordered = (
        problem.store,
        sorted(solutions, key=lambda x: problem.sign * x[model.objective]),
    )
    assert store.propagate(), text
    store.thorough = True
    for solution in ordered[:4] + ordered[:: 1 + len(ordered) // 8]:
        store.push()
        assert problem.objective.set_max(problem.sign * solution[model.objective]), text
        for name in model.decisions:
            variable = problem.variable(problem.model.names[name])
            assert store.propagate() and variable.fix(solution[name]), text
        assert store.propagate(), text
        store.pop()
