"""Tasks that last until some other date."""

import random

from pyfz import Options, solve
from pyfz.core.store import Store
from pyfz.propagators.cumulative.elastic import ElasticTimetable
from pyfz.propagators.scheduling.task import Task
from tests.propagators.test_cumulative import fits
from tests.structure.test_graph import problem_of
from tests.structure.writer import Writer


def piles(seed):
    """Two elastic tasks and a rigid one. Some rows are near misses, with unequal weights."""
    writer, draw = Writer(), random.Random(seed)
    starts = [writer.decide(low, low + 2) for low in (draw.randint(-2, 2) for _ in range(3))]
    lengths = [writer.decide(0, 8), writer.decide(0, 8), draw.randint(0, 3)]
    if draw.random() < 0.15:
        starts[1] = starts[0]
    for start, length in zip(starts, lengths[:2], strict=False):
        weight, slip = draw.choice([-1, -1, -2, 1]), draw.random() < 0.15
        terms = [(weight, start), (weight + slip, length), (draw.randint(-1, 1), starts[2])]
        writer.require(terms, draw.choice(["le", "le", "eq", "ne"]), weight * draw.randint(0, 6))
    uses = [draw.choice([0, 1, 2, 2, 2]), draw.randint(1, 2), writer.decide(1, 2)]
    present = [True, draw.random() < 0.7 or writer.decide(0, 1, "bool"), True]
    given, capacity = (starts, lengths, uses, present), draw.randint(2, 4)

    def holds(values):
        return fits(*([values[x] for x in each] for each in given), capacity)

    writer.post("pyfz_cumulative_opt", *given, capacity, meaning=holds)
    return writer


def test_it_keeps_every_solution():
    prunings = 0
    for seed in range(40):
        model = piles(seed)
        result = solve(model.flatzinc("satisfy"), Options(all_solutions=True))
        found, true = (
            sorted(tuple(int(each[x]) for x in model.decisions) for each in own)
            for own in (result.solutions, model.solutions())
        )
        assert found == true, model.flatzinc("satisfy")
        prunings += result.statistics.get("elasticTimetablePrunings", 0)
    assert prunings


def by_definition(tasks, capacity):
    """The fixpoint, date by date. A task is its use, and the bounds of its start and its end."""
    while True:
        before = [list(task) for task in tasks]
        for date in range(-5, 20):
            load = sum(use for use, _, lst, ect, _ in tasks if lst <= date < ect)
            for task in tasks:
                use, est, lst, ect, lct = task
                if load + use * (not lst <= date < ect) > capacity:
                    task[1] = max(est, date + 1) if date < ect else est
                    task[4] = min(lct, date) if date >= lst else lct
            if load > capacity or any(est > lst or ect > lct for _, est, lst, ect, lct in tasks):
                return None
        if tasks == before:
            return tasks


def test_slow_definition():
    outcomes = set()
    for seed in range(300):
        draw, store, given, ends = random.Random(seed), Store(), [], {}
        for _ in range(4):
            est = draw.randint(-3, 4)
            lst, ect = est + draw.randint(0, 5), est + draw.randint(1, 6)
            given.append([draw.randint(1, 3), est, lst, ect, ect + draw.randint(0, 5)])
            shape = store.new_var(0, 20), store.constant(given[-1][0]), store.constant(1)
            ends[Task(store.new_var(est, lst), *shape)] = store.new_var(*given[-1][3:])
        store.post(ElasticTimetable(store, list(ends), ends, store.constant(4)))
        holds, expected = store.propagate(), by_definition([list(x) for x in given], 4)
        found = [[x.use.min, x.start.min, x.start.max, y.min, y.max] for x, y in ends.items()]
        assert (found if holds else None) == expected, given
        outcomes.add(expected and expected == given)
    assert outcomes == {None, False, True}


def test_two_piles_that_wait_for_a_late_ship_do_not_fit():
    writer = Writer()
    starts, lengths = ([writer.decide(0, top) for _ in "ab"] for top in (5, 20))
    for start, length in zip(starts, lengths, strict=True):
        writer.require([(-1, start), (-1, length)], "le", -7)
    writer.post("fzn_cumulative", starts, lengths, [2, 2], 3)
    assert problem_of(writer.flatzinc("satisfy")) is None
