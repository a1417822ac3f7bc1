from itertools import product

import pytest

from pyfz.core.errors import InputError
from pyfz.core.integers import LIMIT
from pyfz.testing import Draw, Var, check, fixpoint, substitute, variables_of
from tests.globals import meanings


def smooth_case(draw):
    items = draw.variables(draw.randint(0, 5), -2, 4, size=3)
    return [draw.variable(-1, 3, size=2), draw.randint(0, 2), items]


def focus_case(draw):
    items = draw.variables(draw.randint(0, 7), -1, 2, size=2, fixed=0.3)
    return [items, draw.variable(-1, 3, size=2), draw.randint(1, 4), draw.randint(-1, 1)]


def test_smooth_has_its_solutions():
    check("fzn_smooth", smooth_case, meanings.smooth, cases=150)


def test_focus_has_its_solutions():
    check("fzn_focus", focus_case, meanings.focus, cases=150)


def supported(arguments, meaning):
    """The arguments with each variable as the values that it takes in some solution."""
    variables = variables_of(arguments)
    solutions = [
        values
        for values in product(*(variable.values for variable in variables))
        if meaning(*substitute(arguments, dict(zip(variables, values, strict=True))))
    ]
    if not solutions:
        return None
    columns = [sorted(set(column)) for column in zip(*solutions, strict=True)]
    return substitute(arguments, dict(zip(variables, columns, strict=True)))


def interval(draw, highest, widest):
    low = draw.randint(0, highest)
    return Var(range(low, low + draw.randint(1, widest)))


def test_smooth_leaves_only_supported_values():
    for draw in map(Draw, range(200)):
        items = [interval(draw, 5, 5) for _ in range(draw.randint(2, 4))]
        arguments = [Var(range(draw.randint(1, 3))), draw.randint(0, 2), items]
        assert fixpoint("fzn_smooth", arguments) == supported(arguments, meanings.smooth)


def test_smooth_makes_holes():
    assert fixpoint("fzn_smooth", [1, 1, [0, Var(range(10)), 9]])[2][1] == [0, 1, 8, 9]


def test_focus_leaves_only_supported_values():
    for draw in map(Draw, range(200)):
        items = [Var(draw.choice([[0], [1], [0, 1], [0, 2]])) for _ in range(draw.randint(1, 9))]
        arguments = [items, Var(range(draw.randint(1, 4))), draw.randint(1, 4), 0]
        assert fixpoint("fzn_focus", arguments) == supported(arguments, meanings.focus)


def test_the_largest_arguments_do_not_wrap():
    assert fixpoint("fzn_smooth", [Var(range(3)), LIMIT, [-LIMIT, LIMIT, 0]])[0] == [1, 2]
    assert fixpoint("fzn_focus", [[LIMIT, -LIMIT, 0], Var(range(3)), LIMIT, -LIMIT])[1] == [2]


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="tolerance must not be negative"):
        fixpoint("fzn_smooth", [1, -1, [0, 1]])
    with pytest.raises(InputError, match="longest must be at least 1"):
        fixpoint("fzn_focus", [[0, 1], 1, 0, 0])
