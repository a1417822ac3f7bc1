"""Handing MiniZinc the user's files in UTF-8, the one encoding that it reads."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from pyfz.core.errors import InputError, warn
from pyfz.tools.files import shortened
from pyfz.tools.sources import gather, include_flags

# MiniZinc's remark on finding the original of a copy.
_TWICE = re.compile(r"Warning: file .* but also exists in current working directory\.?\s*")


class Inputs(NamedTuple):
    words: list[str]
    """The flags and the files, for MiniZinc."""
    root: str
    """The folder that holds the copies. Empty if MiniZinc reads the user's own files."""

    def with_own_paths(self, text: str) -> str:
        """What MiniZinc wrote, as if it had read the user's files and not their copies."""
        return _TWICE.sub("", text).replace(self.root, "") if self.root else text


@contextmanager
def in_utf8(files: list[str], flags: list[str], folders: list[str]) -> Iterator[Inputs]:
    """If a file, or one that it includes, is not plain UTF-8, all are copied, line for line.

    `folders` are those of -I. An `InputError` that is raised within names the user's own files.
    """
    sources = gather(files, folders)
    for path in sources.guessed:
        warn_of_code_page(path)
    if sources.is_plain:
        yield Inputs([*flags, *include_flags(folders), *files], "")
        return
    with tempfile.TemporaryDirectory() as folder:
        root = os.path.realpath(folder)
        inputs = Inputs(flags + sources.copy_to(root), root)
        try:
            yield inputs
        except InputError as fault:
            raise InputError(inputs.with_own_paths(str(fault))) from None


@cache  # once for a file, however often it is read
def warn_of_code_page(absolute_path: str) -> None:
    warn(
        f"{shortened(absolute_path)} is not UTF-8, so it is read as Windows-1252; "
        "if a name looks wrong, save the file as UTF-8"
    )
