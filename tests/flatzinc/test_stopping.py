"""`--relGap` and `--stall`, and the gap as it is shown."""

import re
from fractions import Fraction
from unittest.mock import patch

import pytest

from pyfz import InputError, Options, Status, solve
from pyfz.core.clock import Clock
from pyfz.flatzinc.stopping import gap_between, percent
from tests.flatzinc.test_executable import pigeons

PIGEONS = """array[1..30] of var 1..30: p;
constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]);
solve :: int_search(p, input_order, indomain_min) minimize 1000 + max(p);"""


def climbing(goal, low, high):
    """Its search meets every value in turn, the worst first."""
    choice = "indomain_min" if goal == "maximize" else "indomain_max"
    search = f"int_search([x], input_order, {choice}, complete)"
    return f"var {low}..{high}: x :: output_var; solve :: {search} {goal} x;"


@pytest.mark.parametrize(
    ("objective", "bound", "shown"),
    [
        (103, 100, "3.0%"),
        (100, 103, "3.0%"),
        (-103, -100, "3.0%"),
        (100_001, 100_000, "0.01%"),
        (1001, 300, "234%"),
        (0, 0, "0.00%"),
        (5, 0, None),
        (5, -5, None),
    ],
)
def test_the_gap(objective, bound, shown):
    gap = gap_between(objective, bound)
    assert (None if gap is None else percent(gap)) == shown


@pytest.mark.parametrize(
    ("goal", "low", "high", "last"),
    [("minimize", 100, 120, 110), ("maximize", 90, 110, 100), ("minimize", -110, -90, -100)],
)
def test_it_stops_at_the_first_solution_within_the_gap(goal, low, high, last):
    result = solve(climbing(goal, low, high), Options(rel_gap=0.1))
    assert (result.status, result.objective) == (Status.SATISFIED, last)
    assert gap_between(last, result.bound) == Fraction(1, 10)


def test_a_bound_of_zero_is_never_near():
    result = solve(climbing("minimize", 0, 9), Options(rel_gap=100))
    assert (result.status, result.objective) == (Status.COMPLETE, 0)


def test_a_bound_that_a_guessed_range_gives_is_never_near():
    text = "var int: x :: output_var; constraint int_le(x, -1); solve minimize x;"
    assert solve(text, Options(rel_gap=10**9)).objective == solve(text).objective


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_rising_bound_ends_the_run(fzn, workers):
    done = fzn(pigeons(), "-f", "-p", workers, "--relGap", "9", "-s", "-v")
    bound = int(re.search(r"objectiveBound=(\d+)", done.stdout)[1])
    assert "top = 30;" in done.stdout and "=====" not in done.stdout and 3 <= bound < 30
    assert f"best 30  bound {bound}  gap {percent(gap_between(30, bound))}" in done.stderr


def test_each_solution_renews_the_patience():
    class Ticking(Clock):
        """A second passes whenever it is read."""

        seconds = 0

        def elapsed(self):
            self.seconds += 1
            return self.seconds

    with patch("pyfz.api.Clock", Ticking):
        assert solve(climbing("minimize", 0, 25), Options(stall=5)).status is Status.COMPLETE
        assert solve(pigeons(), Options(stall=5)).status is Status.SATISFIED


@pytest.mark.parametrize("flag", ["--stall", "--relGap"])
def test_minizinc_passes_them_on(minizinc, flag):
    done = minizinc(PIGEONS, flag, "0.2")
    assert done.returncode == 0 and done.stdout.endswith("----------\n")


@pytest.mark.parametrize("flag", ["--relGap=-1", "--relGap=1%", "--stall=nan", "--stall=inf"])
def test_a_bad_flag(fzn, flag):
    done = fzn(pigeons(3), flag)
    assert done.returncode and f"{flag.split('=')[0]}: expected a number from 0 up" in done.stderr


def test_a_bad_option():
    with pytest.raises(InputError, match="stall must be a number"):
        solve(pigeons(3), Options(stall=float("nan")))
