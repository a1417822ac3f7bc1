"""The general globals: their solutions against enumeration, and their strength where known."""

import itertools
from collections import Counter

import pytest

from pyfz import InputError, Options, solve
from pyfz.testing import Draw, Var, check, fixpoint, flatzinc, substitute, variables_of


def tour(draw):
    n, first = draw.randint(1, 5), draw.randint(-1, 1)
    nodes = draw.variables(n, first - draw.randint(0, 1), first + n - 1, size=n, fixed=0.1)
    return [nodes, first, draw.random() < 0.5]


def is_tour(nodes, first, whole):
    following = [x - first for x in nodes]
    on = [k for k, x in enumerate(following) if x != k]
    if sorted(following) != list(range(len(nodes))) or (whole and len(on) < len(nodes)):
        return False
    reached = set(itertools.accumulate(on, lambda node, _: following[node]))
    return reached == set(on)


def inverses(draw):
    n, f, g = draw.randint(0, 3), draw.randint(-1, 1), draw.randint(0, 2)
    m = n + (draw.random() < 0.1)
    return [draw.variables(n, g, g + n, size=3), f, draw.variables(m, f - 1, f + n, size=4), g]


def are_inverse(f, f_first, g, g_first):
    return set(enumerate(f, f_first)) == {(x, k) for k, x in enumerate(g, g_first)}


def automaton(draw):
    states, width, first = draw.randint(1, 4), draw.randint(1, 3), draw.randint(-1, 1)
    symbols = draw.variables(draw.randint(0, 5), first - 1, first + width, size=4, fixed=0.1)
    moves, ends = draw.integers(states * width, 0, states), set(draw.integers(3, 0, states + 1))
    return [symbols, first, width, moves, draw.randint(1, states), ends]


def accepts(symbols, first, width, moves, state, ends):
    for symbol in symbols:
        state = (
            state and 0 <= symbol - first < width and moves[(state - 1) * width + symbol - first]
        )
    return bool(state) and state in ends


def items(draw, most=4):
    return draw.variables(draw.randint(0, most), -1, 3, size=4)


def counted(draw):
    cover = draw.integers(draw.randint(0, 3), -1, 3)
    return [items(draw), cover, draw.variables(len(cover), -1, 3, size=3)]


def bounded(draw):
    xs, cover, _ = counted(draw)
    return [xs, cover, draw.integers(len(cover), -1, 1), draw.integers(len(cover), 0, 3)]


def boxes(draw):
    n = draw.randint(0, 3)
    places = [draw.variables(n, -1, 2, size=3, fixed=0.3) for _ in "xy"]
    sizes = [draw.variables(n, -1, 3, size=2, fixed=0.8) for _ in "xy"]
    return [*places, *sizes, draw.random() < 0.5]


def are_apart(xs, ys, dxs, dys, strict):
    solid = [box for box in zip(xs, ys, dxs, dys, strict=True) if strict or 0 not in box[2:]]
    return all(
        any(a[k] + a[k + 2] <= b[k] or b[k] + b[k + 2] <= a[k] for k in (0, 1))
        for a, b in itertools.combinations(solid, 2)
    )


def precedes(chain, xs):
    return all(
        after not in xs or before in xs[: xs.index(after)]
        for before, after in itertools.pairwise(chain)
    )


def lookup(draw):
    cells = draw.variables(draw.randint(0, 7), size=2, fixed=0.75)
    place = [draw.integers(2, -2, 3), draw.randint(-2, 3), draw.randint(-1, 2), draw.randint(3, 9)]
    return [draw.variables(2, 0, 3, size=3), *place, cells, draw.variable()]


def is_at(indices, strides, offset, first, last, cells, result):
    place = offset + sum(map(int.__mul__, indices, strides))
    return max(first, 1) <= place <= min(last, len(cells)) and cells[place - 1] == result


def words(kind):
    def draw_two(draw):
        lengths = [draw.randint(0, 3)] * 2 if draw.random() < 0.7 else draw.integers(2, 0, 3)
        return [draw.booleans(n) if kind == "bool" else draw.variables(n, 0, 2) for n in lengths]

    return draw_two


