import random

import pytest

from pyfz.core.clock import Clock
from pyfz.core.errors import Interrupted
from pyfz.core.integers import ranges_of
from pyfz.core.store import Store
from pyfz.propagators.general.linear import AT_MOST, post_linear


def assert_same(variable, values):
    ordered = sorted(values)
    assert variable.ranges() == ranges_of(ordered)
    assert variable.size() == len(values)
    assert [variable.nth_value(k) for k in range(len(values))] == ordered
    for value in range(ordered[0], ordered[-1] + 1):
        assert variable.contains(value) == (value in values)
        assert variable.next_value(value) == min(x for x in values if x >= value)
        assert variable.previous_value(value) == max(x for x in values if x <= value)


@pytest.mark.parametrize("seed", range(20))
def test_a_domain_behaves_as_a_set_through_backtracking(seed):
    draw, store = random.Random(seed), Store()
    variable, levels = store.new_var(-15, 15), [set(range(-15, 16))]
    for _ in range(150):
        if len(levels) > 1 and draw.random() < 0.35:
            store.pop()
            levels.pop()
        else:
            low = draw.randint(-18, 18)
            high = low + draw.choice([0, 0, 1, 2, 8])
            left = levels[-1] - set(range(low, high + 1))
            store.push()
            assert (variable.remove_range(low, high) and store.propagate()) == bool(left)
            if left:
                levels.append(left)
            else:
                store.pop()
        assert_same(variable, levels[-1])


def test_a_hole_in_a_huge_domain_costs_nothing():
    variable = Store().new_var(0, 10**18)
    assert variable.remove_range(5, 10**17)
    assert variable.ranges() == [(0, 4), (10**17 + 1, 10**18)]


def test_a_precedence_lasts_as_long_as_its_level():
    store = Store()
    x, y = store.new_var(0, 9), store.new_var(0, 9)
    store.push()
    assert store.add_precedence(x, 3, y) and x.set_min(2) and store.propagate()
    assert (y.min, x.max) == (5, 6)
    store.pop()
    assert x.set_min(8) and store.propagate()
    assert y.min == 0


def test_a_positive_cycle_fails_without_walking_the_domains():
    store = Store()
    x, y = store.new_var(0, 10**18), store.new_var(0, 10**18)
    assert store.add_precedence(x, 1, y) and store.add_precedence(y, 1, x)
    assert not store.propagate()


def test_a_long_fixpoint_notices_the_deadline():
    store = Store(Clock(0.05))
    x, y, z = (store.new_var(0, 10**15) for _ in range(3))
    post_linear(store, [2, -3, 1], [x, y, z], AT_MOST, -1)
    post_linear(store, [-2, 3, 1], [x, y, z], AT_MOST, -1)
    with pytest.raises(Interrupted):
        store.propagate()


@pytest.mark.parametrize("size", [2**31 - 1, 2**31, 2**31 + 1, 2**62 - 1])
def test_wide_and_narrow_bounds_are_restored(size):
    store = Store()
    wide, narrow = store.new_var(-size, size), store.new_var(-7, 7)
    store.push()
    assert narrow.set_min(0) and wide.fix(3) and narrow.set_max(1)
    store.pop()
    assert (wide.ranges(), narrow.ranges()) == ([(-size, size)], [(-7, 7)])
