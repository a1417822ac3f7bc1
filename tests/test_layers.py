"""Each package imports only those that stand below it, even inside a function."""

import ast
import re
from pathlib import Path

import pytest

import pyfz

pytestmark = pytest.mark.once

ROOT = Path(pyfz.__file__).parent
SHARED = {"options"}  # plain settings, which import nothing


def layers():
    """From the top down, as the manual has them. Modules beside the packages are all on top."""
    manual = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text()
    return re.findall(r"`(\w+)`", re.search(r"Imports run one way: ([^.]*)", manual)[1])


def imports_of(path):
    """The first name after `pyfz.` of each."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"a relative import in {path}"
            home = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(home + each.name).split(".") for each in node.names]
            yield from (name[1] for name in names if name[0] == "pyfz" and name[1:])


def test_the_manual_names_every_package():
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")}
    assert set(layers()) == packages


def test_no_import_runs_upwards():
    order = layers()
    for place, package in enumerate(order[1:], 1):
        for path in (ROOT / package).rglob("*.py"):
            above = set(imports_of(path)) - {*order[place:], *SHARED, "__version__"}
            assert not above, f"{path} imports {above}"
