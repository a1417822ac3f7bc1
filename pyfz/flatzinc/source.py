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


def read_text(path: str) -> str:
    """Decode by the byte-order mark, or else as UTF-8, and make every line end in a newline.

    Other bytes can matter only in comments and strings, so they become a replacement character.
    """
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
