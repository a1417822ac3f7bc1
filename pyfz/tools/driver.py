"""Finding and running the MiniZinc program."""

import os
import shutil
import subprocess
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyfz.core.clock import Clock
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


def call(*arguments: str | Path, clock: Clock | None = None) -> str:
    """Run MiniZinc for its output. Its complaint, if any, becomes an `InputError`."""
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [find_driver().executable, *arguments]
    with subprocess.Popen(command, encoding="utf-8", errors="replace", **pipes) as process:
        try:
            while process.returncode is None:
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=0.1)
                (clock or Clock()).poll()
        finally:
            process.kill()
    if process.returncode:
        raise InputError(f"MiniZinc says:\n{errors.strip()}")
    return str(output)
