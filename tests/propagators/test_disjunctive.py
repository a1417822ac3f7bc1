import random
from itertools import combinations

import pytest

from pyfz.core.clock import Clock
from pyfz.flatzinc.run import Run
from pyfz.options import Options
from pyfz.testing import check
from tests.propagators import definitions
from tests.propagators.definitions import Job, hold_to_definition
from tests.search.models import listing, model, names

DEFINITIONS = {
    "timetable": definitions.timetable,
    "overload": definitions.overload,
    "detectable": definitions.detectable,
    "not-first-last": definitions.not_first,
    "edge-finding": definitions.edge_finding,
    "precedence": definitions.detectable,
}


def apart(starts, durations, present, strict):
    tasks = [(s, d) for s, d, there in zip(starts, durations, present, strict=True) if there]
    return min(durations) >= 0 and all(
        s + d <= t or t + e <= s or (not strict and d * e == 0)
        for (s, d), (t, e) in combinations(tasks, 2)
    )


def flexible(draw):
    n = draw.randint(1, 4)
    return [
        draw.variables(n, -2, 5, size=4),
        draw.variables(n, -1 if draw.random() < 0.1 else 0, 3, size=2, fixed=0.7),
        [draw.random() < 0.7 or draw.boolean() for _ in range(n)],
        draw.random() < 0.5,
    ]


def tight(seed):
    draw = random.Random(seed)
    jobs = []
    for _ in range(draw.randint(4, 6)):
        est, d = draw.randint(-3, 5), draw.randint(1, 4)
        jobs.append(Job(est, est + d + draw.randint(2, 9), d, 1))
    return jobs, 1


@pytest.mark.parametrize("rules", [*DEFINITIONS, "auto"])
def test_enumeration(rules):
    check("pyfz_disjunctive_opt", flexible, apart, {"disjunctive": rules}, cases=200)


@pytest.mark.parametrize("strict", [False, True])
def test_plain_forms(strict):
    check(
        "fzn_disjunctive_strict" if strict else "fzn_disjunctive",
        lambda draw: flexible(draw)[:2],
        lambda s, d: apart(s, d, [True] * len(s), strict),
    )


@pytest.mark.parametrize("rule", DEFINITIONS)
def test_slow_definition(rule):
    hold_to_definition("disjunctive", rule, DEFINITIONS[rule], tight, 300)


def ordered_machine(seed):
    """Jobs on a machine, and pairs of them in a chain through a variable that is not on it."""
    jobs, _ = tight(seed)
    jobs = [job._replace(lct=job.lct + 6) for job in jobs[:5]]
    draw, last = random.Random(seed), len(jobs)
    arcs = [(i, jobs[i].d, last) for i in draw.sample(range(last - 1), 2)] + [(last, 0, last - 1)]
    domains = [range(job.est, job.lst + 1) for job in jobs] + [range(-9, 30)]
    constraints = [f"int_lin_le([1, -1], [x{i}, x{j}], {-lag})" for i, lag, j in arcs]
    constraints.append(f"fzn_disjunctive({listing(names(last))}, {[job.d for job in jobs]})")
    return jobs, [i for i, _, _ in arcs[:2]], model(domains, constraints, f"minimize x{last - 1}")


def test_precedence_uses_the_closure_and_loses_nothing():
    gains = 0
    for jobs, before, text in map(ordered_machine, range(40)):
        plain, strong = (
            Run(text, Options(rules={"disjunctive": rules}), Clock())
            for rules in ("detectable", "precedence")
        )
        if strong.consistent:
            starts = strong.problem.outputs[0]
            first = [jobs[i]._replace(est=starts[i].min) for i in before]
            assert strong.problem.objective.min >= definitions.earliest_end(first)
            gains += strong.problem.objective.min > plain.problem.objective.min
        assert plain.search(lambda: None) == strong.search(lambda: None)
        assert plain.objective() == strong.objective()
    assert gains >= 3
