"""The packing constraints against enumeration, and each rule against its slow definition."""

import random
from itertools import combinations, product

import pytest

from pyfz.core.errors import InputError
from pyfz.propagators.packing import loads as loads_module
from pyfz.testing import Var, check, fixpoint

RULES = ["loads", "cardinality", "subset-sum", "bound", "suffix", "aggregate", "auto"]
CASES = 45


def dot(weights, values):
    return sum(w * x for w, x in zip(weights, values, strict=True))


def sums(count, first, bins, weights):
    return [dot(weights, [x == first + b for x in bins]) for b in range(count)]


def packs(loads, first, bins, weights):
    inside = all(first <= x < first + len(loads) for x in bins)
    return inside and loads == sums(len(loads), first, bins, weights)


def fits(capacities, first, bins, weights):
    loads = sums(len(capacities), first, bins, weights)
    return packs(loads, first, bins, weights) and all(map(int.__le__, loads, capacities))


def packs_and_counts(loads, counts, first, bins, weights, before, after):
    return (
        packs(loads, first, bins, weights)
        and packs(counts, first, bins, [1] * len(bins))
        and all(bins[i - 1] < bins[j - 1] for i, j in zip(before, after, strict=True))
    )


def counted(weights, groups, taken, load, count):
    return (
        min(taken, default=0) >= 0
        and (dot(weights, taken), sum(taken)) == (load, count)
        and all(dot([g == group for g in groups], taken) <= 1 for group in groups if group)
    )


