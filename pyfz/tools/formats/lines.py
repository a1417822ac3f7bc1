"""Lines of numbers, each of which knows its place in the file."""

import re
from typing import NamedTuple

from pyfz.core.errors import InputError
from pyfz.flatzinc.syntax import error_at

MAX_DIGITS = 12

NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*")


class Line(NamedTuple):
    number: int
    words: list[str]

    def is_numeric(self) -> bool:
        return all(NUMBER.fullmatch(word) for word in self.words)

    def integers(self, what: str, count: int | None = None) -> list[int]:
        for word in self.words:
            if not (word.isascii() and word.isdigit()):
                raise self.error(f"{what}: expected a whole number from 0 up, not {word[:20]!r}")
            if len(word) > MAX_DIGITS:
                raise self.error(f"{what}: a number has more than {MAX_DIGITS} digits")
        if count is not None and len(self.words) != count:
            raise self.error(f"{what}: expected {count} numbers, not {len(self.words)}")
        return [int(word) for word in self.words]

    def error(self, message: str) -> InputError:
        return error_at(self.number, message)


def lines_of(text: str) -> list[Line]:
    """The lines that say something. `#` begins a comment."""
    numbered = enumerate(text.split("\n"), 1)
    lines = [Line(number, line.partition("#")[0].split()) for number, line in numbered]
    return [line for line in lines if "".join(line.words).strip("*-+=")]


def data_of(text: str) -> list[Line]:
    """The lines of numbers, without the titles before them and the remarks after them."""
    lines = lines_of(text)
    first = next((k for k, line in enumerate(lines) if line.is_numeric()), None)
    if first is None:
        raise InputError("the file has no line of numbers separated by spaces")
    last = max(k for k, line in enumerate(lines) if NUMBER.fullmatch(line.words[0]))
    return lines[first : last + 1]
