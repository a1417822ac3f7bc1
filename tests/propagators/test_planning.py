"""Calendars, reservoirs and setups."""

import itertools

import pytest

from pyfz import InputError, Options, solve
from pyfz.core.clock import Clock
from pyfz.core.store import Store
from pyfz.flatzinc.run import Run
from pyfz.propagators.planning.calendar import Calendar, WorkingEnd
from pyfz.testing import Draw, Var, check, fixpoint, flatzinc
from tests.globals import meanings
from tests.propagators.test_side import supported


def dates_of(edges):
    return [t for k in range(0, len(edges), 2) for t in range(edges[k], edges[k + 1])]


def span_case(draw):
    edges = sorted(draw.sample(range(-3, 14), 2 * draw.randint(1, 4)))
    work = draw.randint(0, min(4, len(dates_of(edges))))
    return [draw.variable(-4, 12, size=14), work, edges, draw.variable(0, 10, size=9)]


def span_holds(s, work, edges, span):
    return meanings.working_end(s, work, dates_of(edges)) == s + span


def optional(dates, present):
    return [date if is_on else None for date, is_on in zip(dates, present, strict=True)]


def reservoir_case(draw):
    size = draw.randint(0, 4)
    time, change = draw.variables(size, -1, 3, size=3), draw.variables(size, size=2, fixed=0.6)
    present = [draw.random() < 0.6 or draw.boolean() for _ in time]
    return [time, change, present, draw.randint(-3, 0), draw.choice([-1, *range(4), *range(4)])]


def reservoir_holds(time, change, present, least, most):
    return meanings.reservoir_level(optional(time, present), change, 0, least, most)


def setups_case(draw):
    size, width = draw.randint(0, 4), draw.randint(1, 3)
    s = draw.variables(size, -1, 11, size=7 - size)
    d = [draw.randint(1, 2) if draw.random() < 0.8 else draw.variable(-1, 2, size=3) for _ in s]
    present = [draw.random() < 0.7 or draw.boolean() for _ in s]
    setup = draw.choices([0, 0, 1, 2, 5], k=width * width)
    price = draw.integers(width * width, draw.choice([-1, 0]), 2)
    return [s, d, present, draw.integers(size, 1, width), setup, price, Var(range(-1, 4))]


def setups_hold(s, d, present, kind, setup, price, total):
    width = round(len(setup) ** 0.5)
    setup, price = ([x[k : k + width] for k in range(0, len(x), width)] for x in (setup, price))
    return meanings.disjunctive_setups(optional(s, present), d, kind, setup, price, total)


GLOBALS = {
    "fzn_working_span": (span_case, span_holds),
    "fzn_reservoir_level": (reservoir_case, reservoir_holds),
    "fzn_disjunctive_setups": (setups_case, setups_hold),
}


@pytest.mark.parametrize("name", GLOBALS)
def test_it_has_its_solutions(name):
    check(name, *GLOBALS[name], cases=250)


def test_the_bounds_of_a_start_and_its_span_are_in_solutions():
    for case in map(span_case, map(Draw, range(200))):
        if case[0] is not case[3] and isinstance(case[0], Var) and isinstance(case[3], Var):
            case[0] = Var(range(case[0].values[0], case[0].values[-1] + 1))
            left, true = fixpoint("fzn_working_span", case), supported(case, span_holds)
            ends = [[(x[k][0], x[k][-1]) for k in (0, 3)] for x in (left, true) if x]
            assert len(ends) != 1 and ends[:1] == ends[1:], case


def test_the_bounds_of_a_start_and_its_end_are_in_solutions():
    for draw in map(Draw, range(200)):
        _, work, edges, _ = span_case(draw)
        work, calendar, store = max(1, work), Calendar(edges), Store()
        start, end = store.new_var(-5, 15), store.new_var(*sorted(draw.integers(2, -4, 15)))
        pairs = [(s, meanings.working_end(s, work, dates_of(edges))) for s in range(-5, 16)]
        pairs = [(s, e) for s, e in pairs if e is not None and end.min <= e <= end.max]
        assert start.restrict(calendar.starts(work))
        store.post(WorkingEnd(start, work, calendar, end))
        assert store.propagate() == bool(pairs)
        assert not pairs or [(start.min, end.min), (start.max, end.max)] == [pairs[0], pairs[-1]]


