"""Compiles the engine with mypyc, unless there is no C compiler or PYFZ_COMPILE is 0."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, find_packages, setup

ENGINE = ("core", "propagators", "search", "flatzinc")

# A module that begins so is left alone: it is cold, or leans on a library that loads late.
INTERPRETED = b"# pyfz: interpreted"


def engine_files() -> list[str]:
    return [
        str(path)
        for package in ENGINE
        for path in sorted(Path("pyfz", package).rglob("*.py"))
        if path.name != "__init__.py" and not path.read_bytes().startswith(INTERPRETED)
    ]


def can_compile() -> bool:
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cl").split()[0]
    headers = Path(sysconfig.get_path("include"), "Python.h")
    return shutil.which(compiler) is not None and headers.exists()


def extensions() -> list[Extension]:
    if os.environ.get("PYFZ_COMPILE") == "0" or not can_compile():
        print("pyfz: not compiling, so the engine runs interpreted and slowly", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    modules = mypycify(engine_files(), opt_level="2", debug_level="0", group_name="pyfz.engine")
    if sys.platform == "linux":
        for module in modules:
            module.extra_compile_args.append("-fno-semantic-interposition")  # lets gcc inline
    return modules


if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["pyfz*"]), "pyfz.mzn", "pyfz.globals"],
        package_dir={"pyfz.mzn": "mzn", "pyfz.globals": "globals"},
        ext_modules=extensions(),
    )
