"""Where in the user's model a FlatZinc constraint comes from, by the path that MiniZinc keeps."""

import os
import re
from typing import NamedTuple

from pyfz.flatzinc.syntax import Call, Constraint
from pyfz.tools.files import shortened
from pyfz.tools.installation import PORTABLE_GLOBALS, SOLVER_LIBRARY
from pyfz.tools.names import unescaped

_LIBRARIES = (str(SOLVER_LIBRARY), str(PORTABLE_GLOBALS))
_CONNECTIVES = ("forall", "exists", "clause", "assert", "sum")


class Place(NamedTuple):
    file: str
    """Empty if the FlatZinc has no paths."""
    line: int
    call: str
    """The library's predicate that the model calls there, if any."""
    loops: str
    """The values of the loops around it, such as `i = 1, j = 3`."""


def annotation(constraint: Constraint, name: str) -> str:
    for each in constraint.annotations:
        if isinstance(each, Call) and each.name == name and len(each.arguments) == 1:
            return unescaped(each.arguments[0])
    return ""


def place_of(constraint: Constraint) -> Place:
    """A path has a step for each expression on the way: a file, two positions, and what it is."""
    steps = [step.split("|") for step in annotation(constraint, "mzn_path").split(";")]
    own = [step for step in steps if len(step) > 5 and not _is_library(step[0])]
    loops = ", ".join(step[5].replace("=", " = ", 1) for step in own if re.match(r"\w+=", step[5]))
    placed = [step for step in own if step[0] and step[1] != "0"]
    if not placed:
        return Place("", constraint.line, "", loops)
    calls = [step[6] for step in placed if step[5] == "ca" and step[6] not in _CONNECTIVES]
    call = calls[-1] if calls and calls[-1].isidentifier() and len(own) < len(steps) - 1 else ""
    return Place(shortened(placed[-1][0]), int(placed[-1][1]), call, loops)


def _is_library(file: str) -> bool:
    return file.startswith(_LIBRARIES) or f"{os.sep}std{os.sep}" in file
