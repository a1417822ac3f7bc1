"""`pyfz register` and `pyfz doctor`."""

import json
import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from pyfz import __version__
from pyfz.core.errors import InputError
from pyfz.flatzinc.run import COMPILED
from pyfz.tools import installation
from pyfz.tools.driver import call, find_driver

INTERPRETED = (
    "interpreted, and so tens of times slower: install a C compiler and Python's headers (on "
    "Debian, gcc and python3-dev), then install pyfz again with "
    "`pip install --force-reinstall --no-cache-dir`"
)


def user_folder() -> Path:
    """Where MiniZinc looks for a user's own solvers."""
    if os.name == "nt":
        return Path(os.environ["APPDATA"], "MiniZinc", "solvers")
    return Path.home() / ".minizinc" / "solvers"


def register(arguments: Namespace) -> int:
    folder = user_folder()
    if arguments.remove:
        path = folder / installation.CONFIGURATION
        print(f"removed {path}" if path.exists() else "pyfz was not registered")
        path.unlink(missing_ok=True)
        (folder / installation.LAUNCHER).unlink(missing_ok=True)
        return 0
    print(f"wrote {installation.write_configuration(folder)}")
    for well, report in _examine():
        if not well:
            print(f"note: {report}")
    if not COMPILED:
        print(f"note: the engine is {INTERPRETED}")
    return 0


def doctor(_: Namespace) -> int:
    """Fails if MiniZinc cannot use this pyfz. A slow engine is no failure."""
    print(f"pyfz {__version__} is in {installation.PACKAGE}")
    findings = _examine()
    for well, report in findings:
        print(f"{'ok' if well else 'FIX':4} {report}")
    print("ok   the engine is compiled" if COMPILED else f"slow the engine is {INTERPRETED}")
    return 0 if all(well for well, _ in findings) else 1


def _examine() -> list[tuple[bool, str]]:
    try:
        driver = find_driver()
    except InputError as fault:
        written = (user_folder() / installation.CONFIGURATION).exists()
        state = "registered" if written else "not registered: run `pyfz register`"
        return [(False, str(fault)), (written, f"pyfz is {state}")]
    version = ".".join(map(str, driver.parsed_version))
    return [(True, f"MiniZinc {version} is {driver.executable}"), _registration()]


def _registration() -> tuple[bool, str]:
    """Whether the configuration that MiniZinc would pick is the one we would write."""
    solvers: list[dict[str, Any]] = json.loads(call("--solvers-json"))
    paths = [
        Path(solver["extraInfo"]["configFile"])
        for solver in solvers
        if solver["id"].rpartition(".")[2] == "pyfz"
    ]
    if not paths:
        return False, "pyfz is not registered: run `pyfz register`"
    for path in paths:
        expected = installation.configuration(path.parent)
        if json.loads(path.read_bytes()) != expected or not os.path.exists(expected["executable"]):
            own = path.parent.resolve() == user_folder().resolve()
            remedy = "run `pyfz register`" if own else "delete it"
            return False, f"{path} is for another copy or version of pyfz: {remedy}"
    return True, f"pyfz is registered in {paths[0]}"
