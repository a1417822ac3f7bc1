"""The README's model and commands work as printed, and the manual's links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^(?:minizinc|pyfz) .*", README, re.MULTILINE)


def test_the_model(minizinc):
    (model,) = re.findall(r"```minizinc\n(.*?)```", README, re.DOTALL)
    optimum = re.search(r"% (\w+ = \d+)", model)[1]
    assert f"{optimum};\n----------\n==========" in minizinc(model).stdout


@pytest.mark.usefixtures("minizinc")
@pytest.mark.parametrize("command", COMMANDS)
def test_the_commands(command, solver_path, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    program, *arguments = shlex.split(command)
    programs = {
        "pyfz": [sys.executable, "-m", "pyfz.cli"],
        "minizinc": [os.environ.get("MINIZINC", "minizinc")],
    }
    environment = {**os.environ, "MZN_SOLVER_PATH": str(solver_path)}
    done = subprocess.run(
        programs[program] + arguments, cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    if "-o" in arguments:
        assert (tmp_path / arguments[-1]).read_bytes().startswith(b"\x89PNG")
    else:
        assert re.search(r"\b7\b", done.stdout)


@pytest.mark.parametrize(
    "page", sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]), ids=lambda page: page.name
)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