GLOBALS = {
    "pyfz_circuit": (tour, is_tour),
    "pyfz_inverse": (inverses, are_inverse),
    "pyfz_regular": (automaton, accepts),
    "fzn_global_cardinality": (
        counted,
        lambda xs, cover, counts: counts == list(map(xs.count, cover)) and sum(counts) <= len(xs),
    ),
    "fzn_global_cardinality_low_up": (
        bounded,
        lambda xs, *rows: all(a <= xs.count(v) <= b for v, a, b in zip(*rows, strict=True)),
    ),
    "fzn_count_eq": (
        lambda draw: [items(draw), draw.variable(-1, 3, fixed=0.4), draw.variable(-1, 3)],
        lambda xs, value, count: xs.count(value) == count,
    ),
    "fzn_nvalue": (
        lambda draw: [draw.variable(0, 4, size=2), draw.variables(draw.randint(0, 5), size=3)],
        lambda number, xs: len(set(xs)) == number,
    ),
    "fzn_lex_less_int": (words("int"), list.__lt__),
    "fzn_lex_lesseq_int": (words("int"), list.__le__),
    "fzn_lex_less_bool": (words("bool"), list.__lt__),
    "fzn_lex_lesseq_bool": (words("bool"), list.__le__),
    "pyfz_value_precede_chain": (
        lambda draw: [draw.integers(draw.randint(0, 4), 0, 3), items(draw, 5)],
        precedes,
    ),
    "pyfz_diffn": (boxes, are_apart),
    "pyfz_element_2d": (lookup, is_at),
}


@pytest.mark.parametrize("name", GLOBALS)
def test_solutions(name):
    check(name, *GLOBALS[name], cases=80)


def test_a_lookup_that_is_no_table_has_the_same_solutions():
    def far_apart(draw):
        indices, *rest = lookup(draw)
        return [[Var([*range(draw.randint(1, 3)), 200]) for _ in indices], *rest]

    check("pyfz_element_2d", far_apart, is_at, cases=40)


def supported(arguments, meaning):
    """For each variable, the values that it has in some solution."""
    variables = variables_of(arguments)
    solutions = [
        values
        for values in itertools.product(*(x.values for x in variables))
        if meaning(*substitute(arguments, dict(zip(variables, values, strict=True))))
    ]
    return [sorted(set(column)) for column in zip(*solutions, strict=True)] if solutions else None


def is_shared(arguments):
    flat = [x for each in arguments for x in (each if isinstance(each, list) else [each])]
    return max(Counter(x for x in flat if isinstance(x, Var)).values(), default=2) > 1


@pytest.mark.parametrize("name", ["pyfz_regular", "fzn_lex_less_int", "fzn_lex_lesseq_bool"])
def test_only_supported_values_are_left(name):
    draw_case, meaning = GLOBALS[name]
    for arguments in filter(lambda x: not is_shared(x), (draw_case(Draw(k)) for k in range(150))):
        expected = supported(arguments, meaning)
        domains = expected and dict(zip(variables_of(arguments), expected, strict=True))
        assert fixpoint(name, arguments) == (domains and substitute(arguments, domains))


