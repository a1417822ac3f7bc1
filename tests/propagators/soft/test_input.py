"""The constraint as users meet it: through MiniZinc, and in hand-written FlatZinc."""

import pytest

from pyfz.core.errors import InputError
from pyfz.testing import Var, fixpoint

GOOD = {
    "s": [0, 1],
    "d": [1, 2],
    "r": [1, 1],
    "present": [True, True],
    "capacity": 3,
    "boundary": [0, 2, 4],
    "limit": [1, 1],
    "cost": [0, 0],
    "total": 0,
    "measure": "max",
    "aggregate": "sum",
}


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("d", [1], r"d \(the durations\) has length 1, but s has length 2"),
        ("d", [1, -2], r"d \(the durations\) must not be negative, but its item 2 can be -2"),
        ("r", [Var([-1, 1]), 1], r"r \(the uses\) must not be negative, but its item 1 can be -1"),
        ("present", [], "present has length 0"),
        ("capacity", -1, "capacity must not be negative"),
        ("boundary", [0], "boundary needs at least two dates"),
        ("boundary", [0, 2, 2], "boundary must increase, but 2 follows 2"),
        ("boundary", [0, 2, 2**61], "possible overflow"),
        ("limit", [1], "limit has length 1, but boundary makes 2 periods"),
        ("limit", [1, 4], "limit must lie within 0 and the capacity 3, but its item 2 is 4"),
        ("limit", [-1, 1], "limit must lie within 0"),
        ("cost", [0, 0, 0], "cost has length 3"),
        ("measure", "peak", "measure must be one of max, sum, squares, not 'peak'"),
        ("aggregate", "", "aggregate must be one of max, sum"),
    ],
)
def test_a_bad_argument_is_named(name, value, message):
    with pytest.raises(InputError, match=message):
        fixpoint("fzn_soft_cumulative", list((GOOD | {name: value}).values()))


@pytest.mark.parametrize(
    ("limit", "price", "message"),
    [
        ([1, 1], [1, -2], "price must not be negative, but its item 2 is -2"),
        ([-1, 1], [1, 2], "limit must not be negative, but its item 1 is -1"),
        ([1, 1], [1], "price has length 1, but boundary makes 2 periods"),
        ([1, 1], [1, 2**60], "possible overflow: the total .price times"),
    ],
)
def test_a_bad_argument_of_the_priced_form_is_named(limit, price, message):
    arguments = [*list(GOOD.values())[:4], [0, 2, 4], limit, price, Var(range(9)), "sum"]
    with pytest.raises(InputError, match=message):
        fixpoint("fzn_soft_cumulative_priced", arguments)


def test_the_short_form_refuses_a_negative_limit():
    with pytest.raises(InputError, match="limit must not be negative"):
        fixpoint("fzn_soft_cumulative_area", [[0], [1], [1], [True], -1, 0])


@pytest.mark.parametrize(
    "call",
    [
        "soft_cumulative(s, d, r, 2, total)",
        "let { array[1..2] of var int: cost } in soft_cumulative(s, d, r, 9, [0, 2, 4], [2, 2], "
        'cost, total, "sum", "sum")',
    ],
)
def test_unbounded_costs_are_proved_optimal_by_the_annotated_rules(minizinc, call):
    model = f"""include "soft_cumulative.mzn"; include "pyfz.mzn";
        array[1..3] of var 0..2: s; var int: total;
        array[1..3] of int: d = [2, 2, 2]; array[1..3] of int: r = [2, 2, 1];
        constraint {call} :: pyfz_soft_cumulative_rules("objective");
        solve minimize total; output ["total \\(total)\\n"];"""
    output = minizinc(model, "-s").stdout
    assert "total 2\n----------\n==========" in output
    assert "softCumulativeObjective" in output
    assert "softCumulativeHorizon" not in output
