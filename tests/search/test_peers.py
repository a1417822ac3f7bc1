"""The annotations of models that were written for Gecode or Chuffed, and optional warm starts."""

import pytest

THREE = "var 2..6: a; var 0..7: b; var 3..4: c; var 0..9: first;\n"


def order_under(minizinc, search, include="chuffed", rest=""):
    """The variable that is searched first takes 0, the next 1, and the last 2."""
    text = f"""include "{include}.mzn"; include "all_different.mzn"; {THREE}
        array[1..3] of var 0..2: turn; constraint all_different(turn); {rest}
        function ann: take(int: k) = int_search([turn[k]], input_order, indomain_min);
        solve :: {search} satisfy; output ["\\(turn)\\n"];"""
    result = minizinc(text)
    return result.stdout.partition("\n")[0], result.stderr


@pytest.mark.parametrize(
    ("delegates", "selection", "turns"),
    [
        ("[a, b, c]", "input_order", [0, 1, 2]),
        ("[a, b, c]", "smallest", [1, 0, 2]),
        ("[a, b, c]", "largest", [1, 0, 2]),
        ("[a, b, c]", "first_fail", [1, 2, 0]),
        ("[a, b, c]", "smallest_largest", [1, 2, 0]),
        ("[b, a, c]", "largest_smallest", [2, 1, 0]),
        ("[9, a, 1]", "smallest", [2, 1, 0]),
    ],
)
def test_priority_search_selects_by_its_delegates(minizinc, delegates, selection, turns):
    search = f"priority_search({delegates}, [take(k) | k in 1..3], {selection}, complete)"
    assert order_under(minizinc, search) == (str(turns), "")


def test_priority_searches_nest(minizinc):
    inner = "priority_search([a, b], [take(1), seq_search([take(2)])], smallest, complete)"
    search = f"priority_search([c, first], [{inner}, take(3)], smallest, complete)"
    assert order_under(minizinc, search) == ("[2, 1, 0]", "")


@pytest.mark.parametrize("selection", ["smallest", "random_order"])
def test_priority_search_lists_every_solution_once(minizinc, selection):
    text = f"""include "chuffed.mzn"; include "disjunctive.mzn"; array[1..3] of var 0..3: s;
        constraint disjunctive(s, [1, 2, 1]);
        solve :: priority_search(s, [int_search([x], input_order, indomain_split) | x in s],
                                 {selection}, complete) satisfy;"""
    lines = [x for x in minizinc(text, "-a", "--non-unique").stdout.splitlines() if x[0] == "s"]
    assert len(lines) == len(set(lines)) == 12


@pytest.mark.parametrize(
    ("search", "turns"),
    [
        ("int_assign(turn, indomain_max)", [2, 1, 0]),
        ("int_default_search(input_order, indomain_max) :: take(2)", [2, 0, 1]),
        ("relax_and_reconstruct(turn, 50, [1, 2, 0])", [1, 2, 0]),
        ("int_search(turn, afc_size_max, indomain_max)", [2, 1, 0]),
    ],
)
def test_gecode_s_annotations_are_followed(minizinc, search, turns):
    assert order_under(minizinc, search, "gecode") == (str(turns), "")


@pytest.mark.parametrize(
    ("include", "search", "name"),
    [
        ("gecode", "int_search(turn, action_size_max, indomain_min)", "action_size_max"),
        ("chuffed", "assume([a > 3])", "assume"),
    ],
)
def test_the_others_are_warned_of(minizinc, include, search, name):
    turns, warning = order_under(minizinc, search, include)
    assert turns.startswith("[") and "ignoring" in warning and name in warning


@pytest.mark.parametrize("flags", [[], ["-f"]])
@pytest.mark.parametrize("low", [0, 1])
@pytest.mark.parametrize("values", ["[7, <>, 3]", "[7, 1, 4]"])
def test_a_warm_start_may_leave_tasks_out(minizinc, flags, low, values):
    text = f"""include "globals.mzn"; array[1..3] of var opt {low}..9: s;
        constraint disjunctive(s, [2, 3, 3]); solve :: warm_start(s, {values}) satisfy;"""
    result = minizinc(text, *flags)
    assert (result.stdout, result.stderr) == (f"s = {values};\n----------\n", "")


def test_a_warm_start_on_plain_variables_still_skips_absent_values(minizinc):
    text = "array[1..2] of var 0..9: s; solve :: warm_start(s, [<>, 4]) satisfy;\n"
    assert minizinc(text).stdout.startswith("s = [0, 4];")