@pytest.mark.parametrize("scale", [1, 10**9])
def test_all_different_with_the_domain_annotation(scale):
    from pyfz.core.clock import Clock
    from pyfz.flatzinc.run import Run

    for draw in map(Draw, range(80)):
        xs = [Var(scale * v for v in draw.integers(3, 0, 5)) for _ in range(draw.randint(3, 6))]
        text = flatzinc("fzn_all_different_int", [xs]).replace(");", ") :: domain;")
        expected = supported([xs], lambda xs: len(set(xs)) == len(xs))
        run = Run(text, Options(), Clock())
        left = [
            [v for v in x.values if y.contains(v)]
            for x, [y] in zip(xs, run.problem.outputs, strict=True)
        ]
        assert (left if run.consistent else None) == expected, text
        listed = solve(text, Options(all_solutions=True)).solutions
        assert len(listed) == sum(
            len(set(x)) == len(x) for x in itertools.product(*(x.values for x in xs))
        )


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        (
            "pyfz_circuit",
            [[2, 3, Var([1, 4, 5]), Var(range(1, 6)), Var(range(1, 6))], 1, True],
            [2, 3, [4, 5], [1, 5], [1, 4]],
        ),
        (
            "pyfz_circuit",
            [[Var([2, 3]), Var([1, 3]), Var([1, 2]), Var([4, 5, 1]), Var([4, 5])], 1, False],
            [[2, 3], [1, 3], [1, 2], [4], [5]],
        ),
        ("pyfz_value_precede_chain", [[1, 2, 3], [Var(range(5)), Var(range(5)), 3]], [1, 2, 3]),
        ("fzn_nvalue", [Var(range(3)), [1, Var([2, 3]), Var([3, 4]), Var([6, 7])]], None),
        ("fzn_global_cardinality", [[1, Var([1, 2]), Var([1, 3])], [1], [1]], [1, [2], [3]]),
        ("pyfz_diffn", [[0, Var(range(5))], [0, 1], [3, 1], [2, 1], True], [0, [3, 4]]),
    ],
)
def test_the_docstrings_examples(name, arguments, expected):
    result = fixpoint(name, arguments)
    assert (result and result[0]) == expected


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("pyfz_regular", [[1], 1, 2, [1, 1, 1], 1, {1}], "3 moves cannot be rows of 2 symbols"),
        ("pyfz_regular", [[1], 1, 1, [2], 1, {1}], "each move in 0..1"),
        (
            "pyfz_diffn",
            [[0], [0], [1], [], True],
            "one length, but x has 1, y has 1, dx has 1, dy has 0",
        ),
        ("fzn_global_cardinality", [[1], [1, 2], [1]], "cover has 2, counts has 1"),
        ("pyfz_circuit", [[1, 2], 2**62 - 1, True], "possible overflow"),
    ],
)
def test_bad_arguments_are_named(name, arguments, message):
    with pytest.raises(InputError, match=message):
        fixpoint(name, arguments)


def test_many_comparisons_with_one_variable():
    """They share one propagator, in whichever directions they are wanted."""
    for draw in map(Draw, range(40)):
        rows = [
            (draw.choice(["eq", "ne"]), draw.choice(["reif", "imp"]), draw.randint(-1, 4))
            for _ in range(5)
        ]
        guards = [draw.randrange(4) for _ in rows]
        lines = [
            "var {0, 1, 2, 4}: x :: output_var;",
            *(f"var bool: b{k} :: output_var;" for k in range(4)),
        ]
        lines += [
            f"constraint int_{a}_{b}(x, {v}, b{g});"
            for (a, b, v), g in zip(rows, guards, strict=True)
        ]
        search = f"bool_search([b{draw.randrange(4)}], input_order, indomain_max, complete)"
        found = solve(
            "\n".join([*lines, f"solve :: {search} satisfy;"]), Options(all_solutions=True)
        )
        assert sorted(tuple(each.values()) for each in found.solutions) == [
            (x, *bs)
            for x, *bs in itertools.product([0, 1, 2, 4], *[[False, True]] * 4)
            if all(
                bs[g] == ((x == v) == (a == "eq")) or (b == "imp" and not bs[g])
                for (a, b, v), g in zip(rows, guards, strict=True)
            )
        ]


@pytest.mark.parametrize("width", [20, 1000])
def test_a_narrow_and_a_wide_domain_are_sets(width):
    from pyfz.core.store import Store

    for draw in map(Draw, range(30)):
        store = Store()
        x, stack = store.new_var(-3, width), [set(range(-3, 18))]
        x.set_max(17)
        for _ in range(25):
            low = draw.randint(-4, 18)
            high = low + draw.choice([0, 0, 1, 4])
            if len(stack) > 1 and draw.random() < 0.3:
                store.pop()
                stack.pop()
            elif left := stack[-1] - set(range(low, high + 1)):
                store.push()
                stack.append(left)
                assert x.remove(low) if low == high else x.remove_range(low, high)
            values = sorted(stack[-1])
            assert [v for v in range(-5, 20) if x.contains(v)] == values
            assert [x.nth_value(k) for k in range(x.size())] == values
            assert [v for a, b in x.ranges() for v in range(a, b + 1)] == values
            assert x.next_value(min(low, x.max)) == min(v for v in values if v >= min(low, x.max))
            assert x.previous_value(max(low, x.min)) == max(
                v for v in values if v <= max(low, x.min)
            )
