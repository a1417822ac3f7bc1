# pyfz: interpreted
"""The one place where a file becomes text."""

import codecs
import os

from pyfz.core.errors import InputError

MAX_BYTES = 1 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_KINDS = {
    ".mzn": "a MiniZinc model: run it with `minizinc --solver pyfz`",
    ".fzn": "FlatZinc: run it with `fzn-pyfz` or `minizinc --solver pyfz`",
    **dict.fromkeys((".dzn", ".json"), "data: give it to MiniZinc after its model"),
    **dict.fromkeys(
        (".csv", ".tsv"), "a CSV table, which pyfz does not read: make it a model's data"
    ),
    **dict.fromkeys(
        (".sm", ".mm", ".rcp", ".sch", ".fjs"), "a project or job-shop file: use `pyfz solve`"
    ),
}


def read_flatzinc(path: str) -> str:
    text = read_text(path)
    refuse_other_kinds(path, text, "FlatZinc")
    return text


def read_text(path: str) -> str:
    """Decode by the byte-order mark, or else as UTF-8, and make every line end in a newline.

    Other bytes can matter only in comments and strings, so they become a replacement character.
    """
    if path.lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError("this is a spreadsheet, which pyfz does not read: make it a model's data")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise InputError("the file is larger than the limit of 1 GiB")
            data = file.read()
    except OSError as fault:
        raise InputError(f"cannot be read: {fault.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(
            "the file is binary, or UTF-16 without a byte-order mark; save it as UTF-8"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def refuse_other_kinds(path: str, text: str, wanted: str) -> None:
    """Say what the file is, if its name or its first character shows that it is not `wanted`."""
    suffix = os.path.splitext(path)[1].lower()
    kind = _KINDS.get(suffix, "")
    if text.lstrip().startswith("{"):
        is_flat = '"constraints"' in text
        kind = (
            "FlatZinc in JSON: compile it with `minizinc -c --solver pyfz`"
            if is_flat
            else _KINDS[".json"]
        )
    if kind and not kind.startswith(f"{wanted}:"):
        raise InputError(f"expected {wanted}, but this is {kind}")
