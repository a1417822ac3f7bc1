"""Readers for project and job-shop files.

Every count that a file states is checked, so a damaged file is refused, with its line.
"""

import os
from collections.abc import Callable

from pyfz.core.errors import InputError, warn
from pyfz.flatzinc.source import read_text, refuse_other_kinds
from pyfz.tools.formats.instance import Instance
from pyfz.tools.formats.layouts import likely_formats
from pyfz.tools.formats.networks import read_lags, read_patterson
from pyfz.tools.formats.psplib import read_psplib
from pyfz.tools.formats.shops import read_assembly, read_flexible, read_job_shop, read_taillard

READERS: dict[str, Callable[[str], Instance]] = {
    "psplib": read_psplib,
    "patterson": read_patterson,
    "rcpsp-max": read_lags,
    "jobshop": read_job_shop,
    "taillard": read_taillard,
    "flexible": read_flexible,
    "assembly": read_assembly,
}

_SUFFIXES = {
    ".sm": "psplib",
    ".mm": "psplib",
    ".rcp": "patterson",
    ".sch": "rcpsp-max",
    ".fjs": "flexible",
}


def read_instance(path: str, form: str | None = None) -> Instance:
    """Read a file in the format that is given, or else the one its name or its content suggests."""
    try:
        text = read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        if form is not None:
            return _read_as(form, text)
        refuse_other_kinds(path, text, "a project or job-shop file")
        return _read_likeliest(path, text)
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None


def _read_as(form: str, text: str) -> Instance:
    try:
        return READERS[form](text)
    except InputError as fault:
        raise InputError(f"{fault} (read as {form})") from None


def _read_likeliest(path: str, text: str) -> Instance:
    """A small file can be valid in two formats. The user is then told which one was taken."""
    readings: dict[str, Instance] = {}
    faults = []
    for form in _formats_of(path, text):
        try:
            readings[form] = _read_as(form, text)
        except InputError as fault:
            faults.append(fault)
    if not readings:
        raise InputError(f"{faults[0]}; if it is in another format, name that with --format")
    taken, *others = readings
    if others:
        warn(
            f"{path} is valid both as {taken} and as {others[0]}, and is read as {taken}; "
            f"choose with --format {taken} or --format {others[0]}"
        )
    return readings[taken]


def _formats_of(path: str, text: str) -> list[str]:
    if "PRECEDENCE RELATIONS" in text:
        return ["psplib"]
    named = _SUFFIXES.get(os.path.splitext(path)[1].lower())
    return [named] if named else likely_formats(text)
