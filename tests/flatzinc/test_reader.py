import random
import re
from pathlib import Path

import pytest

from pyfz import InputError, Options, Status, solve, solve_file
from pyfz.flatzinc import grammar, source
from pyfz.flatzinc.predicates.table import PREDICATES
from pyfz.flatzinc.reader import Reader
from tests.effort import polls_for_a_clock

CORNERS = Path(__file__).with_name("corners.fzn").read_text(encoding="utf-8")
ANSWER = {
    **{"x": 3, "alias": 3, "given": 3, "truth": True, "_under": -7, "wide": 2**62 - 1, "sum": 108},
    **{"grid": [[3, 3], [2, 3]], "flags": [True, False], "none": []},
}
FIELDS = "line name annotations arguments objective kind value base domain is_variable length"
TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|[\w]+|::|\.\.|\s+|.')
ODD = ["0", "-1", "9" * 18, str(2**62), "9" * 50, "1e999", "[]", "{}", "1..0", '"', "\f", "é", "+"]


def plain(value):
    if isinstance(value, list):
        return [plain(each) for each in value]
    if not type(value).__module__.startswith("pyfz"):
        return repr(value)
    fields = [*FIELDS.split(), "ranges", "written", "index"]
    return type(value).__name__, [plain(getattr(value, name, None)) for name in fields]


def items(text, fast):
    try:
        return plain(list(iter(Reader(text, fast).next_item, None)))
    except InputError as fault:
        return str(fault)


def mutated(text, draw):
    tokens = TOKEN.findall(text)
    for _ in range(draw.randint(1, 2)):
        k = draw.randrange(len(tokens))
        other = draw.choice(ODD if draw.random() < 0.4 else tokens)
        tokens[k] = draw.choice(["", other, other, tokens[k] + other])
    return "".join(tokens)


def test_corners():
    result = solve(CORNERS)
    assert (result.status, result.solution, result.objective) == (Status.COMPLETE, ANSWER, 3)


def test_scanner_and_grammar_agree():
    assert len(items(CORNERS, True)) == 21
    assert items(CORNERS, True) == items(CORNERS, False)
    draw, valid = random.Random(0), 0
    for _ in range(1500):
        text = mutated(draw.choice(CORNERS.splitlines()), draw)
        assert items(text, True) == items(text, False), text
        valid += isinstance(items(text, True), list)
    assert 200 < valid < 1300


def test_regular_items_need_no_grammar(monkeypatch):
    monkeypatch.setattr(grammar, "_parser", None)
    text = """predicate p(var int: x); array [1..2] of int: a = [1,-1]; var {1,3}: x :: output_var;
        constraint int_lin_le(a, [x, 2], 0) :: mzn_path("a;b");
        solve :: restart_geometric(1.5, 10) maximize x;"""
    assert solve(text).objective == 1


@pytest.mark.parametrize(
    "text",
    [
        "var 1..0: x;",
        "var {}: x;",
        "var 1..5: x = 6;",
        "var 1..2: x; var 3..4: y = x;",
        "var 1..2: x; array [1..1] of var 3..4: a = [x];",
        "var int: x; array [1..1] of var 3..4: a = [5];",
        "constraint bool_eq(false, true);",
        "var 1..3: x; constraint fzn_all_different_int([x, x]);",
        "var 1..3: x; var 1..3: y; constraint int_eq(x, y); constraint int_ne(x, y);",
    ],
)
def test_unsatisfiable_declarations(text):
    assert solve(text + "solve satisfy;").status is Status.UNSATISFIABLE


@pytest.mark.parametrize(("truth", "count"), [("false", 1), ("true", 0)])
def test_the_test_item_of_minizinc_2_10_is_skipped(truth, count):
    text = f"""test set_in_reif(int: x,set of int: s,bool: b) = if x in ub(s) then b else b endif;
        constraint set_in_reif(4,{{1,3}},{truth}); solve satisfy;"""
    assert len(solve(text).solutions) == count


