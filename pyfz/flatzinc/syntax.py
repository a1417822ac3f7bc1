"""FlatZinc items as they are written, before names are resolved.

An expression is an int, a bool, a float, a str (which is a name), a list, or a class below.
"""

from typing import Final, final

from pyfz.core.errors import InputError
from pyfz.core.integers import Ranges

MAX_NESTING: Final = 100
MAX_DIGITS: Final = 40


def error_at(line: int, message: object) -> InputError:
    return InputError(f"line {line}: {message}")


def too_deep(line: int) -> InputError:
    return error_at(line, f"an expression is nested more than {MAX_NESTING} deep")


@final
class IntSet:
    """`written` keeps the ends of a range, which matter for an empty index set such as `1..0`."""

    def __init__(self, ranges: Ranges, written: tuple[int, int] | None = None) -> None:
        self.ranges = ranges
        self.written = written


def interval(low: int, high: int) -> IntSet:
    return IntSet([(low, high)] if low <= high else [], (low, high))


@final
class FloatSet:
    """A range of floats, or a set of them as ranges of one."""

    def __init__(self, ranges: list[tuple[float, float]]) -> None:
        self.ranges = ranges


@final
class Text:
    """A string, with its escapes as written."""

    def __init__(self, value: str) -> None:
        self.value = value


@final
class Call:
    """An annotation. One without arguments is first read as a name."""

    def __init__(self, name: str, arguments: list[object]) -> None:
        self.name = name
        self.arguments = arguments


@final
class Access:
    """`name[index]`."""

    def __init__(self, name: str, index: int) -> None:
        self.name = name
        self.index = index


@final
class Type:
    """`base` is "int", "bool", "float" or "set". `length` is None for a scalar."""

    def __init__(self, base: str, domain: IntSet | FloatSet | None = None) -> None:
        self.base = base
        self.domain = domain
        self.is_variable = False
        self.length: int | None = None


class Item:
    def __init__(self, line: int, name: str, annotations: list[object]) -> None:
        self.line = line
        self.name = name
        self.annotations = annotations


@final
class Declaration(Item):
    def __init__(
        self, line: int, kind: Type, name: str, annotations: list[object], value: object
    ) -> None:
        super().__init__(line, name, annotations)
        self.kind = kind
        self.value = value  # None if there is none


@final
class Constraint(Item):
    def __init__(
        self, line: int, name: str, arguments: list[object], annotations: list[object]
    ) -> None:
        super().__init__(line, name, annotations)
        self.arguments = arguments


def flattened(arguments: list[object]) -> list[object]:
    """A constraint's arguments, with each array's items in its place."""
    return [x for each in arguments for x in (each if isinstance(each, list) else [each])]


@final
class Solve(Item):
    """`name` is "satisfy", "minimize" or "maximize"."""

    def __init__(self, line: int, name: str, annotations: list[object], objective: object) -> None:
        super().__init__(line, name, annotations)
        self.objective = objective
