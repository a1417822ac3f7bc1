"""Every model in examples/ prints what its `% expect:` lines say."""

import re
from pathlib import Path

import pytest

MODELS = sorted((Path(__file__).parents[1] / "examples").glob("*.mzn"))


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.stem)
def test_example(minizinc, model):
    expected = re.findall(r"^% expect: (.+)$", model.read_text(encoding="utf-8"), re.MULTILINE)
    assert expected, f"{model.name} has no line '% expect: TEXT'"
    data = model.with_suffix(".dzn")
    result = minizinc(model, *([data] if data.exists() else []))
    assert result.returncode == 0, result.stderr
    for text in expected:
        assert text in result.stdout
