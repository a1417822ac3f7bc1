"""`smooth`, `focus` and `at_least_per_block` through MiniZinc."""

import re

import pytest

from pyfz.testing import Draw
from tests.globals import meanings
from tests.globals.batches import ALLOWS, Case, check_batch


def cases(draw, context):
    def items():
        return draw.variables(draw.randint(0, 5), 0, 3, size=2, fixed=0.2)

    def most():
        return draw.variable(-1, 3, size=2)

    size = draw.randint(1, 3)
    drawn = {
        "smooth": [most(), draw.randint(0, 1), items()],
        "focus": [items(), most(), draw.randint(1, 3), draw.randint(0, 1)],
        "at_least_per_block": [draw.randint(0, size), items(), 1, size],
    }
    return [Case(name, drawn[name], getattr(meanings, name), context) for name in drawn]


def test_each_solution_comes_once(minizinc, solver):
    contexts = enumerate([*ALLOWS] * 3)
    check_batch(minizinc, solver, [case for k, each in contexts for case in cases(Draw(k), each)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("smooth(1, -1, [0, 1])", "tolerance must not be negative"),
        ("focus([0, 1], 1, 0, 0)", "longest must be at least 1"),
        ("at_least_per_block(1, [0, 1], 0, 0)", "size must be at least 1"),
        ("at_least_per_block(3, [0, 1], 0, 2)", "n must lie within 0 and the size 2"),
    ],
)
def test_bad_arguments_are_named(minizinc, call, message):
    result = minizinc(f'include "{call.partition("(")[0]}.mzn";\nconstraint {call};')
    assert result.returncode != 0
    assert message in result.stderr


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("smooth", "smooth(0, 1, cost)"),
        ("focus", "focus(cost, 1, 3, 0)"),
        ("at_least_per_block", "at_least_per_block(2, cost[2..3], 2, 2)"),
    ],
)
def test_a_cost_forced_upward_pulls_a_task_in(minizinc, name, side):
    """The outer periods cost 2, so the middle one must cost something: the free task goes there."""
    text = f"""
        include "soft_cumulative.mzn"; include "{name}.mzn";
        var 0..28: s; array[1..3] of var 0..9: cost; var 0..27: total;
        constraint soft_cumulative([0, 20, s], [10, 10, 2], [3, 3, 3], 9, [0, 10, 20, 30],
                                   [1, 1, 1], cost, total, "max", "sum");
        constraint {side};
        solve :: int_search([s], input_order, indomain_min) satisfy;
        output ["s = \\(s)\\n"];
    """
    failures = {}
    for rules in ("sweep", "envelope"):
        output = minizinc(text, "-s", "--soft-cumulative", rules).stdout
        assert f"s = {10 if name == 'smooth' else 9}\n" in output
        failures[rules] = int(re.search(r"mzn-stat: failures=(\d+)", output)[1])
    assert failures["envelope"] <= 1 < failures["sweep"]
