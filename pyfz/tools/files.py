"""Checks on the files that a command is given, made before any work is done."""

import os
from collections.abc import Sequence
from pathlib import Path

from pyfz.core.errors import InputError

PICTURES = (".png", ".svg", ".pdf")


def require_files(paths: list[str]) -> None:
    for path in paths:
        if not os.path.isfile(path):
            raise InputError(f"{path}: there is no such file")
        suffix = Path(path).suffix
        if suffix != suffix.lower() and suffix.lower() in (".mzn", ".dzn", ".json"):
            raise InputError(f"{path}: MiniZinc needs the name to end in {suffix.lower()}")


def require_output(path: str, suffixes: Sequence[str] = ()) -> None:
    if suffixes and Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {', '.join(suffixes)}")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no folder {Path(path).parent}")


def shortened(path: str) -> str:
    """From the working folder, if the file is within it."""
    whole = Path(path).absolute()
    return str(whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else whole)
