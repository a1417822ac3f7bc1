"""Random models with decimals, through MiniZinc, against exact fractions."""

import json
import os
import re

import pytest

from tests.decimals.models import Model

pytestmark = pytest.mark.once  # the scaling is not compiled

CASES = int(os.environ.get("DECIMAL_CASES", "30"))


def printed(result):
    rows = [json.loads(line) for line in result.stdout.splitlines() if line.startswith("[")]
    return {tuple(row[:-1]): row[-1] for row in rows}


@pytest.mark.parametrize("seed", range(CASES))
def test_the_solutions_and_the_optimum_are_exact(minizinc, seed):
    model = Model(seed, rounds=True)
    text = model.text(optimises=seed % 2)
    result = minizinc(text, "-f" if seed % 2 else "-a")
    found, true = printed(result), {x: float(cost) for x, cost in model.solutions.items()}
    assert ("==========" if true else "UNSATISFIABLE") in result.stdout, text + result.stderr
    if seed % 2 and true:
        best = model.sign * min(model.sign * cost for cost in true.values())
        true = {x: best for x in found if true.get(x) == best}
    assert found == pytest.approx(true, rel=1e-15), text


@pytest.mark.parametrize("seed", range(CASES))
def test_a_rounded_objective_has_its_true_value_and_a_true_bound(minizinc, seed):
    model = Model(seed, is_rough=True)
    text = model.text(optimises=True)
    result = minizinc(text, "-f", "-a", "-s")
    found = printed(result)
    assert bool(found) == bool(model.solutions), text + result.stderr
    assert found == pytest.approx({x: float(model.solutions[x]) for x in found}, abs=1e-11), text
    if found:
        ranks = [model.sign * cost for cost in found.values()]
        best = min(model.sign * cost for cost in model.solutions.values())
        bound = model.sign * float(re.search(r"objectiveBound=(.*)", result.stdout)[1])
        assert ranks == sorted(ranks, reverse=True), text
        assert ranks[-1] - 1e-4 < bound <= best + 1e-12, text
        assert ("==========" in result.stdout) != ("decimals were rounded" in result.stderr), text
        assert "==========" not in result.stdout or ranks[-1] < best + 1e-12, text
