"""A model's own files, gathered so that they can be changed or sent elsewhere."""

import os
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import WINDOWS, Source, read_source

_COMMENT = r"%[^\n]*+|/\*(?>.*?\*/)"
_INCLUDE = re.compile(
    rf'{_COMMENT}|(\binclude(?:\s|{_COMMENT})*")([^"\n]*)"|"(?:[^"\\\n]|\\.)*"', re.DOTALL
)


class Sources(NamedTuple):
    """Paths are absolute. MiniZinc's and the solvers' libraries are not among them."""

    texts: dict[str, str]
    given: list[str]
    """The model and the data, as on the command line."""
    included: list[str]
    guessed: list[str]
    """Those of the model's own files that were read as Windows-1252."""
    is_plain: bool
    """MiniZinc can read all the files as they are."""
    folders: list[str]
    """Those of -I. All their MiniZinc files are in `texts`, since a library may include them."""

    def copy_to(self, root: str) -> list[str]:
        """Lay the files out under `root` as they lie here. Returns MiniZinc's arguments."""

        def moved(match: re.Match[str]) -> str:
            is_own = match[1] and os.path.isabs(match[2]) and match[2] in self.texts
            return f'{match[1]}{root}{match[2]}"' if is_own else match[0]

        for folder in self.folders:
            os.makedirs(root + folder, exist_ok=True)
        for path, text in self.texts.items():
            os.makedirs(os.path.dirname(root + path), exist_ok=True)
            Path(root + path).write_text(_INCLUDE.sub(moved, text), encoding="utf-8")
        flags = include_flags([root + folder for folder in self.folders])
        return flags + [root + path for path in self.given]


def include_flags(folders: list[str]) -> list[str]:
    return [word for folder in folders for word in ("-I", folder)]


def gather(files: Sequence[str], folders: Sequence[str]) -> Sources:
    given, places = list(map(_followed, files)), list(map(os.path.realpath, folders))
    texts: dict[str, str] = {}
    reached, read = list(given), cache(_read)

    def follow(match: re.Match[str]) -> str:
        """A copy has no links and no idle folders, so a way through one becomes a full path."""
        homes = [*places, os.path.dirname(os.path.realpath(path))] if match[1] else []
        found = [x for home in homes if os.path.isfile(x := os.path.join(home, match[2]))]
        if not found:
            return match[0]
        is_near = os.path.dirname(found[0]) in (*places, os.path.dirname(path))
        if (target := found[0] if is_near else _followed(found[0])) not in reached:
            reached.append(target)
        is_direct = is_near or (target == found[0] and not os.path.islink(path))
        return match[0] if is_direct else f'{match[1]}{target}"'

    for path in reached:
        is_data = path in given and not path.endswith(".mzn")
        texts[path] = read(path).text if is_data else _INCLUDE.sub(follow, read(path).text)
    for folder in places:
        texts |= {
            str(x): read(str(x)).text for x in Path(folder).glob("[!.]*.mzn") if str(x) not in texts
        }
    guessed = [path for path in reached if read(path).encoding == WINDOWS]
    is_plain = all(read(path).is_plain for path in texts)
    return Sources(texts, given, reached[len(given) :], guessed, is_plain, places)


def _followed(path: str) -> str:
    """MiniZinc seeks a file's includes beside what a link leads to. The ending tells its kind."""
    real = os.path.realpath(path)
    return real if Path(real).suffix == Path(path).suffix else os.path.abspath(path)


def _read(path: str) -> Source:
    try:
        return read_source(path)
    except InputError as fault:
        raise InputError(f"{os.path.relpath(path)}: {fault}") from None
