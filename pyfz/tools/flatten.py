"""From whatever files the user gives to FlatZinc for pyfz."""

import json
import tempfile
from argparse import Namespace
from contextlib import AbstractContextManager
from pathlib import Path

from pyfz.core.errors import InputError
from pyfz.flatzinc.source import read_flatzinc
from pyfz.tools.files import require_files
from pyfz.tools.formats import read_instance
from pyfz.tools.formats.model import to_flatzinc
from pyfz.tools.installation import THIS_COPY, write_configuration
from pyfz.tools.names import naming_constraints
from pyfz.tools.transcoding import Inputs, in_utf8


def definitions(arguments: Namespace) -> list[str]:
    return [word for text in arguments.define for word in ("-D", text)]


def inputs_for(files: list[str], arguments: Namespace) -> AbstractContextManager[Inputs]:
    """The files, and the flags that are meant for MiniZinc."""
    return in_utf8(files, definitions(arguments), arguments.include)


def flatten(arguments: Namespace) -> str:
    """A MiniZinc model's outputs keep their names."""
    path: str = arguments.model
    suffix, form = Path(path).suffix.lower(), vars(arguments).get("format")
    if form and suffix in (".mzn", ".fzn"):
        raise InputError(f"{path} is a model: --format is for project and job-shop files")
    if suffix == ".mzn":
        require_files(files := [path, *arguments.data])
        with inputs_for(files, arguments) as inputs:
            return inputs.with_own_paths(_compile(inputs.words))
    if suffix == ".dzn" or (suffix == ".json" and arguments.data):
        raise InputError(f"{path} is data: give the model first")
    if arguments.data or arguments.define or arguments.include:
        raise InputError(f"{path} takes no data: only a .mzn model does")
    if suffix != ".fzn":
        return to_flatzinc(read_instance(path, form))
    try:
        return read_flatzinc(path)
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None


def check_model(files: list[str], arguments: Namespace) -> None:
    """Raise MiniZinc's complaint about the syntax, the types or missing data, if it has one."""
    from pyfz.tools.driver import call

    with tempfile.TemporaryDirectory() as folder, inputs_for(files, arguments) as inputs:
        solver = write_configuration(Path(folder), THIS_COPY)
        call("--solver", solver, *inputs.words, "--instance-check-only")


def _compile(words: list[str]) -> str:
    from pyfz.tools.driver import call

    with tempfile.TemporaryDirectory() as folder:
        model = ["--solver", str(write_configuration(Path(folder), THIS_COPY)), *words]
        outputs = json.loads(call(*model, "--model-interface-only"))["output"]
        target = Path(folder, "model.fzn")  # the model itself may print to standard output
        command = [*model, "-c", "--no-output-ozn", "--fzn", str(target)]
        names = Path(folder, "names.mzn")
        names.write_text(naming_constraints(outputs), encoding="utf-8")
        try:
            call(*command, names)
        except InputError:  # a name may be for output only, or the model at fault
            call(*command)
        return target.read_text("utf-8", "replace")
