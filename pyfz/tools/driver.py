"""Finding and running the MiniZinc program."""

import os
import shutil
import subprocess
import warnings
from pathlib import Path
from typing import Any

from pyfz.core.errors import InputError

with warnings.catch_warnings(action="ignore"):  # it warns if MiniZinc is missing; so do we
    import minizinc as minizinc

HOW_TO_GET = (
    "install MiniZinc 2.6 or later (https://www.minizinc.org, or on Debian "
    "`apt-get install minizinc flatzinc`) and put it on the PATH"
)


def find_driver() -> Any:
    """The `minizinc.Driver` of the program that MINIZINC names, or else of the usual one."""
    name = os.environ.get("MINIZINC")
    try:
        if not name:
            driver = minizinc.default_driver or minizinc.Driver.find()
        elif program := shutil.which(name):
            driver = minizinc.Driver(Path(program))
        else:
            raise InputError(f"MINIZINC names {name}, which is not a program")
    except minizinc.error.ConfigurationError as fault:
        raise InputError(f"{fault} Please {HOW_TO_GET}") from None
    if driver is None:
        raise InputError(f"MiniZinc was not found: {HOW_TO_GET}")
    return driver


def call(*arguments: str | Path) -> str:
    """Run MiniZinc for its output. Its complaint, if any, becomes an `InputError`."""
    command = [find_driver().executable, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise InputError(f"MiniZinc says:\n{done.stderr.strip()}")
    return done.stdout


def require_files(paths: list[str]) -> None:
    for path in paths:
        if not os.path.isfile(path):
            raise InputError(f"{path}: there is no such file")
