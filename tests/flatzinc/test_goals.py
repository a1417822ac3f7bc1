"""`goal_hierarchy`."""

import random
from fractions import Fraction

import pytest

from pyfz import Options, Status, solve
from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.flatzinc.goals import Agenda
from pyfz.flatzinc.run import Run
from tests.structure.idioms import Schedule
from tests.structure.plans import WORDINGS

PAIR = """var 0..5: a :: output_var; var 0..5: b :: output_var; var bool: p :: output_var;
constraint int_lin_le([1, 1], [a, b], 7); constraint int_le_reif(4, b, p);
solve :: goal_hierarchy([{}]) {};"""


@pytest.mark.once
@pytest.mark.parametrize("options", [{}, {"free_search": True}, {"workers": 2}])
def test_the_goals_are_reached_in_order(options):
    checked = 0
    models = [Schedule(seed) for seed in range(8 if "workers" in options else 40)]
    for seed, model in enumerate(models + [make(0) for make in WORDINGS.values()][-4:]):
        draw, solutions = random.Random(seed), list(model.solutions())
        names = [x for x in model.domains if x in model.decisions and model.kinds[x] == "int"]
        goals = [(x, draw.choice([1, -1])) for x in [*draw.choices(names, k=2), model.objective]]
        draw.shuffle(goals)
        calls = ", ".join(f"{'min' if sign > 0 else 'max'}_goal({x})" for x, sign in goals)
        text = model.flatzinc(f":: goal_hierarchy([{calls}]) satisfy")
        result = solve(text, Options(**options))
        best = min(solutions, key=lambda v: [sign * v[x] for x, sign in goals], default=None)
        assert result.status is (Status.COMPLETE if best else Status.UNSATISFIABLE), text
        assert list(result.goals) == [best[x] for x, _ in goals if best], text
        checked += bool(best)
    assert checked > len(models) // 3


@pytest.mark.parametrize(
    ("goals", "method", "expected"),
    [
        ("int_max_goal(a), int_max_goal(b)", "satisfy", (5, 2)),
        ("sat_goal(p), max_goal(a)", "satisfy", (3, 4)),
        ("sat_goal(true), min_goal(3), min_goal(0.5), max_goal(b), max_goal(a)", "satisfy", (2, 5)),
        ("max_goal(a)", "maximize b", (2, 5)),
    ],
)
def test_each_kind_of_goal(goals, method, expected):
    result = solve(PAIR.format(goals, method))
    assert [(x["a"], x["b"]) for x in result.solutions] == [expected]
    assert result.status is Status.COMPLETE
    assert result.statistics["goalsProved"] == len(result.goals)


def test_each_solution_that_is_reported_is_better_than_the_last():
    text = PAIR.format("max_goal(a), max_goal(b)", "satisfy")
    ranks = [(x["a"], x["b"]) for x in solve(text, Options(all_solutions=True)).solutions]
    assert ranks == sorted(set(ranks)) and ranks[-1] == (5, 2) and len(ranks) > 1
    first = solve(text, Options(solutions=1))
    assert (first.status, len(first.solutions)) == (Status.SATISFIED, 1)


def test_a_malformed_hierarchy_is_warned_of(capsys):
    assert solve(PAIR.format("min_goal(p)", "satisfy")).status is Status.SATISFIED
    assert "ignoring the search annotation goal_hierarchy" in capsys.readouterr().err


def test_decimal_goals(minizinc):
    result = minizinc(
        """include "experimental.mzn"; var 0..9: x; var 0..9: y; constraint x + y >= 7;
        solve :: goal_hierarchy([min_goal(abs(0.1 * x - 0.25)), float_min_goal(y / 3)]) satisfy;""",
        "-s",
    )
    assert "x = 3;\ny = 4;\n----------\n==========" in result.stdout
    assert "goal1=0.05\n" in result.stdout and "goal2=1.3333333333333333\n" in result.stdout


class Ticks(Clock):
    """Each poll takes a second."""

    def __init__(self, seconds):
        super().__init__()
        self.seconds, self.now = seconds, 0

    def elapsed(self):
        return self.now

    def remaining(self):
        return self.seconds - self.now

    def poll(self):
        self.now += 1
        if self.now >= self.seconds or self.is_enough():
            raise Interrupted


def test_a_goal_that_cannot_be_proved_leaves_time_for_the_next():
    """No even sum is odd, which search cannot show. So the first goal stays at 1."""
    draw, names = random.Random(0), [f"x{k}" for k in range(40)]
    weights = [2 * draw.randint(10**5, 10**6) for _ in names]
    text = "".join(f"var 0..1: {x};" for x in names) + (
        f"""var -99999999..99999999: miss; var 0..99999999: size; var 0..9: other;
        constraint int_lin_eq({[*weights, 1]}, [{", ".join(names)}, miss], 9999999);
        constraint int_abs(miss, size);
        solve :: goal_hierarchy([min_goal(size), max_goal(other)]) satisfy;"""
    )
    run = Run(text, Options(), Ticks(400))
    assert run.search(lambda: None) is Status.SATISFIED
    assert run.goals()[1] == 9 and run.proofs() == 0 and run.bound() < run.objective()
    assert run.clock.remaining() <= 0


def test_a_proof_lapses_when_an_earlier_goal_improves():
    agenda, best = Agenda(3), tuple(map(Fraction, (5, 2, 7)))
    agenda.proved = agenda.finished = {best[:2], best}
    assert (agenda.proofs(best), agenda.open_goals(best, 2)) == (0, [0])
    better = (Fraction(4), *best[1:])
    agenda.proved.add(better[:1])
    assert (agenda.proofs(better), agenda.open_goals(better, 0)) == (1, [1, 2])
    assert agenda.share(better, 1, 10.0) == 5.0
