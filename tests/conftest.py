"""Fixtures that run the pyfz under test, which is whichever one `import pyfz` finds."""

import itertools
import json
import os
import shutil
import subprocess

import pytest

from pyfz.flatzinc.run import COMPILED
from pyfz.tools.installation import CONFIGURATION, PACKAGE, PORTABLE_GLOBALS, write_configuration

ENGINE = "compiled" if COMPILED else "interpreted"

PATIENCE = 300
"""Seconds after which a child process counts as hung."""


def pytest_addoption(parser):
    parser.addoption("--engine", choices=["compiled", "interpreted"], help="refuse the other one")


def pytest_configure(config):
    if config.getoption("engine") not in (None, ENGINE):
        raise pytest.UsageError(f"the pyfz in {PACKAGE} is {ENGINE}")


def pytest_collection_modifyitems(config, items):
    if config.getoption("engine") == "interpreted":
        items[:] = [item for item in items if not item.get_closest_marker("once")]


def pytest_report_header():
    return f"pyfz: {ENGINE}, in {PACKAGE}"


def run(command, **options):
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=PATIENCE, **options
    )


@pytest.fixture(scope="session")
def solver_path(tmp_path_factory):
    """A folder for MZN_SOLVER_PATH that holds the configuration of the pyfz under test."""
    return write_configuration(tmp_path_factory.mktemp("solvers")).parent


@pytest.fixture(scope="session")
def fzn_executable(solver_path):
    return json.loads((solver_path / CONFIGURATION).read_text(encoding="utf-8"))["executable"]


@pytest.fixture(scope="session")
def minizinc_program():
    """The path of MiniZinc. The environment variable MINIZINC picks another than `minizinc`."""
    name = os.environ.get("MINIZINC", "minizinc")
    program = shutil.which(name)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return program


@pytest.fixture(scope="session")
def as_file(tmp_path_factory):
    """Turns a model's text into a file. A path is kept."""
    folder, numbers = tmp_path_factory.mktemp("models"), itertools.count()

    def convert(model, suffix):
        if isinstance(model, os.PathLike) or ("\n" not in model and model.endswith(suffix)):
            return model
        path = folder / f"model{next(numbers)}{suffix}"
        path.write_text(model, encoding="utf-8")
        return path

    return convert


@pytest.fixture(scope="session")
def fzn(fzn_executable, as_file):
    """`fzn(text_or_path, *flags)` runs `fzn-pyfz`."""
    return lambda model, *flags: run([fzn_executable, *map(str, flags), as_file(model, ".fzn")])


@pytest.fixture(scope="session")
def minizinc(minizinc_program, solver_path, as_file):
    """`minizinc(text_or_path, *flags, solver="pyfz")`. Other solvers get the portable globals."""

    def solve(model, *flags, solver="pyfz"):
        chosen = (
            [solver_path / CONFIGURATION] if solver == "pyfz" else [solver, "-I", PORTABLE_GLOBALS]
        )
        return run(
            [minizinc_program, "--solver", *chosen, *map(str, flags), as_file(model, ".mzn")]
        )

    return solve
