"""The models in docs/modelling.md reach the optimum that their comment gives."""

import re
from pathlib import Path

GUIDE = Path(__file__).parents[2] / "docs" / "modelling.md"


def test_the_models_in_the_guide(minizinc):
    models = re.findall(r"```minizinc\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)
    assert models
    for model in models:
        optimum = re.search(r"% (\w+ = \d+)", model)[1]
        assert f"{optimum};\n----------\n==========" in minizinc(model).stdout
