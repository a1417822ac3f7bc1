import random
from itertools import permutations

import numpy as np
import pytest

from pyfz import Options, Status, solve
from pyfz.propagators.lp import filter as lp
from pyfz.propagators.lp.relaxation import Relaxation
from pyfz.testing import Var, check, fixpoint, flatzinc
from tests.effort import polls_for_a_clock
from tests.propagators.test_disjunctive import apart, flexible

LP = {"disjunctive": "lp"}


def machine(seed, holes=False):
    draw = random.Random(seed)
    durations = [draw.randint(1, 6) for _ in range(5)]
    horizon = sum(durations) + draw.randint(0, 3)
    starts = []
    for d in durations:
        est = max(0, draw.randint(-8, (horizon - d) // 2))
        values = range(est, min(horizon - d, draw.randint(est + 2, horizon + 8)) + 1)
        starts.append(Var(t for t in values if t == est or not holes or draw.random() < 0.8))
    return [starts, durations]


def supported(starts, durations):
    """Each task's starts that are in some schedule."""
    found = [set() for _ in starts]
    for order in permutations(range(len(starts))):
        end, earliest = -99, {}
        for k in order:
            earliest[k] = min((t for t in starts[k].values if t >= end), default=999)
            end = earliest[k] + durations[k]
        begin = 999
        for k in reversed(order) if end < 999 else ():
            fitting = [t for t in starts[k].values if earliest[k] <= t <= begin - durations[k]]
            found[k].update(fitting)
            begin = fitting[-1]
    return found


def left(arguments, **settings):
    result = fixpoint("fzn_disjunctive", arguments, LP, **settings)
    return [set(values) for values in result[0]] if result else [set()] * 5


@pytest.mark.parametrize("cuts", [False, True])
@pytest.mark.parametrize("depth", [0, 99])
def test_enumeration(depth, cuts):
    check("pyfz_disjunctive_opt", flexible, apart, LP, cases=25, lp_depth=depth, lp_cuts=cuts)


@pytest.mark.parametrize("cuts", [False, True])
@pytest.mark.parametrize("holes", [False, True])
def test_removes_nine_in_ten_unsupported_values_and_no_other(holes, cuts):
    unsupported = kept = 0
    for seed in range(40):
        starts, durations = machine(seed, holes)
        exact, filtered = supported(starts, durations), left([starts, durations], lp_cuts=cuts)
        assert all(a <= b for a, b in zip(exact, filtered, strict=True)), seed
        if any(exact):
            unsupported += sum(len(x.values) for x in starts) - sum(map(len, exact))
            kept += sum(map(len, filtered)) - sum(map(len, exact))
    assert unsupported > 200
    assert kept <= 0.1 * unsupported


def test_makes_a_hole():
    starts = [Var(range(7)), Var(range(5))]
    assert left([starts, [2, 4]]) == [{0, 1, 2, 4, 5, 6}, {0, 1, 2, 3, 4}]


def test_long_durations_and_late_dates_cost_nothing():
    unit = 10**12
    starts = [Var(unit * t for t in range(7)), Var(unit * t for t in range(5))]
    assert 3 * unit not in left([starts, [2 * unit, 4 * unit]])[0]


def test_wrong_duals_remove_no_solution():
    noise, removed = np.random.default_rng(0), 0
    for seed in range(30):
        starts, durations = machine(seed)
        exact = supported(starts, durations)
        domains = [[(x.values[0], x.values[-1])] for x in starts]
        relaxation = Relaxation(domains, durations, lambda work: None)
        for _ in range(10):
            duals = np.cumsum(noise.normal(0.5, 0.6, len(relaxation.dates) + 5))
            for column in np.flatnonzero(relaxation._priced_out(duals)):
                removed += 1
                assert relaxation.start[column] not in exact[relaxation.task[column]]
    assert removed


def test_runs_only_when_named_and_only_as_deep_as_asked():
    text = flatzinc("fzn_disjunctive", [[Var(range(7)), Var(range(5)), Var(range(8))], [2, 4, 1]])
    runs = [
        solve(text, Options(all_solutions=True, rules=rules, lp_depth=depth))
        for rules, depth in (({}, 9), (LP, 0), (LP, 9))
    ]
    assert len({len(run.solutions) for run in runs}) == 1
    assert "lpSolves" not in runs[0].statistics
    root, deep = (run.statistics["disjunctiveLpCalls"] for run in runs[1:])
    assert 0 < root < 5 < deep


def test_a_long_filtering_can_be_stopped():
    durations = [210, 530, 950, 550, 340, 160, 260, 710]
    starts = [Var(range(sum(durations) - d + 1)) for d in durations]
    text = flatzinc("fzn_disjunctive", [starts, durations])
    with polls_for_a_clock(100):
        assert solve(text, Options(rules=LP)).status is Status.UNKNOWN


def test_a_large_machine_is_skipped_with_one_warning(capsys):
    text = f"var 0..{lp.MAX_VALUES}: a; var 0..9: b;"
    text += "constraint fzn_disjunctive([a, b], [2, 3]);" * 2 + "solve satisfy;"
    assert solve(text, Options(rules=LP, lp_depth=5)).solutions
    assert capsys.readouterr().err.count("lp skips machines above 50000 start values") == 1
