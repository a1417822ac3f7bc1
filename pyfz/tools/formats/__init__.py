"""Readers for project and job-shop files.

Every count that a file states is checked, so a damaged file is refused, with its line.
"""

import os
from collections.abc import Callable

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import read_text, refuse_other_kinds
from pyfz.tools.formats.instance import Instance
from pyfz.tools.formats.networks import read_lags, read_patterson
from pyfz.tools.formats.psplib import read_psplib
from pyfz.tools.formats.shops import is_taillard, read_flexible, read_job_shop, read_taillard

READERS: dict[str, Callable[[str], Instance]] = {
    "psplib": read_psplib,
    "patterson": read_patterson,
    "rcpsp-max": read_lags,
    "jobshop": read_job_shop,
    "taillard": read_taillard,
    "flexible": read_flexible,
}

_SUFFIXES = {
    ".sm": "psplib",
    ".mm": "psplib",
    ".rcp": "patterson",
    ".sch": "rcpsp-max",
    ".fjs": "flexible",
}


def read_instance(path: str, form: str | None = None) -> Instance:
    """Read a file in the form that is given, or else the one its headings or its name suggest."""
    try:
        text = read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        if form is None:
            refuse_other_kinds(path, text, "a project or job-shop file")
            form = _form_of(path, text)
        return READERS[form](text)
    except InputError as fault:
        raise InputError(f"{path}: {fault}" + (f" (read as {form})" if form else "")) from None


def _form_of(path: str, text: str) -> str:
    if "PRECEDENCE RELATIONS" in text:
        return "psplib"
    named = _SUFFIXES.get(os.path.splitext(path)[1].lower())
    return named or ("taillard" if is_taillard(text) else "jobshop")