def items(draw, count, most=5, scale=1):
    """The first bin, the items and their weights. Items may stray outside the bins."""
    first, n = draw.randint(-2, 2), draw.randint(0, most)
    bins = draw.variables(n, first, first + count - (draw.random() < 0.8), size=3)
    return first, bins, [scale * w + draw.randint(0, scale // 3) for w in draw.integers(n, 0, 5)]


def around(draw, values, size):
    return [draw.variable(v - size + 1, v + size - 1, size=size + 1, fixed=0) for v in values]


def any_of(draw, bins):
    return [draw.choice(x.values) if isinstance(x, Var) else x for x in bins]


def with_loads(draw):
    count = draw.randint(1, 3)
    first, bins, weights = items(draw, count, 4)
    return [around(draw, sums(count, first, any_of(draw, bins), weights), 2), first, bins, weights]


def with_capacities(draw):
    count, scale = draw.randint(1, 4), draw.choice([1, 1000, 10**15])
    first, bins, weights = items(draw, count, 6, scale)
    planted = sums(count, first, any_of(draw, bins), weights)
    return [[load + draw.choice([0, 0, 1, scale]) for load in planted], first, bins, weights]


def with_counts(draw):
    first, bins, weights = items(draw, 2, 4)
    planted = any_of(draw, bins)
    pairs = [(i + 1, j + 1) for i, x in enumerate(planted) for j, y in enumerate(planted) if x < y]
    pairs = draw.sample(pairs, min(len(pairs), draw.randint(0, 1)))
    loads = around(draw, sums(2, first, planted, weights), 2)
    counts = around(draw, sums(2, first, planted, [1] * len(bins)), 1)
    return [loads, counts, first, bins, weights, [i for i, _ in pairs], [j for _, j in pairs]]


def takings(draw):
    n = draw.randint(0, 4)
    return draw.integers(n, 0, 6), draw.variables(n, -(draw.random() < 0.2), 3, size=3)


def with_sizes(draw):
    sizes = [Var(draw.integers(3, -1, 9)) for _ in range(2)]
    return [sizes, draw.variables(2, -1, 3, size=4), *items(draw, 2, 3)]


def with_profits(draw):
    weights, taken = takings(draw)
    profits, planted = draw.integers(len(taken), 0, 5), any_of(draw, taken)
    totals = around(draw, [dot(weights, planted), dot(profits, planted)], 4)
    return [weights, profits, taken, *totals]


def with_groups(draw):
    weights, taken = takings(draw)
    groups, planted = draw.choices([0, 0, 1, 1, 2], k=len(taken)), any_of(draw, taken)
    count = draw.variable(0, 4, size=3)
    return [weights, groups, taken, *around(draw, [dot(weights, planted) // 2], 5), count]


@pytest.mark.parametrize("rules", RULES)
def test_bin_packings(rules):
    check("pyfz_bin_packing_load", with_loads, packs, {"packing": rules}, CASES)
    check("pyfz_bin_packing_capa", with_capacities, fits, {"packing": rules}, CASES)
    check("pyfz_counted_bin_packing", with_counts, packs_and_counts, {"packing": rules}, CASES)


@pytest.mark.parametrize("rules", ["loads", ",".join(RULES[:-1])])
def test_lazy_packings(rules, monkeypatch):
    monkeypatch.setattr(loads_module, "EAGER_PAIRS", 0)
    test_bin_packings(rules)


@pytest.mark.parametrize("spread", [1, 10**9])
def test_equal_bins(spread):
    def case(draw):
        n = draw.randint(0, 5)
        bins = [Var(spread * v for v in draw.integers(3, -1, 2)) for _ in range(n)]
        return [draw.randint(0, 8), bins, draw.integers(n, 0, 5)]

    def meaning(capacity, bins, weights):
        return all(dot(weights, [x == b for x in bins]) <= capacity for b in bins)

    check("fzn_bin_packing", case, meaning, cases=CASES)


@pytest.mark.parametrize("rules", ["loads", "aggregate", "auto"])
def test_variable_bins(rules):
    def meaning(sizes, wastes, *rest):
        loads = [size - waste for size, waste in zip(sizes, wastes, strict=True)]
        return min(wastes) >= 0 and packs(loads, *rest)

    check("pyfz_variable_bin_packing", with_sizes, meaning, {"packing": rules}, CASES)


@pytest.mark.parametrize("rules", ["loads", "cardinality", "subset-sum", "bound", "auto"])
def test_knapsacks(rules):
    def meaning(weights, profits, taken, *totals):
        return min(taken, default=0) >= 0 and (dot(weights, taken), dot(profits, taken)) == totals

    check("fzn_knapsack", with_profits, meaning, {"packing": rules}, CASES)
    check("fzn_counted_knapsack", with_groups, counted, {"packing": rules}, 2 * CASES)


def span(low, high):
    return Var(range(low, high + 1))


def tight_knapsack(seed, scale=1, groups=(0,)):
    draw = random.Random(seed)
    n = draw.randint(3, 6)
    weights = [scale * draw.randint(0, 12) + draw.randint(0, scale // 4) for _ in range(n)]
    grouping = draw.choices(groups, k=n)
    taken = [span(0, 1 if group else draw.choice([1, 1, 1, 3])) for group in grouping]
    low, few = draw.randint(0, sum(weights)), draw.randint(0, n - 1)
    return weights, grouping, taken, (low, low + draw.randint(0, 3 * scale)), (few, few + 1)


def narrowed(case, rule):
    weights, groups, taken, load, count = case
    arguments = [weights, groups, taken, span(*load), span(*count)]
    found = fixpoint("fzn_counted_knapsack", arguments, {"packing": rule})
    return found and found[2:]


def choices(weights, groups, domains):
    """The weight and the number of each way to take the items, and that way."""
    ways = [(dot(weights, way), sum(way), way) for way in product(*domains)]
    return [each for each in ways if counted(weights, groups, each[2], *each[:2])]


@pytest.mark.parametrize("groups", [(0,), (0, 1, 2)])
def test_cardinality_leaves_a_light_and_a_heavy_way_for_each_bound(groups):
    pruned = 0
    for seed in range(5 * CASES):
        case = tight_knapsack(seed, groups=groups)
        found = narrowed(case, "cardinality")
        pruned += found != narrowed(case, "loads")
        if found:
            taken, load, count = found
            ways = [way for way in choices(*case[:2], taken) if way[1] in count]
            assert min(ways)[0] <= load[0] and max(ways)[0] >= load[-1]
            for k, values in enumerate(taken):
                for value in values[-1:] if any(case[1]) else (values[0], values[-1]):
                    weights = [weight for weight, _, way in ways if way[k] == value]
                    assert min(weights) <= load[-1] and max(weights) >= load[0], seed
    assert pruned > CASES // 3


def test_subset_sum_is_exact_on_small_weights():
    for seed in range(4 * CASES):
        weights, groups, taken, (low, high), _ = tight_knapsack(seed, scale=1 + 15 * (seed % 2))
        ways = [
            w for w in choices(weights, groups, [x.values for x in taken]) if low <= w[0] <= high
        ]
        found = narrowed((weights, groups, taken, (low, high), (0, 99)), "subset-sum")
        assert bool(found) == bool(ways), seed
        if found:
            assert (found[1][0], found[1][-1]) == (min(ways)[0], max(ways)[0])
            for k, values in enumerate(found[0]):
                used = [way[k] for _, _, way in ways]
                assert (values[0], values[-1]) == (min(used), max(used)), seed


def has_neighbours_around(weights, low, high):
    weights, n = sorted(weights), len(weights)
    return (high < 0 or low > sum(weights)) or any(
        sum(weights[:c] + weights[n - k :]) < low and sum(weights[c : c + k + 1]) > high
        for k in range(n)
        for c in range(n - k)
    )


def test_subset_sum_finds_all_neighbouring_subsets_on_large_weights():
    pruned = 0
    for seed in range(2 * CASES):
        weights, groups, taken, load, _ = tight_knapsack(seed, scale=400)
        case = (weights, groups, taken, load, (0, 99))
        found = narrowed(case, "subset-sum")
        pruned += found != narrowed(case, "loads")
        for weight, _, way in choices(weights, groups, [x.values for x in taken]):
            if load[0] <= weight <= load[1]:
                assert weight in found[1] and all(map(list.__contains__, found[0], way))
        if found:
            packed = dot(weights, [values[0] for values in found[0]])
            low, high = found[1][0] - packed, found[1][-1] - packed
            rest = [w for w, values in zip(weights, found[0], strict=True) for _ in values[1:]]
            assert not any(has_neighbours_around(rest, end, end) for end in (low, high))
            for k, weight in enumerate(rest):
                others = rest[:k] + rest[k + 1 :]
                assert not has_neighbours_around(others, low, high)
                assert not has_neighbours_around(others, low - weight, high - weight)
    assert pruned > CASES // 3


def martello_toth(sizes, capacity):
    def bound(small):
        large = [s for s in sizes if 2 * s > capacity]
        free = sum(capacity - s for s in large if s <= capacity - small)
        rest = sum(s for s in sizes if small <= s <= capacity / 2)
        return len(large) + max(0, -((free - rest) // capacity))

    return max(bound(small) for small in range(capacity // 2 + 1))


def test_bound_fails_exactly_when_l2_exceeds_the_bins():
    failures = 0
    for seed in range(3 * CASES):
        draw = random.Random(seed)
        weights = [draw.randint(5, 15) for _ in range(draw.randint(5, 9))]
        count = -(-sum(weights) // 20)
        arguments = [[20] * count, 0, [span(0, count - 1) for _ in weights], weights]
        if fixpoint("pyfz_bin_packing_capa", arguments, {"packing": "loads"}):
            fails = fixpoint("pyfz_bin_packing_capa", arguments, {"packing": "bound"}) is None
            assert fails == (martello_toth(weights, 20) > count), seed
            failures += fails
    assert failures > 5


def test_bound_on_a_knapsack_is_dantzigs():
    arguments = [[4, 5, 6], [12, 10, 6], [span(0, 1) for _ in "abc"], span(0, 7), span(0, 99)]
    assert fixpoint("fzn_knapsack", arguments, {"packing": "bound"})[4][-1] == 12 + 10 * 3 // 5
    assert fixpoint("fzn_knapsack", arguments, {"packing": "loads"})[4][-1] == 28


def ordered_packing(seed):
    draw = random.Random(seed)
    n, count = draw.randint(4, 7), 4
    weights = [draw.randint(0, 5) for _ in range(n)]
    planted = sorted(draw.choices(range(count), k=n))
    pairs = [(i, j) for i, j in combinations(range(n), 2) if planted[i] < planted[j]]
    pairs = draw.sample(pairs, min(len(pairs), 3))
    loads = [span(max(0, w - 3), w + draw.randint(0, 3)) for w in sums(count, 0, planted, weights)]
    bins = [span(max(0, b - draw.randint(0, 3)), b + draw.randint(0, 3)) for b in planted]
    before, after = [i + 1 for i, _ in pairs], [j + 1 for _, j in pairs]
    return [loads, [span(0, n) for _ in loads], 0, bins, weights, before, after]


def test_suffix_keeps_solutions_and_leaves_no_bound_that_overfills_a_run_of_bins():
    pruned = 0
    for seed in range(3 * CASES):
        case = ordered_packing(seed)
        found = fixpoint("pyfz_counted_bin_packing", case, {"packing": "suffix"})
        plain = fixpoint("pyfz_counted_bin_packing", case, {"packing": "loads"})
        pruned += found != plain
        loads, _, _, bins, weights, before, after = found
        pairs = [(i - 1, j - 1) for i, j in zip(before, after, strict=True)]
        for way in product(*plain[3]):
            held = sums(4, 0, way, weights)
            if all(way[i] < way[j] for i, j in pairs) and all(
                map(list.__contains__, plain[0], held)
            ):
                assert all(map(list.__contains__, bins + loads, [*way, *held])), seed
        for _ in range(2):
            for item, k in product(range(len(bins)), range(4)):
                earliest = [values[0] for values in bins]
                earliest[item] = bins[item][-1]
                for _, (i, j) in product(pairs, pairs):
                    earliest[j] = max(earliest[j], earliest[i] + 1)
                confined = dot(weights, [b >= k for b in earliest])
                assert confined <= sum(load[-1] for load in loads[k:]), seed
                assert confined <= sum(weights) - sum(load[0] for load in loads[:k]), seed
            bins = [[3 - b for b in reversed(values)] for values in bins]
            loads, pairs = loads[::-1], [(j, i) for i, j in pairs]
    assert pruned > 5


def test_cardinality_counts_across_bins():
    arguments = [11, [span(1, 4) for _ in range(9)], [4] * 9]
    assert fixpoint("fzn_bin_packing", arguments, {"packing": "loads"})
    assert fixpoint("fzn_bin_packing", arguments, {"packing": "cardinality"}) is None


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("fzn_bin_packing", [5, [1, 2], [1, -2]], "weights must not be negative, but number 2"),
        ("fzn_bin_packing", [-1, [1], [1]], "capacity must not be negative"),
        ("fzn_bin_packing", [5, [1, 2], [1]], "2 items but 1 weights"),
        ("pyfz_bin_packing_capa", [[-1], 1, [1], [1]], "capacities must not be negative"),
        ("pyfz_bin_packing_load", [[1], 1, [1], [1, 1]], "1 items but 2 weights"),
        ("pyfz_bin_packing_load", [[1], 1, [1, 1], [2**61, 2**61]], "overflow"),
        ("pyfz_counted_bin_packing", [[1], [], 1, [1], [1], [], []], "1 loads but 0 counts"),
        ("pyfz_counted_bin_packing", [[1], [1], 1, [1], [1], [1], [2]], "names item 2"),
        ("pyfz_variable_bin_packing", [[1], [], 1, [1], [1]], "1 bins but 0 wastes"),
        ("fzn_knapsack", [[1], [-1], [1], 1, 1], "profits must not be negative"),
        ("fzn_knapsack", [[1, 1], [1], [1], 1, 1], "1 items but 2 weights"),
        ("fzn_counted_knapsack", [[1], [-1], [1], 1, 1], "groups must not be negative"),
    ],
)
def test_bad_input(name, arguments, message):
    with pytest.raises(InputError, match=message):
        fixpoint(name, arguments)
