import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from pyfz import cli, plan
from pyfz.tools.installation import PACKAGE

EXAMPLES = Path(__file__).parents[2] / "examples"
SAMPLES = {
    "psplib": EXAMPLES / "j301_1.sm",
    "patterson": EXAMPLES / "house.rcp",
    "jobshop": EXAMPLES / "ft06.txt",
    "modes": Path(__file__).parent / "samples/modes.mm",
    "rcpsp-max": Path(__file__).parent / "samples/lags.sch",
    "taillard": Path(__file__).parent / "samples/taillard.txt",
    "flexible": Path(__file__).parent / "samples/choice.fjs",
    "assembly": Path(__file__).parent / "samples/assembly.txt",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test has its own home and working folder, with a space and an accent in the name."""
    path = tmp_path / "chez Zoé"
    path.mkdir()
    monkeypatch.chdir(path)
    monkeypatch.setenv("HOME", str(path))
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path.parent / "matplotlib"))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    return path


@pytest.fixture
def pyfz(capsys):
    """Runs the command in this process."""

    def run(*words):
        code = cli.main([str(word) for word in words])
        return subprocess.CompletedProcess(words, code, *capsys.readouterr())

    handler = signal.getsignal(signal.SIGTERM)
    yield run
    signal.signal(signal.SIGTERM, handler)


@pytest.fixture
def start():
    """Starts the command as a process, with pipes."""
    started = []

    def begin(*words, **options):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pyfz.cli", *map(str, words)],
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
            env={**os.environ, "PYTHONPATH": str(PACKAGE.parent)},
            text=True,
        )
        started.append(process)
        return process

    yield begin
    for process in started:
        process.kill()
        process.wait()


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def planned(model):
    """The best plan of a model's text or file, as the plain data that every output is made of."""
    return plan(model, time_limit=None, free_search=False)._plan
