import pytest

from pyfz.flatzinc.run import Status
from pyfz.search.branching.labelling import VALUE_CHOICES
from pyfz.search.branching.selection import SELECTIONS
from pyfz.search.tree.restarts import luby
from tests.search.models import arithmetic, model, solve

MODELS = [arithmetic(seed) for seed in range(12)]
RESTARTS = ["none", "constant(1)", "linear(1)", "luby(2)", "geometric(1.5, 1)"]


def first_solution(domains, annotation):
    return solve(model(domains, [], f":: {annotation} satisfy"))[1][0]


def assert_right(annotation, **options):
    for domains, constraints, solutions in MODELS:
        text = model(domains, constraints, f"{annotation} satisfy")
        status, found, _ = solve(text, all_solutions=True, **options)
        assert sorted(found) == sorted(solutions)
        assert status == (Status.COMPLETE if solutions else Status.UNSATISFIABLE)
        assert bool(solve(text, **options)[1]) == bool(solutions)
        status, found, _ = solve(
            model(domains, constraints, f"{annotation} maximize x0"), **options
        )
        assert set(found) <= solutions
        assert [x[0] for x in found[-1:]] == sorted(x[0] for x in solutions)[-1:]
        assert status == (Status.COMPLETE if solutions else Status.UNSATISFIABLE)


@pytest.mark.parametrize("selection", SELECTIONS)
def test_each_selection_is_complete(selection):
    assert_right(f":: int_search(x, {selection}, indomain_min, complete)")


@pytest.mark.parametrize("choice", VALUE_CHOICES)
def test_each_value_choice_is_complete_under_restarts(choice):
    assert_right(f":: int_search(x, first_fail, {choice}, complete) :: restart_luby(1)")


@pytest.mark.parametrize("restart", RESTARTS)
def test_each_restart_is_complete(restart):
    assert_right(f":: int_search(x, dom_w_deg, indomain_random, complete) :: restart_{restart}")


@pytest.mark.parametrize(
    "annotation",
    [
        "",
        ":: relax_and_reconstruct(x, 80) :: restart_luby(1)",
        ":: warm_start(x, [9, 0, 1, 2, 3])",
        ":: pyfz_set_times(x)",
    ],
)
def test_other_searches_are_complete(annotation):
    assert_right(annotation)


def test_free_search_is_complete():
    assert_right(":: int_search(x, input_order, indomain_max, complete)", free_search=True)


@pytest.mark.parametrize(
    ("choice", "value"),
    [
        ("indomain_min", 0),
        ("indomain_max", 12),
        ("indomain_middle", 5),
        ("indomain_median", 2),
        ("indomain_split", 0),
        ("indomain_reverse_split", 12),
        ("indomain_interval", 0),
        ("outdomain_min", 12),
        ("outdomain_max", 0),
    ],
)
def test_the_first_value(choice, value):
    search = f"int_search(x, input_order, {choice}, complete)"
    assert first_solution([[0, 1, 2, 5, 8, 12]], search) == (value,)


@pytest.mark.parametrize(
    ("selection", "first"),
    [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("smallest", 3),
        ("largest", 4),
        ("max_regret", 5),
    ],
)
def test_the_first_variable_changes_last(selection, first):
    domains = [[1, 2, 3], [1, 2], [1, 2, 3, 4], [0, 1, 2], [1, 2, 9], [1, 6, 7]]
    text = model(domains, [], f":: int_search(x, {selection}, indomain_min, complete) satisfy")
    found = solve(text, solutions=162)[1]
    assert [k for k in range(6) if len({x[k] for x in found}) == 1] == [first]


def test_hints_come_first():
    hint = "warm_start_array([warm_start([x1], [2]), warm_start([x0], [3])])"
    assert first_solution([range(5)] * 2, f"seq_search([{hint}])") == (3, 2)


def test_an_unknown_annotation_warns(capsys):
    assert first_solution([[1, 2]], "clever_search(x)") == (1,)
    assert "clever_search" in capsys.readouterr().err


def test_luby():
    assert [luby(k) for k in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
