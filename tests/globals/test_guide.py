"""The models in the manual's pages on modelling reach the optimum that their comment gives."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize(
    "page",
    ["modelling.md", "planning.md", "decimals.md", "tutorial.md", "recipes.md"],
)
def test_the_models_in_the_guide(minizinc, page):
    models = re.findall(r"```minizinc\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    assert models
    for model in models:
        optimum = re.search(r"% (\w+ = [\d.]+)", model)[1]
        assert f"{optimum};\n----------\n==========" in minizinc(model).stdout
