"""The wrapper and the decompositions, held to enumeration on every solver at hand."""

import re
from itertools import accumulate, product

import pytest

from pyfz.testing import Draw, Var, substitute, variables_of
from pyfz.tools.installation import PORTABLE_GLOBALS
from tests.globals import meanings
from tests.globals.batches import (
    IMPLIED,
    NEGATED,
    PLAIN,
    REIFIED,
    Case,
    Optional,
    assignments,
    check_batch,
    model,
    solvable,
)

DECOMPOSITIONS = ["auto", "time", "task", "linear"]
MEASURES = ["max", "sum", "squares"]
MODES = list(product(MEASURES, ["max", "sum"]))
CONTEXTS = [REIFIED, NEGATED, IMPLIED]


def tasks(draw, count, optional=True):
    s = draw.variables(count, -1, 3, size=3)
    if optional and count and draw.random() < 0.4:
        s[0] = Optional(draw.sample(range(-2, 5), 2))
    return [s, *(draw.variables(count, 0, 3, size=2, fixed=0.75) for _ in "dr")]


def long_form(draw, mode, decomposition, context=PLAIN):
    periods = draw.randint(1, 3 if context == PLAIN else 2)
    widths = draw.integers(periods, 5 // periods, 7 // periods)
    boundary = list(accumulate(widths, initial=draw.randint(-1, 0)))
    capacity = draw.randint(2, 5)
    limit = [draw.choice([0, 1, 1, 2, capacity]) for _ in widths]
    if context == PLAIN:
        work = tasks(draw, draw.choice([0, 1, 2, 3, 3, 3, 4]))
        cost = [Var(draw.choice([range(-1, 12), range(12), range(3), [1, 2, 4]])) for _ in widths]
        total = Var(range(draw.choice([4, 30])))
        candidates = with_costs(work, boundary, limit, cost, total, *mode)
    else:
        work, cost, total = tasks(draw, 2), draw.variables(periods, 0, 2, size=2), Var(range(3))
        candidates = None
    arguments = [*work, capacity, boundary, limit, cost, total, *mode]
    meaning = meanings.soft_cumulative
    return Case("soft_cumulative", arguments, meaning, context, [decomposition], candidates)


def with_costs(work, boundary, limit, cost, total, measure, aggregate):
    """Each schedule with its own costs and total, if their domains hold them."""
    variables = variables_of(work)
    for values in assignments(variables):
        schedule = substitute(work, dict(zip(variables, values, strict=True)))
        found = meanings.costs(*schedule, boundary, limit, measure)
        found.append(meanings.COMBINE[aggregate](found))
        if all(value in x.values for value, x in zip(found, [*cost, total], strict=True)):
            yield (*values, *found)


def priced_form(draw, measure, decomposition, context=PLAIN):
    work = tasks(draw, 3 if context == PLAIN else 2)
    periods = [[-1, 2, 5], draw.integers(2, 0, 2), draw.integers(2, 0, 3)]
    arguments = [*work, *periods, Var(range(40 if context == PLAIN else 4)), measure]
    return Case("soft_cumulative", arguments, meanings.soft_priced, context, [decomposition])


def short_form(draw, decomposition, context=PLAIN):
    count = draw.randint(0, 3) if context == PLAIN else 2
    arguments = [*tasks(draw, count), draw.randint(0, 2), draw.variable(-1, 4, size=5)]
    return Case("soft_cumulative", arguments, meanings.soft_area, context, [decomposition])


def hard(draw, decomposition, context=PLAIN):
    count = draw.randint(0, 3) if context == PLAIN else 2
    arguments = [*tasks(draw, count, optional=False), draw.variable(-1, 4, size=2)]
    return Case("cumulative_decomposed", arguments, meanings.cumulative, context, [decomposition])


def plain_cases(draws, decomposition):
    return [
        *(long_form(next(draws), mode, decomposition) for mode in MODES),
        *(priced_form(next(draws), measure, decomposition) for measure in MEASURES),
        *(make(next(draws), decomposition) for make in [short_form, hard] * 2),
    ]


def reified_cases(draws, decomposition):
    return [
        *(long_form(next(draws), mode, decomposition, REIFIED) for mode in MODES[::5]),
        priced_form(next(draws), "squares", decomposition, REIFIED),
        *(long_form(next(draws), MODES[1], decomposition, each) for each in [NEGATED, IMPLIED]),
        *(
            make(next(draws), decomposition, each)
            for make in [short_form, hard]
            for each in CONTEXTS
        ),
    ]


def draws_for(*labels):
    return map(Draw, (f"{labels}{k}" for k in range(1000)))


@pytest.mark.parametrize("decomposition", DECOMPOSITIONS)
@pytest.mark.parametrize("cases", [plain_cases, reified_cases])
def test_each_solution_comes_once(minizinc, solver, decomposition, cases):
    check_batch(minizinc, solver, cases(draws_for(solver, decomposition), decomposition))


@pytest.mark.parametrize("decomposition", DECOMPOSITIONS[1:])
def test_every_added_variable_is_a_function_of_the_schedule(minizinc, fzn, tmp_path, decomposition):
    """Solvers skip over variables that are not printed, so here they all are."""
    draws = draws_for("added", decomposition)
    cases = [long_form(next(draws), mode, decomposition) for mode in MODES]
    cases = solvable([*cases, hard(next(draws), decomposition, REIFIED)])
    flat = compiled(minizinc, tmp_path, model(cases), "--no-half-reifications")
    printed = re.sub(r"(?m)^(var [^:]+: *\w+)(?!.*output_var)\b", r"\1 :: output_var", flat)
    assert printed != flat
    assert fzn(printed, "-a").stdout.count("-" * 10) == sum(len(case.solutions) for case in cases)


def compiled(minizinc, folder, text, *flags, solver="pyfz"):
    flat = folder / "model.fzn"
    result = minizinc(text, "-c", "--fzn", flat, "--no-output-ozn", *flags, solver=solver)
    assert result.returncode == 0, result.stderr
    return flat.read_text()


def call(**changes):
    arguments = {
        "s": "s",
        "d": "[2, 2]",
        "r": "[1, 2]",
        "capacity": "3",
        "boundary": "[0, 2, 4]",
        "limit": "[1, 2]",
        "cost": "cost",
        "total": "total",
        "measure": '"max"',
        "aggregate": '"sum"',
    }
    return f"soft_cumulative({', '.join((arguments | changes).values())})"


PRICED = 'soft_cumulative(s, [1, 1], [1, 1], [0, 2, 5], [1, 1], {}, total, "sum")'


def small_model(constraint):
    return f"""
        include "soft_cumulative.mzn";
        array[1..2] of var 0..4: s; array[1..2] of var 0..4: cost; var 0..8: total; var int: wide;
        constraint {constraint};
    """


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (call(boundary="[0, 4, 4]"), "boundary must increase, but 4 follows 4"),
        (call(boundary="[0]"), "boundary needs at least two dates"),
        (call(d="[2]"), "d (the durations) has length 1, but s has length 2"),
        (call(r="[1, 2, 3]"), "r (the uses) has length 3"),
        (call(limit="[1]"), "limit has length 1, but boundary makes 2 periods"),
        (call(cost="[total]"), "cost has length 1"),
        (call(limit="[1, 4]"), "limit must lie within 0 and the capacity 3, but its item 2 is 4"),
        (call(capacity="-1"), "capacity must not be negative"),
        (call(d="[2, -1]"), "d (the durations) must not be negative, but its item 2 can be -1"),
        (call(r="[wide, 1]"), "r (the uses) must not be negative, but its item 1"),
        (call(measure='"peak"'), 'measure must be one of max, sum, squares, not "peak"'),
        (call(aggregate='"min"'), 'aggregate must be one of max, sum, not "min"'),
        (call(decomposition='"tasks"'), "decomposition must be one of auto, time, task, linear"),
        ("total = 0 \\/ " + call(limit="[1, -1]"), "limit must lie within 0 and the capacity"),
        (PRICED.format("[1, -3]"), "price must not be negative, but its item 2 is -3"),
        (PRICED.format("[1]"), "price has length 1, but boundary makes 2 periods"),
        (PRICED.format(f"[1, {2**61}]"), "possible overflow: price times the costs"),
        (PRICED.format("[1.5, -2.5]"), "price must not be negative, but its item 2 is -2.5"),
        ("soft_cumulative(s, [1, 1], [1, 1], -1, total)", "limit must not be negative"),
        ('soft_cumulative([wide], [1], [1], 0, total, "time")', "needs bounds on s"),
    ],
)
def test_bad_arguments_are_named(minizinc, constraint, message):
    result = minizinc(small_model(constraint))
    assert result.returncode != 0
    assert message in result.stderr


