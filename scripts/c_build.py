"""Compiles the engine's C on every core, and keeps each object while its unit stays the same."""

import hashlib
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

from c_units import Units
from setuptools import Extension
from setuptools.command.build_ext import build_ext

KEPT_OBJECTS = 600

# These run once, on Python's own containers, and gain nothing from the slower optimisations.
COLD = re.compile(
    "___(structure___(?!graph___)|predicates___|problem|model|fusing|post$"
    "|project|capacities|choosing|suggestions|lp___)"
)


class ParallelBuild(build_ext):
    """mypyc makes one library for the engine, and for each module a small one that points to it."""

    def build_extensions(self) -> None:
        self.parallel = os.cpu_count()
        for engine in self.extensions:
            if len(engine.sources) > 1:
                folder = Path(self.build_temp, "units")
                folder.mkdir(parents=True, exist_ok=True)
                shortcut = self._precompile_header(folder, engine)
                for extension in self.extensions:
                    extension.extra_compile_args = [*extension.extra_compile_args, *shortcut]
                self._compile_units(folder, engine)
        super().build_extensions()

    def _precompile_header(self, folder: Path, engine: Extension) -> list[str]:
        """Python's header is most of a small file. Returns the flags that make use of it."""
        header = folder / "python.h"
        header.write_text("#include <Python.h>\n")
        includes = [f"-I{each}" for each in self.include_dirs]
        command = [*self.compiler.compiler_so, *includes, *engine.extra_compile_args]
        done = subprocess.run([*command, "-x", "c-header", header, "-o", f"{header}.gch"])
        return [] if done.returncode else ["-include", str(header)]

    def _compile_units(self, folder: Path, engine: Extension) -> None:
        settings = [sys.version, version("mypy"), *self.compiler.compiler_so, *self.include_dirs]

        def compiled(name: str, text: str) -> str:
            flags = engine.extra_compile_args + ["-O1"] * bool(COLD.search(name))
            digest = hashlib.sha256(" ".join([*settings, *flags, text]).encode())
            kept = folder / f"{digest.hexdigest()[:32]}.o"
            if not kept.exists():
                source = kept.with_suffix(".c")
                source.write_text(text, encoding="utf-8")
                [made] = self.compiler.compile(
                    [str(source)],
                    output_dir=str(folder / "new"),
                    include_dirs=engine.include_dirs,
                    extra_postargs=flags,
                )
                os.replace(made, kept)  # so that an interrupted build leaves no half of one
                source.unlink()
            kept.touch()
            return str(kept)

        texts = _texts(engine)
        with ThreadPoolExecutor(self.parallel) as pool:
            names = sorted(texts, key=lambda name: -len(texts[name]))
            engine.extra_objects = list(pool.map(compiled, names, map(texts.get, names)))
        engine.sources, engine.depends = [], engine.extra_objects
        Path(self.get_ext_fullpath(engine.name)).unlink(missing_ok=True)
        for old in sorted(folder.glob("*.o"), key=os.path.getmtime)[:-KEPT_OBJECTS]:
            old.unlink()


def _texts(engine: Extension) -> dict[str, str]:
    """A unit for each module, for the tables of literals, and for each file of mypyc's own."""
    paths = [Path(name) for name in engine.sources]
    [main] = [path for path in paths if path.name == "__native_engine.c"]
    modules = [path for path in paths if path.name.startswith("__native_") and path != main]
    headers = [main.with_suffix(".h"), main.with_name("__native_internal_engine.h")]
    units = Units(headers, modules)
    texts = {path.stem: units.text(path.stem) for path in modules}
    whole = "".join(path.read_text(encoding="utf-8") for path in headers)
    for path in paths:
        if path not in modules:  # the comment ties it to what it includes
            digest = hashlib.sha256(path.read_bytes() + whole.encode() * (path == main))
            texts[str(path)] = f'// {digest.hexdigest()}\n#include "{path.resolve()}"\n'
    engine.include_dirs.append(str(main.parent))
    return texts | {"literals": units.tables()}
