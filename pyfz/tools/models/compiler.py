"""Running MiniZinc on changed copies of a model."""

import json
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.tools.driver import call
from pyfz.tools.installation import THIS_COPY, write_configuration
from pyfz.tools.sources import Sources
from pyfz.tools.transcoding import Inputs

Types = dict[str, dict[str, Any]]
"""The type of each name that a model declares, as MiniZinc lists them."""

DEFINE = "-D "
"""The text of each -D counts as a data file, whose path is this and a number."""

_EMPTY_JSON = re.compile(r"\s*{\s*}\s*")  # MiniZinc refuses it


class Copy(NamedTuple):
    texts: Mapping[str, str]
    """Of the files that are changed, by their path."""
    added: str
    """Further items of the model."""


ORIGINAL = Copy({}, "")


class Compiler:
    """MiniZinc's complaints are raised as `InputError`s that name the user's files."""

    def __init__(self, sources: Sources, defines: list[str], folder: Path, clock: Clock) -> None:
        self.sources = sources
        self.defines = {f"{DEFINE}{number}": text for number, text in enumerate(defines)}
        self.folder = folder
        self.clock = clock
        self.solver = write_configuration(folder, THIS_COPY)

    def flatzinc(self, copy: Copy, with_paths: bool = False) -> str:
        """Its paths name the user's own files."""
        paths = ["--keep-paths", "--output-paths-to-file", str(self.folder / "paths")]
        self.printed(copy, *(paths if with_paths else []))
        text = (self.folder / "model.fzn").read_text("utf-8", "replace")
        return text.replace(str(self.folder / "files"), "").replace(str(self.folder), "")

    def printed(self, copy: Copy, *flags: str) -> str:
        """What the model prints with `trace_stdout` while it is compiled."""
        target = str(self.folder / "model.fzn")
        return self._call(copy, "-c", "--no-output-ozn", "--fzn", target, *flags)

    def types(self, copy: Copy = ORIGINAL) -> Types:
        listing = self._call(copy, "--model-types-only")
        types: Types = json.loads(listing[listing.index('{"var_types"') :])["var_types"]["vars"]
        return {name.strip("'"): kind for name, kind in types.items()}

    def included(self) -> list[str]:
        """The model's own files that it includes. A library's file of the same name comes first."""
        marks = {path: f"pyfz_file_{number}" for number, path in enumerate(self.sources.included)}
        texts = {
            path: f"int: {mark} = 0; {self.sources.texts[path]}" for path, mark in marks.items()
        }
        types = self.types(Copy(texts, "")) if marks else {}
        return [path for path, mark in marks.items() if mark in types]

    def are_var(self, conditions: Collection[str]) -> dict[str, bool]:
        """Whether each Boolean expression has a variable's type. None of them is evaluated.

        MiniZinc lists no more than the base type, but a variable `where` makes an array optional.
        """
        names = {f"pyfz_question_{number}": text for number, text in enumerate(conditions)}
        lines = [f"any: {x} = [1 | pyfz_none in 1..0 where {text}];" for x, text in names.items()]
        types = self.types(Copy({}, "\n".join(lines))) if lines else {}
        return {text: bool(types[name].get("optional")) for name, text in names.items()}

    def _call(self, copy: Copy, *flags: str) -> str:
        self.clock.poll()
        root, added = str(self.folder / "files"), self.folder / "pyfz_added.mzn"
        added.write_text(copy.added + "\n", "utf-8")
        texts = {path: copy.texts.get(path, text) for path, text in self.sources.texts.items()}
        given = [x for x in self.sources.given if not _EMPTY_JSON.fullmatch(texts[x])]
        words = self.sources._replace(texts=texts, given=given).copy_to(root)
        words += ["--random-seed", "0"]  # so that every copy draws the same random parameters
        for path, text in self.defines.items():
            if (changed := copy.texts.get(path, text)).strip():
                words += ["-D", changed]
        try:
            return call("--solver", self.solver, *words, added, *flags, clock=self.clock)
        except InputError as fault:
            raise InputError(Inputs(words, root).with_own_paths(str(fault))) from None
