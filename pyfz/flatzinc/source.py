# pyfz: interpreted
"""The one place where a file becomes text."""

import codecs
import os
import re
from typing import NamedTuple

from pyfz.core.errors import InputError

MAX_BYTES = 1 << 30

WINDOWS = "cp1252"
"""What a file is taken to be in, if it is not Unicode."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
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


class Source(NamedTuple):
    text: str
    """Every line ends in a newline."""
    encoding: str
    """The file's, by Python's name for it."""
    is_plain: bool
    """The file is this text in UTF-8, with LF or CRLF. MiniZinc reads no other kind rightly."""


def read_flatzinc(path: str) -> str:
    text = read_text(path)
    refuse_other_kinds(path, text, "FlatZinc")
    return text


def read_text(path: str) -> str:
    return read_source(path).text


def read_source(path: str) -> Source:
    if path.lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError("this is a spreadsheet, which pyfz does not read: make it a model's data")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise InputError("the file is larger than the limit of 1 GiB")
            data = file.read()
    except OSError as fault:
        raise InputError(f"cannot be read: {fault.strerror}") from None
    decoded, encoding = _decode(data)
    if "\0" in decoded:
        raise InputError("the file is binary, not text; save it as UTF-8")
    decoded = decoded.replace("\r\n", "\n")
    # Files that were joined have a mark at each start, and DOS ends a file with Ctrl-Z.
    text = decoded.replace("\r", "\n").replace("\n\ufeff", "\n").lstrip("\ufeff")
    if "\x1a" in text:
        text = text.rstrip().removesuffix("\x1a")
    if path.endswith(".json"):
        text = re.sub(r"\\\\|((?:\\u(?!00[0-7])[0-9a-fA-F]{4})+)", _spelled_out, text)
    return Source(text, encoding, encoding == "utf-8" and text == decoded)


def _decode(data: bytes) -> tuple[str, str]:
    """The text and its encoding."""
    encoding = _encoding_of(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            return data.decode(encoding, errors="replace"), encoding
    return _decode_mixed(data.removeprefix(codecs.BOM_UTF8)), WINDOWS


def _encoding_of(data: bytes) -> str:
    """By the byte-order mark. UTF-16 also shows without one: in ASCII, every other byte is 0."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:4096:2], data[1:4096:2]
    for high_bytes, name in ((odd, "utf-16-le"), (even, "utf-16-be")):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return name
    return "utf-8"


def _decode_mixed(data: bytes) -> str:
    """Windows-1252, but a file that two editors have saved holds UTF-8 as well.

    Some Windows-1252 is valid UTF-8 by chance, such as the end of „Fuß“. So a run of bytes counts
    as UTF-8 only if most runs in the file are valid, or if it gives Western letters.
    """
    pieces = re.split(rb"([\x80-\xff]+)", data.replace(b"\n" + codecs.BOM_UTF8, b"\n"))
    runs = [piece.decode("utf-8", errors="replace") for piece in pieces[1::2]]
    is_mostly_utf8 = 2 * sum("\ufffd" not in run for run in runs) > len(runs)

    def decoded(piece: bytes) -> str:
        try:
            text = piece.decode("utf-8")
            if not is_mostly_utf8:
                text.encode(WINDOWS)
        except UnicodeError:
            return piece.decode(WINDOWS, errors="replace")
        return text

    return "".join(map(decoded, pieces))


def _spelled_out(match: re.Match[str]) -> str:
    """The letters of JSON's `\\u00e9`, which MiniZinc would leave in a name as they stand."""
    if not match[1]:
        return match[0]
    return bytes.fromhex(match[1].replace("\\u", "")).decode("utf-16-be", errors="replace")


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
