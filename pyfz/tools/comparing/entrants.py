"""From a solver's name and flags to what MiniZinc is told."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.predicates.table import FAMILIES
from pyfz.tools.comparing import gecode
from pyfz.tools.driver import find_driver, minizinc
from pyfz.tools.installation import PORTABLE_GLOBALS, THIS_COPY, write_configuration


class Entrant(NamedTuple):
    words: list[str]
    """For MiniZinc."""
    streams: bool
    """It can report each better solution."""
    note: str


def split_solvers(text: str) -> list[str]:
    """Split at the commas, except those within a list of rules."""
    labels: list[str] = []
    for piece in filter(None, map(str.strip, text.split(","))):
        flag = re.search(r"--([\w-]+)[ =]+\S+$", labels[-1]) if labels else None
        if flag and flag[1] in FAMILIES and piece.split()[0] in FAMILIES[flag[1]].names():
            labels[-1] += f",{piece}"
        else:
            labels.append(piece)
    return labels


def prepare(label: str, shared: dict[str, list[str]], folder: Path) -> Entrant | None:
    """None if the solver is not installed. `pyfz` is always this copy, registered or not.

    The solver gets those of the `shared` flags that it takes. Any files go into `folder`.
    """
    try:
        name, *flags = shlex.split(label)
    except ValueError as fault:
        raise InputError(f"--solvers: {label}: {fault}") from None
    chosen, note = name, ""
    try:
        if name == "pyfz":
            chosen = str(write_configuration(folder, THIS_COPY))
            solver = minizinc.Solver.load(Path(chosen))
        else:
            solver = minizinc.Solver.lookup(name, find_driver(), refresh=True)
            flags += ["-I", str(PORTABLE_GLOBALS)]
    except LookupError:
        return None
    # MiniZinc lists a solver whose library is missing too, and requires a flag that locates it.
    if not set(solver.requiredFlags) <= set(flags):
        return None
    if not any(flag.startswith(("-G", "--globals-dir")) for flag in flags):
        mended = gecode.mend(solver.id, folder)
        chosen, note = (chosen, "") if mended is None else (str(mended), gecode.NOTE)
    taken = [*solver.stdFlags, *(flag[0] for flag in solver.extraFlags)]
    taken += ["--relGap"] * ("mip" in solver.tags and "--relGap" not in taken)
    flags += [word for flag in taken for word in shared.get(flag, [])]
    return Entrant(["--solver", chosen, *flags], not {"-a", "-i"}.isdisjoint(solver.stdFlags), note)
