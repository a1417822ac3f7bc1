# pyfz: interpreted
"""Loading plugins: modules whose import enters predicates or rules in the tables."""

import os
import sys
from collections.abc import Callable
from functools import cache, partial

from pyfz.core.errors import InputError

GROUP = "pyfz.plugins"
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def blame(what: str, fault: Exception) -> InputError:
    """The error for a fault in a plugin's code, with the last line that ran outside pyfz."""
    import traceback

    frames = [
        f" ({frame.filename}, line {frame.lineno})"
        for frame in traceback.extract_tb(fault.__traceback__)
        if os.path.isabs(frame.filename) and not frame.filename.startswith(_PACKAGE)
    ]
    place = "" if isinstance(fault, SyntaxError | ImportError) else "".join(frames[-1:])
    return InputError(f"{what} failed with {type(fault).__name__}: {fault}{place}")


@cache
def load(plugin: str) -> None:
    """Import a plugin, given as a `.py` file or as a module's name."""
    import importlib

    if not plugin.endswith(".py"):
        _import(plugin, partial(importlib.import_module, plugin))
    elif os.path.isfile(plugin):
        _import(plugin, partial(_run_file, os.path.abspath(plugin)))
    else:
        raise InputError(f"the plugin {plugin} is not a file")


@cache
def load_installed() -> None:
    """Import the installed packages' plugins. This is slow, so it waits for an unknown name."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=GROUP):
        _import(entry.name, entry.load)


def _import(plugin: str, run: Callable[[], object]) -> None:
    try:
        run()
    except Exception as fault:
        raise blame(f"loading the plugin {plugin}", fault) from fault


def _run_file(path: str) -> None:
    from importlib.util import module_from_spec, spec_from_file_location

    name = "pyfz_plugin_" + os.path.basename(path).removesuffix(".py")
    spec = spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
