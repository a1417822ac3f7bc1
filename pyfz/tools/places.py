"""Where in the user's model a FlatZinc constraint comes from, by the path that MiniZinc keeps."""

import os
import re
from typing import NamedTuple

from pyfz.flatzinc.problem import Problem
from pyfz.flatzinc.syntax import Call, Constraint, flattened
from pyfz.propagators.scheduling.task import Task
from pyfz.structure.stated import StatedResource
from pyfz.tools.files import shortened
from pyfz.tools.installation import PORTABLE_GLOBALS, SOLVER_LIBRARY
from pyfz.tools.names import unescaped

_LIBRARIES = (str(SOLVER_LIBRARY), str(PORTABLE_GLOBALS))
_CONNECTIVES = ("forall", "exists", "clause", "assert", "sum")
_NOTES = re.compile(r':: *(mzn_path|mzn_\w+_name|pyfz_part)\("[^"\\]*(\\.[^"\\]*)*"\)')


class Loop(NamedTuple):
    name: str
    value: str
    file: str
    line: int


class Place(NamedTuple):
    file: str
    """Empty if the FlatZinc has no paths."""
    line: int
    call: str
    """The library's predicate that the model calls there, if any."""
    loops: list[Loop]
    """Those around it, from the outside in."""


def annotation(constraint: Constraint, name: str) -> str:
    for each in constraint.annotations:
        if isinstance(each, Call) and each.name == name and len(each.arguments) == 1:
            return unescaped(each.arguments[0])
    return ""


def number_in(constraint: Constraint, name: str, default: int) -> int:
    """The argument of one of its annotations."""
    calls = [x for x in constraint.annotations if isinstance(x, Call) and x.name == name]
    return next((x for each in calls for x in each.arguments if isinstance(x, int)), default)


def defines(constraint: Constraint, variable: object) -> bool:
    return any(
        isinstance(each, Call) and each.name == "defines_var" and variable in each.arguments
        for each in constraint.annotations
    )


def without_notes(text: str) -> str:
    """Paths and names are most of the FlatZinc that has them, and slow its reading."""
    return _NOTES.sub("", text)


def is_unit_machine(constraint: Constraint) -> bool:
    """MiniZinc turns a resource whose tasks all last one unit into `all_different`."""
    path = annotation(constraint, "mzn_path") if "all_different" in constraint.name else ""
    return re.search(r"(cumulative|disjunctive)\w*;", path) is not None


def stated_resources(problem: Problem) -> list[StatedResource]:
    """In the order of the model, with the machines that MiniZinc has made `all_different`."""
    found, one = list(problem.facts.stated), problem.variable(1)
    for number, constraint in enumerate(problem.constraints):
        if is_unit_machine(constraint):
            tasks = [
                Task(problem.variable(x), one, one, one) for x in flattened(constraint.arguments)
            ]
            found.append(StatedResource(number, tasks, one, []))
    return sorted(found, key=lambda each: each.source)


def place_of(constraint: Constraint) -> Place:
    """A path has a step for each expression on the way: a file, two positions, and what it is."""
    steps = [step.split("|") for step in annotation(constraint, "mzn_path").split(";")]
    own = [step for step in steps if len(step) > 5 and not _is_library(step[0])]
    values = [(re.fullmatch(r"(\w+)=(.*)", step[5]), step) for step in own]
    loops = [Loop(x[1], x[2], step[0], int(step[1])) for x, step in values if x]
    placed = [step for step in own if step[0] and step[1] != "0"]
    if not placed:
        return Place("", constraint.line, "", loops)
    calls = [step[6] for step in placed if step[5] == "ca" and step[6] not in _CONNECTIVES]
    call = calls[-1] if calls and calls[-1].isidentifier() and len(own) < len(steps) - 1 else ""
    return Place(shortened(placed[-1][0]), int(placed[-1][1]), call, loops)


def _is_library(file: str) -> bool:
    return file.startswith(_LIBRARIES) or f"{os.sep}std{os.sep}" in file
