"""A model's own files, gathered so that they can be changed or sent elsewhere."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import read_text

_INCLUDE = re.compile(r'%[^\n]*|/\*.*?\*/|(\binclude\s*")([^"\n]*)"|"(?:[^"\\\n]|\\.)*"', re.DOTALL)


class Sources(NamedTuple):
    """Paths are absolute. MiniZinc's and the solvers' libraries are not among them."""

    texts: dict[str, str]
    given: list[str]
    """The model and the data, as on the command line."""
    included: list[str]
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
        flags = [word for folder in self.folders for word in ("-I", root + folder)]
        return flags + [root + path for path in self.given]


def gather(files: Sequence[str], folders: Sequence[str]) -> Sources:
    given, places = list(map(os.path.abspath, files)), list(map(os.path.abspath, folders))
    texts: dict[str, str] = {}
    reached = list(given)
    for path in reached:
        texts[path] = _read(path)
        names = [x[2] for x in _INCLUDE.finditer(texts[path]) if x[1] and path.endswith(".mzn")]
        for name in names:
            options = [
                os.path.abspath(os.path.join(x, name)) for x in [*places, os.path.dirname(path)]
            ]
            reached += [x for x in options if os.path.isfile(x) and x not in reached][:1]
    for folder in places:
        texts |= {
            str(x): _read(str(x)) for x in Path(folder).glob("[!.]*.mzn") if str(x) not in texts
        }
    return Sources(texts, given, reached[len(given) :], places)


def _read(path: str) -> str:
    try:
        return read_text(path)
    except InputError as fault:
        raise InputError(f"{os.path.relpath(path)}: {fault}") from None
