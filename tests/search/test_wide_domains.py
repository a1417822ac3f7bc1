"""Each strategy keeps to its work on domains of 10^9, and free search still ends.

The environment variable WIDE_CASES asks for more random models.
"""

import os
import random
from collections import Counter

import pytest

from pyfz import InputError, Options, Status
from pyfz.bounds.lagrangian import network
from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.flatzinc.run import COMPILED, Run
from pyfz.search import completion
from pyfz.search.portfolio import linear_bound, provers, turns
from pyfz.search.portfolio.strategy import OVERRUN, Strategy
from pyfz.structure.graph import loads
from tests.effort import WIDE, Polls, WorkLimit, at_most
from tests.search.test_strength import STRATEGIES
from tests.structure.idioms import Schedule
from tests.structure.writer import Writer

CASES = int(os.environ.get("WIDE_CASES", "60"))
DATES = [0, WIDE // 3, WIDE // 2 + 1]
LEEWAY = 16_000_000
"""What a step may spend beyond its overrun. Setting up the bound on its finest grid takes most."""


class Scattered(Schedule):
    """Short tasks, whose due dates and periods lie anywhere in a wide horizon."""

    def __init__(self, seed):
        super().__init__(seed, horizon=WIDE)

    def date(self, low, high):
        return super().date(low, high) + self.draw.choice(DATES)


def scattered(seed):
    schedule = Scattered(seed)
    return schedule.flatzinc(f"minimize {schedule.objective}")


def long_tasks(seed):
    """Now and then a time is off by one, so that there is no time unit."""
    schedule = Schedule(seed, unit=WIDE // 5)
    return schedule.flatzinc(f"minimize {schedule.objective}")


def just_in_time(seed):
    """A machine's tasks are due together, far from where a first schedule puts them."""
    draw, writer = random.Random(seed), Writer()
    starts = [writer.decide(0, WIDE) for _ in range(5)]
    writer.post("fzn_disjunctive", starts, [draw.randint(1, 4) for _ in starts])
    gaps = [writer.total([(1, x)], draw.randint(0, 3) - draw.choice(DATES[1:])) for x in starts]
    terms = [(draw.randint(1, 5), writer.magnitude(gap)) for gap in gaps]
    return writer.flatzinc(f"minimize {writer.total(terms)}")


def arithmetic(seed):
    """One to four variables, under constraints whose propagation may creep."""
    draw = random.Random(seed)
    names = [f"x{k}" for k in range(draw.randint(1, 4))]
    lines = [f"var {draw.choice([-WIDE, 0, 1])}..{WIDE}: {x} :: output_var;" for x in names]
    terms = list(names)
    for k in range(draw.randint(1, 3)):
        name = draw.choice(["int_times", "int_div", "int_mod", "int_max", "int_min"])
        x, y = draw.choice(terms), draw.choice([*terms, 7, WIDE - 1])
        x, y = draw.sample([x, y], 2)
        lines.append(f"var {-WIDE}..{WIDE}: y{k} :: is_defined_var :: var_is_introduced;")
        lines.append(f"constraint {name}({x}, {y}, y{k});")
        terms.append(f"y{k}")

    def row():
        items = draw.sample(terms, draw.randint(2, len(terms)))
        return [draw.choice([-6, -3, -1, 1, 1, 2, 4]) for _ in items], ", ".join(items)

    for _ in range(draw.randint(0, 2)):
        relation, (weights, items) = draw.choice(["le", "le", "eq"]), row()
        lines.append(f"constraint int_lin_{relation}({weights}, [{items}], {draw.randint(-9, 9)});")
    weights, items = row()
    lines.append(f"var {-50 * WIDE}..{50 * WIDE}: goal :: is_defined_var;")
    lines.append(f"constraint int_lin_eq({[*weights, -1]}, [{items}, goal], 0);")
    choice = draw.choice(["indomain_min", "indomain_median", "outdomain_min"])
    search = f":: int_search([{', '.join(names)}], smallest, {choice}, complete)" * draw.randrange(
        2
    )
    return "\n".join([*lines, f"solve {search} minimize goal;"])


KINDS = [scattered, long_tasks, just_in_time, arithmetic]


@pytest.fixture
def spent(monkeypatch):
    """`spent(text, work)` searches freely, and returns each step's name, turn and work."""
    steps, create, store = [], Strategy.__init__, None

    def create_watched(strategy, name, step, *shares, **settings):
        def watched(turn):
            before = store.work
            try:
                step(turn)
            finally:
                steps.append((name, turn, store.work - before))

        create(strategy, name, watched, *shares, **settings)

    def search(text, work):
        nonlocal store
        steps.clear()
        try:
            run = Run(text, Options(free_search=True), Polls(20 + text.count(";")))
        except (InputError, Interrupted):  # an overflow, or a walk at the root
            return []
        store = run.store
        store.clock = WorkLimit(store, work)
        run.search(lambda: None)
        return list(steps)

    monkeypatch.setattr(Strategy, "__init__", create_watched)
    return search


@pytest.mark.once
def test_every_strategy_keeps_to_its_work(spent, monkeypatch):
    monkeypatch.setattr(linear_bound, "OPENING", 10**9)
    used = Counter()
    for kind in KINDS:
        for text in map(kind, range(CASES)):
            for name, turn, work in spent(text, 3 * LEEWAY):
                assert work <= OVERRUN * turn + LEEWAY, f"{name} on\n{text}"
                used[name] += work
    assert set(+used) == {*STRATEGIES, "dive"}


@pytest.mark.skipif(COMPILED, reason="it counts the lines that Python runs")
@pytest.mark.parametrize("kind", KINDS)
def test_no_strategy_loops_without_counting_its_work(kind, spent, monkeypatch):
    for module, name, value in [
        (turns, "FIRST_DIVE", 1),
        (turns, "FIRST_ROUND", 300),
        (turns, "LEAST_PATIENCE", 1000),
        (provers, "LEAST_WORK", 1000),
        (completion, "MOST_WORK", 1000),
        (loads, "MOST_CELLS", 50),
        (network, "MOST_CELLS", 50),
    ]:
        monkeypatch.setattr(module, name, value)
    used = set()
    for text in map(kind, range(CASES // 4)):
        with at_most(5_000_000):
            used |= {name for name, _, work in spent(text, 70_000) if work}
    assert len(used) > 5


CREEPING = f"""
    var 0..{WIDE}: s; var 0..{WIDE}: t; var 0..{WIDE}: u; var 0..{WIDE}: first;
    var 0..1: late; var bool: early; var -1..0: goal;
    constraint int_min(t, u, first); constraint int_le(s, first); constraint int_le(first, s);
    constraint int_eq_reif(late, 0, early);
    constraint int_lt_imp(s, t, early); constraint int_lt_imp(s, u, early);
    constraint int_lin_eq([1, -1], [late, goal], 1);
"""
"""If `late` is 0, then s = min(t, u) is below both, and propagation walks the domains."""


def test_a_propagation_that_walks_holds_up_nothing_and_proves_nothing(monkeypatch):
    monkeypatch.setattr(turns, "LEAST_PATIENCE", 1000)
    search = ":: int_search([late], input_order, indomain_min, complete)"
    run = Run(f"{CREEPING} solve {search} minimize goal;", Options(free_search=True), Clock())
    run.store.clock = WorkLimit(run.store, 500_000)
    assert (run.search(lambda: None), run.objective(), run.bound()) == (Status.SATISFIED, 0, -1)


def test_a_walk_that_has_an_end_is_taken_up_again(monkeypatch):
    monkeypatch.setattr(turns, "LEAST_PATIENCE", 1000)
    text = f"{CREEPING.replace(str(WIDE), '9000')} solve minimize goal;"
    run = Run(text, Options(), Clock())
    assert (run.search(lambda: None), run.objective()) == (Status.COMPLETE, 0)
