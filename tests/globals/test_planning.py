"""`working_end`, `reservoir_level` and `disjunctive_setups` through MiniZinc."""

import json
import re

import pytest

from pyfz.testing import Draw, Var
from tests.globals import meanings
from tests.globals.batches import ALLOWS, Case, Optional, check_batch


def dates(draw, count, last):
    found = []
    for _ in range(count):
        values = draw.sample(range(-1, last), 3)
        found.append(draw.choice([Var(values), Var(values), Optional(values[:2]), values[0]]))
    return found


def calendar_case(draw, context):
    working = [True, *(draw.random() < 0.6 for _ in range(7)), True]
    draw.shuffle(working)
    days, work = [t - 2 for t in range(9) if working[t]], draw.randint(0, 2)
    s = Var(range(-3, 8)) if draw.random() < 0.8 else draw.choice(days)
    call = f"working_end({{}}, {work}, array1d(-2..6, {json.dumps(working)})) = {{}}"
    arguments = [s, Var(range(-1, 7))]
    return Case(
        "working_end", arguments, lambda s, e: meanings.working_end(s, work, days) == e, context
    ).written_as(call)


def reservoir_case(draw, context):
    time = dates(draw, draw.randint(0, 3), 3)
    change = draw.variables(len(time), -2, 2, size=2, fixed=0.6)
    arguments = [time, change, draw.randint(1, 2), 1, draw.randint(2, 4)]
    return Case("reservoir_level", arguments, meanings.reservoir_level, context)


def setups_case(draw, context):
    """The matrices have a kind that no task has, and count from 0."""
    s = dates(draw, draw.randint(1, 3), 8)
    d = [draw.choice([1, 1, 2, Var([0, 1])]) for _ in s]
    kind = draw.choices([1, 3], k=len(s))
    setup, price = ([draw.integers(3, low, 2) for _ in range(3)] for low in (0, -1))
    matrices = [f"array2d(0..2, 0..2, {[x for row in y for x in row]})" for y in (setup, price)]
    head = f"disjunctive_setups({{}}, {{}}, {[k - 1 for k in kind]}, {matrices[0]}"
    if draw.random() < 0.3:
        arguments, call, rest = [s, d], f"{head})", []
    else:
        arguments, call, rest = [s, d, Var(range(3))], f"{head}, {matrices[1]}, {{}})", [price]

    def meaning(s, d, *total):
        return meanings.disjunctive_setups(s, d, kind, setup, *rest, *total)

    return Case("disjunctive_setups", arguments, meaning, context).written_as(call)


@pytest.mark.parametrize("make", [calendar_case, reservoir_case, setups_case])
def test_each_solution_comes_once(minizinc, solver, make):
    check_batch(minizinc, solver, [make(Draw(k), x) for k, x in enumerate([*ALLOWS] * 4)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("working_end(x, 3, [true, false, true]) > 0", "work is 3, but working has 2"),
        ("working_end(1, 3, [true, false, true]) > 0", "work is 3, but working has 2"),
        ("working_end(x, 0, [false]) > 0", "the calendar is too short"),
        ("working_end(x, -1, [true]) > 0", "work must not be negative"),
        ("reservoir_level([x], [1, 2], 0, 0, 5)", "change has length 2"),
        ("reservoir_level([x], [1], 0, 6, 5)", "low is 6"),
        ("disjunctive_setups([x], [1], [3], [|0, 1|1, 0|])", "item 1 of kind is 3, but setup has"),
        ("disjunctive_setups([x], [1], [2], [|0, 1|1, 0|], [|0|], x)", "but price has"),
        ("disjunctive_setups([x], [0], [1], [|0|])", "d (the durations) must be positive"),
        ("disjunctive_setups([x], [1], [1], [|-1|])", "setup must not be negative"),
        ("disjunctive_setups([x], [1], [1, 1], [|0|])", "kind has length 2"),
    ],
)
def test_bad_arguments_are_named(minizinc, call, message):
    result = minizinc(f'include "{call.partition("(")[0]}.mzn"; var 1..3: x;\nconstraint {call};')
    assert result.returncode != 0
    assert message in result.stderr


def test_a_first_level_out_of_bounds_is_named(minizinc):
    result = minizinc(
        'include "reservoir_level.mzn";\nconstraint reservoir_level([1], [9], 0, 2, 9);'
    )
    assert "UNSATISFIABLE" in result.stdout and "initial is 0, outside 2..9" in result.stderr


CALENDAR = """include "working_end.mzn"; include "cumulative.mzn"; int: unit;
array[0..14 * unit - 1] of bool: working =
  array1d(0..14 * unit - 1, [t div unit mod 7 < 5 | t in 0..14 * unit - 1]);
array[1..4] of var 0..14 * unit: s; array[1..4] of var 0..14 * unit: e;
constraint forall(j in 1..4)(e[j] = working_end(s[j], j * unit, working));
constraint cumulative(s, [let { var 0..14 * unit: d; constraint d = e[j] - s[j] } in d | j in 1..4],
                      [1, 1, 1, 1], 1);
solve minimize max(e);
"""


def test_the_flatzinc_does_not_grow_with_the_unit(minizinc, tmp_path):
    def compiled(unit):
        minizinc(CALENDAR, "-D", f"unit={unit}", "-c", "-O-", "-o", tmp_path / "m.fzn")
        return re.sub(r"\d+|%.*", "", (tmp_path / "m.fzn").read_text(encoding="utf-8"))

    assert compiled(10) == compiled(1000)


def test_a_duration_that_is_an_end_less_a_start_has_the_calendar_s_modes(minizinc):
    output = minizinc(CALENDAR, "-D", "unit=24", "-s", "-f", "--output-objective").stdout
    assert "_objective = 288;" in output and "==========" in output
    assert "tasksWithModes=4" in output and "sideConstraints=0" in output
