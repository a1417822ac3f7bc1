"""Compiles the engine with mypyc, unless there is no working C compiler or PYFZ_COMPILE is 0."""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

sys.path.insert(0, str(Path(__file__).parent / "scripts"))
from c_build import ParallelBuild

ENGINE = ("core", "propagators", "structure", "bounds", "presolve", "search", "flatzinc")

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
    """Whether an empty extension module builds, which takes a compiler and Python's headers."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_trial(void) { return 0; }\n")
        trial = build_ext(Distribution({"ext_modules": [Extension("trial", [str(source)])]}))
        trial.build_lib = trial.build_temp = folder
        try:
            trial.ensure_finalized()
            trial.run()
        except (BaseError, CCompilerError):
            return False
    return True


def extensions() -> list[Extension]:
    if os.environ.get("PYFZ_COMPILE") == "0" or not can_compile():
        print("pyfz: not compiling, so the engine runs interpreted and slowly", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    # Interpreted modules may import libraries that are not there at build time.
    arguments = ["--follow-imports=silent", *engine_files()]
    in_units = sys.platform != "win32"  # their attributes are those of gcc and clang
    modules = mypycify(
        arguments, opt_level="2", debug_level="0", group_name="pyfz.engine", multi_file=in_units
    )
    # Looking for warnings in the generated C takes gcc minutes. Hidden names are called directly.
    flags = ["-w", "-fvisibility=hidden"] if in_units else []
    for module in modules:
        module.extra_compile_args = [*module.extra_compile_args, *flags]
    return modules


class TidyBuild(build):
    """Drops what an earlier build left behind: a stale compiled module would hide its source."""

    def run(self) -> None:
        super().run()
        steps = [self.get_finalized_command(name) for name in self.get_sub_commands()]
        wanted = {Path(name) for step in steps for name in step.get_outputs()}
        for path in Path(self.build_lib).rglob("*"):
            if path.is_file() and path not in wanted:
                path.unlink()


if __name__ == "__main__":
    # pip runs this file for the metadata first, and mypyc's analysis is too slow to repeat.
    describing = not {"dist_info", "egg_info", "sdist"}.isdisjoint(sys.argv)
    setup(
        packages=[*find_packages(include=["pyfz*"]), "pyfz.mzn", "pyfz.globals"],
        package_dir={"pyfz.mzn": "mzn", "pyfz.globals": "globals"},
        ext_modules=[] if describing else extensions(),
        cmdclass={"build": TidyBuild, "build_ext": ParallelBuild},
    )