def test_no_variables():
    assert solve("solve satisfy;", Options(all_solutions=True)).solutions == [{}]


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ("var 1..3 y;", "syntax error at 'y': expected ':'"),
        ("var 1..3: y var 1..3: z;", "a ';' is missing"),
        ("constraint int_eq(x, “1”);", "syntax error at '“'"),
        ('constraint int_eq(x, 1) :: a("b);', "syntax error"),
        ("constraint frobnicate(x);", "unknown constraint frobnicate"),
        ("constraint int_eq(x);", "int_eq takes 2 arguments, not 1"),
        ("constraint bool_eq(x, true);", "argument 1 of bool_eq must be var bool, not the integer"),
        ("constraint int_lin_le([x], [x], 0);", "must be array of int, not an array with"),
        ("constraint int_lin_le([1, 2], [x], 0);", "2 coefficients for 1 variables"),
        ("constraint int_eq(x, y);", "the name y is not declared"),
        ("constraint int_eq(x, x[1]);", "x has no element 1"),
        ("constraint fzn_cumulative([x], [], [1], 1);", "1 starts but 0 durations"),
        ('constraint fzn_disjunctive([x], [1]) :: pyfz_disjunctive_rules("x");', "detectable"),
        ("var bool: x;", "declared twice"),
        ("int: n;", "n needs a value"),
        ("array [1..2] of int: a = [1];", "declared with 2 items but has 1"),
        ("array [0..0] of int: a = [1];", "begin at 1"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "2 indices for 1 items"),
        ("var 0.0..1.0: f;", "f is continuous"),
        ("var set of 1..3: s;", "set variables are not supported"),
        (f"var 0..{2**62}: y;", "possible overflow"),
        (f"int: n = {'9' * 5000};", "too large"),
        (f"var 0..{2**61}: y; constraint int_lin_le([3, 5], [x, y], 9);", "possible overflow"),
        (f"var int: y; constraint int_times(x, {2**61}, y);", "possible overflow"),
        (f"constraint int_eq(x, {'[' * 5000});", "nested more than 100 deep"),
        (f"constraint int_eq(0x1, {'[' * 500}{']' * 500});", "nested more than 100 deep"),
        ("solve minimize [x];", "the objective must be a number"),
        ("solve satisfy; var bool: b;", "nothing may follow the solve item"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_input_names_its_line(item, message):
    with pytest.raises(InputError, match=f"^line 3: .*{re.escape(message)}"):
        solve(f"% title\nvar 1..3: x;\n{item}\nsolve satisfy;\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends without a solve item"),
        ("var bool: a;\nvar bool: b;", "line 2: the file ends without a solve item"),
        ("var bool: a;\nsolve satisfy", "line 2: the file ends in the middle of an item"),
        ("constraint int_eq(\n1,\n2 3);", "line 3: syntax error at '3'"),
    ],
)
def test_lines_of_broken_files(text, message):
    with pytest.raises(InputError, match=message):
        solve(text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding, newline):
    path = tmp_path / "mon modèle.fzn"
    path.write_text(CORNERS, encoding=encoding, newline=newline)
    assert solve_file(path).solution == ANSWER


def test_unreadable_files(tmp_path, monkeypatch):
    path = tmp_path / "model.fzn"
    with pytest.raises(InputError, match=r"model\.fzn: cannot be read"):
        solve_file(path)
    path.write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match="the file is binary"):
        solve_file(path)
    monkeypatch.setattr(source, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        solve_file(path)


def solves(text):
    """Whatever the text, the only exception is an InputError that names a line."""
    try:
        with polls_for_a_clock(100):
            solve(text, Options(solutions=2))
    except InputError as fault:
        assert re.match(r"line \d+: ", str(fault)), text
        return False
    except Exception as fault:
        pytest.fail(f"{fault!r} on\n{text}")
    return True


def test_fuzzed_text(cases=300):
    solved = sum(solves(mutated(CORNERS, random.Random(seed))) for seed in range(cases))
    assert 0.1 * cases < solved < 0.9 * cases


def random_call(name, draw):
    """Well-typed arguments, of extreme sizes and now and then of different lengths."""
    huge = [2**31, 2**40, 2**61, 2**62 - 1, 1 - 2**62]
    length = draw.randint(0, 3)

    def number():
        return draw.choice(huge) if draw.random() < 0.1 else draw.randint(-1, 3)

    def scalar(parameter):
        if parameter.is_variable and draw.random() < 0.7:
            return draw.choice("pq" if parameter.base == "bool" else "xyz")
        choices = {
            "int": [str(number())],
            "bool": ["true", "false"],
            "set": [f"{number()}..{number()}", f"{{{number()}, {number()}}}"],
            "string": ['"max"', '"sum"', '"sum"', '""'],
        }
        return draw.choice(choices[parameter.base])

    def argument(parameter):
        size = length + (draw.random() < 0.1)
        values = ", ".join(scalar(parameter) for _ in range(size if parameter.is_array else 1))
        return f"[{values}]" if parameter.is_array else values

    domains = ["0..3", "-2..2", "int", f"0..{draw.choice(huge)}", f"{huge[-1]}..{huge[-2]}"]
    parameters = draw.choice(list(PREDICATES[name].values())).parameters
    return (
        "".join(f"var {draw.choices(domains, [6, 3, 1, 1, 1])[0]}: {x};" for x in "xyz")
        + f"var bool: p; var bool: q; constraint {name}({', '.join(map(argument, parameters))});"
        + f"solve {draw.choice(['satisfy', 'minimize x', 'maximize y'])};"
    )


def test_fuzzed_posting(cases=6):
    texts = [
        random_call(name, random.Random(f"{name} {seed}"))
        for name in sorted(PREDICATES)
        for seed in range(cases)
    ]
    assert sum(map(solves, texts)) > len(texts) / 2


@pytest.mark.parametrize("number", ["0", "-1", "1.5", "1e999", str(2**62 - 1), "9" * 30])
def test_odd_numbers_in_search_annotations(number):
    annotations = [f"restart_{kind}({number})" for kind in ("constant", "linear", "luby")]
    annotations += [f"restart_geometric({number}, 1)", f"restart_geometric(2.0, {number})"]
    annotations += [f"warm_start([x], [{number}])", f"relax_and_reconstruct([x], {number})"]
    model = "var 1..3: x; var 1..3: y; var 1..3: z; constraint int_lin_eq([2,2,-3], [x,y,z], 2);"
    for annotation in annotations:
        assert solve(f"{model} solve :: {annotation} maximize x;").objective == 3
