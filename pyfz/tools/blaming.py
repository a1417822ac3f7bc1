"""An error in FlatZinc, told in terms of the model that it was compiled from."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.flatzinc.decimals.refusal import Unscalable
from pyfz.flatzinc.stage import Stage
from pyfz.options import Options

TEMPORARY = "mznfile"  # how the names of MiniZinc's own files begin


def about(arguments: Namespace, fault: InputError) -> InputError:
    """A line number is of use only if the user wrote the FlatZinc. Floats are traced back."""
    path: str = arguments.model
    if isinstance(fault, Unscalable) and path.lower().endswith(".mzn"):
        with suppress(InputError):
            return _traced(arguments)
    return InputError(f"{path}: {fault if path.lower().endswith('.fzn') else _lineless(fault)}")


def in_the_users_terms(path: str, fault: InputError) -> InputError:
    """For `fzn-pyfz`. MiniZinc gives it a temporary file, and does not say from which model."""
    if not os.path.basename(path).startswith(TEMPORARY):
        return InputError(f"{path}: {fault}")
    arguments = _minizinc_arguments()
    return InputError(_lineless(fault)) if arguments is None else about(arguments, fault)


def _lineless(fault: InputError) -> str:
    message = str(fault)
    return message.partition(": ")[2] if message.startswith("line ") else message


def _traced(arguments: Namespace) -> InputError:
    """Compile the model again, with the place of each item, which would slow every other run."""
    from pyfz.tools.models.compilation import compiler_for
    from pyfz.tools.models.compiler import ORIGINAL
    from pyfz.tools.places import place_of

    try:
        with compiler_for(arguments, Clock()) as compiler:
            Stage(compiler.flatzinc(ORIGINAL, with_paths=True), Options(), Clock())
    except Unscalable as fault:
        place = place_of(fault.source)
        if place.file:
            return InputError(f"{place.file}: line {place.line}: {fault.reason}")
    raise InputError("the fault has no place")


def _minizinc_arguments() -> Namespace | None:
    """The model and the data on the command line of this process's parent, if the system tells."""
    try:
        words = os.fsdecode(Path(f"/proc/{os.getppid()}/cmdline").read_bytes()).split("\0")
        program = os.readlink(f"/proc/{os.getppid()}/exe")
    except OSError:
        return None
    if "minizinc" not in os.path.basename(program).lower():
        return None
    os.environ["MINIZINC"] = program
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("-D", "--cmdline-data", dest="define", action="append", default=[])
    parser.add_argument("-I", "--search-dir", dest="include", action="append", default=[])
    arguments, rest = parser.parse_known_args(words[1:])
    files = [x for x in rest if x.endswith((".mzn", ".dzn", ".json")) and os.path.isfile(x)]
    models = [x for x in files if x.endswith(".mzn")]
    if not models:
        return None
    arguments.model, arguments.data = models[0], [x for x in files if x != models[0]]
    return arguments