def timetabled(domains, change, least, most):
    """The rule's slow definition: a date goes if it fails with all the others at their best."""
    domains = [list(each) for each in domains]

    def fits(k, date):
        for sign, limit in ((1, most), (-1, -least)):
            best = [x[-1] if sign * a > 0 else x[0] for x, a in zip(domains, change, strict=True)]
            best[k] = date
            if not meanings.reservoir_level(best, [sign * a for a in change], 0, -99, limit):
                return False
        return True

    for k in [*range(len(domains))] * 30:
        domains[k] = [date for date in domains[k] if fits(k, date)]
        if not domains[k]:
            return None
    return domains


def test_a_reservoir_prunes_as_time_tabling_is_defined():
    pruned = 0
    for draw in map(Draw, range(300)):
        domains = [range(low, low + draw.randint(1, 6)) for low in draw.integers(5, 0, 5)]
        change, least, most = draw.integers(5), draw.randint(-3, 0), draw.randint(0, 4)
        case = [[*map(Var, domains)], change, [True] * 5, least, most]
        left, expected = (
            fixpoint("fzn_reservoir_level", case),
            timetabled(domains, change, least, most),
        )
        assert (left and left[0]) == expected, case
        pruned += expected not in (None, [*map(list, domains)])
    assert pruned > 20


def test_a_gap_is_the_shortest_way_round():
    """From the first kind to the third takes 9, or else 1 + 2 + 1 by way of the second."""
    setup = [0, 1, 9, 9, 0, 1, 9, 9, 0]
    case = [
        [0, Var(range(30)), Var(range(30))],
        [1, 2, 1],
        [True] * 3,
        [1, 2, 3],
        setup,
        [0] * 9,
        0,
    ]
    assert [x[0] for x in fixpoint("fzn_disjunctive_setups", case)[0][1:]] == [2, 5]


def test_every_kind_but_one_must_be_changed_to():
    price = [5 * (a != b) for a, b in itertools.product(range(3), repeat=2)]
    starts = [Var(range(30)) for _ in range(5)]
    case = [starts, [2] * 5, [True] * 5, [1, 2, 3, 1, 2], [0] * 9, price, Var(range(99))]
    assert fixpoint("fzn_disjunctive_setups", case)[-1] == list(range(10, 26))


def test_a_precedence_passes_bounds_by_the_calendar():
    """Two days from Friday on end with Monday, though the least span is 2."""
    text = """var 4..14: s; var 2..9: span; var 0..30: next :: output_var;
        constraint fzn_working_span(s, 2, [0, 5, 7, 12, 14, 19], span);
        constraint int_lin_le([1, 1, -1], [s, span, next], 0); solve minimize next;"""
    assert Run(text, Options(), Clock()).bound() == 8


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("working_span", [0, 4, [0, 3], 4], "work is 4, but the calendar has 3 working dates"),
        ("working_span", [0, -1, [0, 3], 4], "work must not be negative"),
        ("working_span", [0, 1, [0, 3, 3, 5], 1], "edges must be rising"),
        ("reservoir_level", [[0], [], [True], 0, 1], "change has length 0"),
        ("reservoir_level", [[0], [2**61], [True], 0, 1], "overflow: the level"),
        ("disjunctive_setups", [[0], [1], [True], [2], [0], [0], 0], "item 1 of kind is 2"),
        ("disjunctive_setups", [[0], [1], [True], [1], [-1], [0], 0], "setup must not be negative"),
        ("disjunctive_setups", [[0], [1], [True], [1], [0, 0], [0], 0], "square matrices"),
        ("disjunctive_setups", [[0], [1], [True], [], [0], [0], 0], "1 starts but 0 kinds"),
    ],
)
def test_bad_arguments_are_named(name, arguments, message):
    with pytest.raises(InputError, match=message):
        solve(flatzinc(f"fzn_{name}", arguments))