@pytest.mark.parametrize("optional", ["", "opt"])
@pytest.mark.parametrize(("total", "verdict"), [(5, "----------"), (4, "=====UNSATISFIABLE=====")])
def test_a_whole_plan_can_be_given_as_data(minizinc, solver, optional, total, verdict):
    text = f"""include "soft_cumulative.mzn";
        array[1..2] of var {optional} 0..2: s; var 0..99: total; s = [0, 1]; total = {total};
        constraint soft_cumulative(s, [2, 2], [2, 2], [0, 4], [3], [5], total, "sum");"""
    result = minizinc(text, solver=solver)
    assert result.stdout.splitlines()[-1:] == [verdict], result.stderr


def test_pyfz_decomposes_only_when_asked(minizinc, tmp_path):
    def is_native(constraint, *flags):
        flat = compiled(minizinc, tmp_path, small_model(constraint), *flags)
        return bool(re.search(r"constraint \w+_soft_cumulative", flat))

    assert is_native(call())
    assert is_native(call(), "-I", PORTABLE_GLOBALS)
    assert is_native("total = 0 \\/ " + call())
    assert not is_native(call(decomposition='"task"'))
    assert not is_native(call(), "-D", 'soft_cumulative_decomposition = "task"')


def test_index_sets_may_be_enums_or_any_range(minizinc, solver):
    text = """
        include "soft_cumulative.mzn";
        enum Job = {A, B, C}; enum Week = {Early, Late};
        array[Job] of var opt 0..3: s;
        array[Job] of int: d = [2, 3, 1];
        array[Week] of var 0..9: cost;
        var 0..9: total;
        constraint s[A] = 1 /\\ s[B] = 1 /\\ absent(s[C]);
        constraint soft_cumulative(s, d, array1d(5..7, [1, 2, 3]), 3, array1d(0..2, [0, 2, 4]),
                                   array1d(Week, [2, 0]), cost, total, "sum", "max");
        output ["\\(cost[Early]) \\(cost[Late]) \\(total)"];
    """
    assert minizinc(text, solver=solver).stdout.startswith("1 5 5\n")


def test_the_horizon_bounds_variables_that_have_no_bounds(minizinc):
    calls = [
        f"""
        let {{ var int: s; array[1..2] of var int: cost }} in
        soft_cumulative([s, late], [long, long], [2, 2], 4, [0, 1, 3], [0, 1], cost, total,
                        "sum", "sum", "{name}")
        """
        for name in DECOMPOSITIONS
    ]
    text = f"""
        include "soft_cumulative.mzn";
        var opt int: late; var 2..infinity: long; var int: total;
        constraint absent(late) /\\ forall([{", ".join(calls)}]);
        solve minimize total;
        output ["\\(total)"];
    """
    result = minizinc(text)
    assert "2\n----------\n==========" in result.stdout, result.stderr


def test_a_long_horizon_is_not_decomposed_by_time(minizinc, solver):
    text = """
        include "soft_cumulative.mzn";
        array[1..2] of var {0, 40000000}: s;
        var 0..100000000: area;
        constraint soft_cumulative(s, [50000000, 50000000], [1, 1], 1, area);
        solve minimize area;
        output ["\\(area)"];
    """
    assert "10000000\n----------\n==========" in minizinc(text, solver=solver).stdout
