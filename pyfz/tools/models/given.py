"""A model and its data as Python gives them, turned into the files that the commands take."""

import json
import os
import tempfile
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyfz.core.clock import Clock
from pyfz.core.errors import InputError
from pyfz.tools.models.compilation import compiler_for
from pyfz.tools.models.data import Converter
from pyfz.tools.models.outline import Outline

FileName = str | os.PathLike[str]
Data = Mapping[str, Any] | FileName | Sequence[Mapping[str, Any] | FileName] | None

TEXT, DATA = "model.mzn", "data.json"  # the files for what is given as values


@contextmanager
def as_arguments(model: FileName, data: Data, include: Sequence[FileName]) -> Iterator[Namespace]:
    """Within it, an error names the files that stand for values without their folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        arguments = Namespace(
            model=os.fspath(model), data=[], define=[], hidden=f"{folder}{os.sep}"
        )
        folders = [include] if isinstance(include, str | os.PathLike) else include
        arguments.include = [os.fspath(x) for x in folders]
        if isinstance(model, str) and ";" in model and not os.path.isfile(model):
            (folder / TEXT).write_text(model, "utf-8")
            arguments.model = str(folder / TEXT)
        items = [] if data is None else data if isinstance(data, list | tuple) else [data]
        arguments.data = [os.fspath(x) for x in items if isinstance(x, str | os.PathLike)]
        try:
            if values := [x for x in items if not isinstance(x, str | os.PathLike)]:
                record, arguments.define = _converted(arguments, values)
                (folder / DATA).write_text(json.dumps(record, ensure_ascii=False), "utf-8")
                arguments.data += [str(folder / DATA)] * bool(record)
            yield arguments
        except InputError as fault:
            raise InputError(str(fault).replace(arguments.hidden, "")) from None


def _converted(arguments: Namespace, values: list[Any]) -> tuple[dict[str, object], list[str]]:
    """For a JSON file, and for -D. A whole data frame gives the columns that the model has."""
    if not arguments.model.endswith(".mzn"):
        raise InputError(f"{arguments.model} takes no data: only a .mzn model does")
    with compiler_for(arguments, Clock()) as compiler:
        types, outline = compiler.types(), Outline(compiler)
    given: dict[str, Any] = {}
    for each in values:
        if not hasattr(each, "items"):
            raise InputError(f"data must be a dictionary or the name of a file, not {each!r}")
        given |= {x: y for x, y in each.items() if isinstance(each, Mapping) or x in types}
    record, defines = Converter(types, outline.enums, given).record(), []
    for name in [
        x
        for x, value in record.items()
        if isinstance(value, list) and set(map(type, _leaves(value))) == {type(None)}
    ]:
        # MiniZinc 2.6 cannot tell the type of a list in which every item is absent.
        size, items = (
            len(_leaves(record.pop(name))),
            f"let {{ opt {types[name].get('enum_type', types[name]['type'])}: x = <> }} in x",
        )
        sets = outline.index_sets(name)
        shape = ", ".join(f"1..{size}" if x == "int" else x for x in sets)
        defines.append(f"'{name}' = array{len(sets)}d({shape}, [{items} | k in 1..{size}]);")
    return record, defines


def _leaves(value: object) -> list[object]:
    return [x for each in value for x in _leaves(each)] if isinstance(value, list) else [value]
