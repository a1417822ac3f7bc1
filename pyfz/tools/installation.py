"""Where this copy of pyfz keeps its parts, and the configuration that shows them to MiniZinc."""

import json
import shlex
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

import pyfz
from pyfz.flags import STOP_FLAGS, extra_flags

PACKAGE = Path(pyfz.__file__).resolve().parent
SOLVER_ID = "org.pyfz.pyfz"
THIS_COPY = "org.pyfz.this-copy"
"""Given the path of a configuration, MiniZinc still prefers a registered one with the same id."""
CONFIGURATION = "pyfz.msc"
LAUNCHER = "fzn-pyfz"


def _data_folder(name: str) -> Path:
    """A wheel carries the folder inside the package; a checkout has it alongside."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


SOLVER_LIBRARY = _data_folder("mzn")
PORTABLE_GLOBALS = _data_folder("globals")


def configuration(folder: Path) -> dict[str, Any]:
    """The solver configuration of this copy, as it is written into `folder`."""
    return {
        "id": SOLVER_ID,
        "name": "pyfz",
        "version": pyfz.__version__,
        "description": "Scheduling with hard and soft capacities",
        "executable": str(_installed_script() or folder.absolute() / LAUNCHER),
        "mznlib": str(SOLVER_LIBRARY),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            *([flag, text, "float", "0"] for flag, _, text in STOP_FLAGS),
            *([flag, text, "string", default] for flag, text, default in extra_flags()),
        ],
    }


def write_configuration(folder: Path, solver_id: str = SOLVER_ID) -> Path:
    """Write the configuration and, for a checkout, which has no `fzn-pyfz`, a script to run it."""
    folder.mkdir(parents=True, exist_ok=True)
    if _installed_script() is None:
        (folder / LAUNCHER).write_text(
            "#!/bin/sh\n"
            f'export PYTHONPATH={shlex.quote(str(PACKAGE.parent))}"${{PYTHONPATH:+:$PYTHONPATH}}"\n'
            f'exec {shlex.quote(sys.executable)} -P -m pyfz.fzn "$@"\n',
            encoding="utf-8",
        )
        (folder / LAUNCHER).chmod(0o755)
    # MiniZinc does not decode \u escapes, so accents are written as they are.
    text = json.dumps(configuration(folder) | {"id": solver_id}, indent=2, ensure_ascii=False)
    (folder / CONFIGURATION).write_text(text + "\n", encoding="utf-8")
    return folder / CONFIGURATION


def _installed_script() -> Path | None:
    """The `fzn-pyfz` that was installed with this very copy of the package."""
    for distribution in metadata.distributions(name="pyfz", path=[str(PACKAGE.parent)]):
        for file in distribution.files or []:
            if file.stem == LAUNCHER:
                return Path(file.locate()).resolve()
    return None


def include_dir(_: object) -> int:
    print(PORTABLE_GLOBALS)
    return 0
