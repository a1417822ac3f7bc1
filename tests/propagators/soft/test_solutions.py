"""Every choice of rules leaves exactly the constraint's solutions."""

import pytest

from pyfz.propagators.soft.post import SOFT_CUMULATIVE
from pyfz.testing import check
from tests.propagators.soft import cases

CHOICES = [*SOFT_CUMULATIVE.names(), "auto"]
CASES = 12


@pytest.mark.parametrize("rules", CHOICES)
@pytest.mark.parametrize("mode", cases.MODES, ids="-".join)
@pytest.mark.parametrize("tasks", [cases.rigid_tasks, cases.flexible_tasks])
def test_long_form(tasks, mode, rules):
    check(
        "fzn_soft_cumulative",
        cases.long_form(tasks, mode),
        cases.holds,
        {"soft-cumulative": rules},
        cases=CASES,
        seed=CASES * CHOICES.index(rules),
    )


@pytest.mark.parametrize("rules", CHOICES)
@pytest.mark.parametrize("measure", cases.MEASURES)
@pytest.mark.parametrize("tasks", [cases.rigid_tasks, cases.flexible_tasks])
def test_priced_form(tasks, measure, rules):
    check(
        "fzn_soft_cumulative_priced",
        cases.priced_form(tasks, measure),
        cases.priced_holds,
        {"soft-cumulative": rules},
        cases=CASES,
        seed=CASES * CHOICES.index(rules),
    )


@pytest.mark.parametrize("rules", CHOICES)
@pytest.mark.parametrize("tasks", [cases.rigid_tasks, cases.flexible_tasks])
def test_short_form(tasks, rules):
    check(
        "fzn_soft_cumulative_area",
        lambda draw: [*tasks(draw), draw.randint(0, 3), draw.variable(-1, 5)],
        cases.area_holds,
        {"soft-cumulative": rules},
        cases=CASES,
    )
