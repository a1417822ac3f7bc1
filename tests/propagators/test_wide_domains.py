"""No call of a propagator takes longer for a wider domain: the harness's cases, 10^9 wide.

Work that a propagator counts shows in the store. A loop that counts none shows in the lines that
the interpreted engine runs. The environment variable WIDE_CASES asks for more cases.
"""

import os
import re
from collections import Counter

import pytest

from pyfz import InputError, Options
from pyfz.core.errors import Interrupted
from pyfz.flatzinc.predicates.table import FAMILIES, PREDICATES
from pyfz.flatzinc.run import COMPILED, Run
from pyfz.testing import Draw, flatzinc
from tests.effort import WIDE, Polls, at_most
from tests.propagators import test_builtins as builtins
from tests.propagators import (
    test_cumulative,
    test_disjunctive,
    test_general,
    test_planning,
    test_side,
)
from tests.propagators import test_packing as packing
from tests.propagators.soft import cases as soft

CASES = int(os.environ.get("WIDE_CASES", "40" if COMPILED else "6"))
PATIENCE = 2_000
MOST_WORK = 20_000  # of one propagation, with the call that goes past the patience
MOST_LINES = 3_000_000  # of one case


def soft_tasks(draw):
    return draw.choice([soft.rigid_tasks, soft.flexible_tasks])(draw)


def guarded(arguments):
    return lambda draw: [*arguments(draw), draw.boolean()]


PLAIN = builtins.CONDITIONS | builtins.FUNCTIONS | test_general.GLOBALS
GENERAL = {name: arguments for name, (arguments, _) in PLAIN.items()}
GENERAL |= {
    f"{name}_{form}": guarded(arguments)
    for name, (arguments, _) in builtins.CONDITIONS.items()
    for form in ("reif", "imp")
}
GENERAL |= {"fzn_smooth": test_side.smooth_case, "fzn_focus": test_side.focus_case}
GENERAL |= {name: arguments for name, (arguments, _) in test_planning.GLOBALS.items()}

WITH_RULES = {
    "cumulative": {
        "fzn_cumulative": test_cumulative.rigid,
        "pyfz_cumulative_opt": test_cumulative.flexible,
    },
    "disjunctive": {
        "fzn_disjunctive": lambda draw: test_cumulative.rigid(draw)[:2],
        "fzn_disjunctive_strict": lambda draw: test_disjunctive.flexible(draw)[:2],
        "pyfz_disjunctive_opt": test_disjunctive.flexible,
    },
    "soft-cumulative": {
        "fzn_soft_cumulative": lambda draw: (
            soft_tasks(draw) + soft.periods(draw, *draw.choice(soft.MODES))
        ),
        "fzn_soft_cumulative_priced": lambda draw: soft.priced_form(
            soft_tasks, draw.choice(soft.MEASURES)
        )(draw),
        "fzn_soft_cumulative_area": lambda draw: [*soft_tasks(draw), 1, draw.variable(0, 5)],
    },
    "packing": {
        "fzn_bin_packing": lambda draw: [draw.randint(5, 8), *packing.items(draw, 3)[1:]],
        "pyfz_bin_packing_load": packing.with_loads,
        "pyfz_bin_packing_capa": packing.with_capacities,
        "pyfz_counted_bin_packing": packing.with_counts,
        "pyfz_variable_bin_packing": packing.with_sizes,
        "fzn_knapsack": packing.with_profits,
        "fzn_counted_knapsack": packing.with_groups,
    },
}


def widened(name, arguments, draw):
    """As FlatZinc, with most domains wide, and the numbers in some arguments large."""

    def scaled(item, factor):
        if isinstance(item, list):
            return [scaled(each, factor) for each in item]
        return item * factor if type(item) is int else item

    def domain(match):
        low = -WIDE if "-" in match[0] else draw.choice([0, 0, 1])
        return match[0] if draw.random() < 0.15 else f"var {low}..{WIDE}"

    arguments = [scaled(each, draw.choice([1, 1, WIDE // 10 + 1])) for each in arguments]
    return re.sub(r"var \{.*\}", domain, flatzinc(name, arguments))


def dive(store, variables, draw):
    """Cut domains at random, down to a few values. Returns the work of the longest propagation."""
    store.patience, longest = PATIENCE, 0
    for _ in range(25):
        x = draw.choice(variables)
        value = draw.choice([x.min, x.max, draw.randint(x.min, x.max)])
        store.push()
        before = store.work
        holds = draw.choice([x.set_min, x.set_max, x.remove, x.fix])(value)
        holds = holds and store.try_to_propagate()
        longest = max(longest, store.work - before)
        if not holds:
            store.pop()
    return longest


def outcome(text, rules, draw):
    with at_most(MOST_LINES):
        try:
            run = Run(text, Options(rules=rules), Polls(10))
        except InputError:
            return "refused"
        except Interrupted:
            return "stopped"
        if not (run.consistent and run.problem.outputs):
            return "settled"
        run.store.clock = Polls(10**6)
        assert dive(run.store, [x for [x] in run.problem.outputs], draw) < MOST_WORK
        return "searched"


def check_wide(name, arguments, rules, cases):
    """The count goes by the cases that reach search, since many are refused or settled."""
    outcomes = Counter()
    for draw in map(Draw, range(30 * cases)):
        text = widened(name, arguments(draw), draw)
        try:
            outcomes[outcome(text, rules, draw)] += 1
        except AssertionError as fault:
            raise AssertionError(f"{fault}\n{text}") from None
        if outcomes["searched"] == cases:
            return
    raise AssertionError(f"too few cases of {name} reach search: {outcomes}")


def has_integers(name):
    """Whether it takes an integer variable."""
    parameters = [x for form in PREDICATES[name].values() for x in form.parameters]
    return any(x.is_variable and x.base == "int" for x in parameters)


@pytest.mark.parametrize("name", [name for name in GENERAL if has_integers(name)])
def test_general_constraints(name):
    check_wide(name, GENERAL[name], {}, CASES)


@pytest.mark.parametrize(
    ("family", "rule"), [(x, rule) for x in WITH_RULES for rule in [*FAMILIES[x].names(), "auto"]]
)
def test_every_rule(family, rule):
    for name, arguments in WITH_RULES[family].items():
        check_wide(name, arguments, {family: rule}, CASES // 3)


def test_every_predicate_on_integers_is_among_the_cases():
    def posters(names):
        return {form.post for name in names for form in PREDICATES[name].values()}

    covered = posters([*GENERAL, *(name for each in WITH_RULES.values() for name in each)])
    own = [
        x for x in PREDICATES if all(y.__module__.startswith("pyfz.flatzinc") for y in posters([x]))
    ]
    assert [name for name in filter(has_integers, own) if not posters([name]) & covered] == []


def test_a_loop_that_counts_no_work_is_noticed():
    with pytest.raises(AssertionError, match="still running"), at_most(1000):
        all(x >= 0 for x in range(WIDE))
