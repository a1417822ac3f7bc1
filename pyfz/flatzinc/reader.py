"""Reading FlatZinc items: a fast scanner for the regular ones, and the grammar for the rest."""

import re
from typing import Final, final

from mypy_extensions import i64

from pyfz.core.integers import ranges_of
from pyfz.flatzinc.syntax import (
    MAX_NESTING,
    Call,
    Constraint,
    Declaration,
    FloatSet,
    IntSet,
    Item,
    Solve,
    Text,
    Type,
    interval,
    too_deep,
)

_REST_OF_PREDICATE: Final = r"[ \t]+[A-Za-z_][A-Za-z0-9_]*[ \t]*\([^();%\n]*\)"
_FLOAT: Final = r"-?[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?(?![0-9A-Za-z_])"
_ITEM_PART: Final = r'[^;"%]+|"(?:\\[^\n]|[^"\\\n])*"?|%[^\n]*'


class _Unusual(Exception):
    """The scanner does not take this item, which may or may not be valid."""


def _is_digit(code: i64) -> bool:
    return ord("0") <= code <= ord("9")


def _is_blank(code: i64) -> bool:
    return code == ord(" ") or code == ord("\t") or code == ord("\r") or code == ord("\f")


def _is_letter(code: i64) -> bool:
    return ord("a") <= code | 32 <= ord("z") or code == ord("_")


@final
class Reader:
    """`next_item` gives each item in turn but the predicate items, then None."""

    def __init__(self, text: str, fast: bool = True) -> None:
        self.text = text + "\n\0"
        self.fast = fast
        self.at: i64 = 0
        self.line: i64 = 1

    def next_item(self) -> Item | None:
        item: Item | None = None
        while item is None:
            self._peek()
            at, line = self.at, self.line
            if at == len(self.text) - 1:
                return None
            try:
                if not self.fast:
                    raise _Unusual
                item = self._item()
            except _Unusual:
                self.at, self.line = at, line
                item = self._item_by_grammar()
        return item

    def _item_by_grammar(self) -> Item | None:
        from pyfz.flatzinc.grammar import parse_item

        text, begin, line = self.text, self.at, self.line
        part = re.compile(_ITEM_PART)
        while (found := part.match(text, self.at, len(text) - 1)) is not None:
            self.at = found.end()
        self.at = min(self.at + 1, len(text) - 1)
        source = text[begin : self.at]
        self.line += source.count("\n")
        return parse_item(source, line)

    def _peek(self) -> i64:
        """Skip white space and comments, and return the code of the next character."""
        text = self.text
        while True:
            code: i64 = ord(text[self.at])
            if code == ord("%"):
                self.at = text.find("\n", self.at)
                continue
            if code == ord("\n"):
                self.line += 1
            elif code > ord(" ") or not _is_blank(code):
                return code
            self.at += 1

    def _accept(self, code: i64) -> bool:
        if self._peek() != code:
            return False
        self.at += 1
        return True

    def _accept_twice(self, code: i64) -> bool:
        """Take `::` or `..`."""
        if self._peek() != code or ord(self.text[self.at + 1]) != code:
            return False
        self.at += 2
        return True

    def _expect(self, code: i64) -> None:
        if not self._accept(code):
            raise _Unusual

    def _match(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.text, self.at)
        if found is None:
            raise _Unusual
        self.at = found.end()
        return found.group()

    def _word(self) -> str:
        if not _is_letter(self._peek()):
            raise _Unusual
        text, begin, at = self.text, self.at, self.at + 1
        while _is_letter(ord(text[at])) or _is_digit(ord(text[at])):
            at += 1
        self.at = at
        return text[begin:at]

    def _keyword(self, keyword: str) -> None:
        if self._word() != keyword:
            raise _Unusual

    def _integer(self) -> int:
        negative = self._accept(ord("-"))
        text, at = self.text, self.at
        value: i64 = 0
        while _is_digit(ord(text[at])) and at - self.at < 18:
            value = 10 * value + ord(text[at]) - ord("0")
            at += 1
        if at == self.at or _is_digit(ord(text[at])) or _is_letter(ord(text[at])):
            raise _Unusual
        self.at = at
        return int(-value if negative else value)

    def _item(self) -> Item | None:
        at, line = self.at, self.line
        word = self._word()
        item: Item | None = None
        if word == "constraint":
            name = self._word()
            self._expect(ord("("))
            item = Constraint(line, name, self._expressions(ord(")"), 1), self._annotations())
        elif word == "solve":
            annotations, goal = self._annotations(), self._word()
            if goal not in ("satisfy", "minimize", "maximize"):
                raise _Unusual
            item = Solve(line, goal, annotations, None if goal == "satisfy" else self._value(0))
        elif word == "predicate":
            self._match(_REST_OF_PREDICATE)
        else:
            self.at = at
            kind = self._type()
            self._expect(ord(":"))
            name, annotations = self._word(), self._annotations()
            value = self._value(0) if self._accept(ord("=")) else None
            item = Declaration(line, kind, name, annotations, value)
        self._expect(ord(";"))
        return item

    def _type(self) -> Type:
        word = self._word()
        length: int | None = None
        if word == "array":
            self._expect(ord("["))
            if self._integer() != 1 or not self._accept_twice(ord(".")):
                raise _Unusual
            length = max(0, self._integer())
            self._expect(ord("]"))
            self._keyword("of")
            word = self._word()
        is_variable = word == "var"
        if is_variable and not _is_letter(self._peek()):
            domain = self._value(0)
            if not isinstance(domain, IntSet | FloatSet):
                raise _Unusual
            kind = Type("int" if isinstance(domain, IntSet) else "float", domain)
        else:
            kind = Type(self._word() if is_variable else word)
            if kind.base == "set":
                self._keyword("of")
                self._keyword("int")
            elif kind.base != "int" and kind.base != "bool" and kind.base != "float":
                raise _Unusual
        kind.is_variable, kind.length = is_variable, length
        return kind

    def _annotations(self) -> list[object]:
        annotations: list[object] = []
        while self._accept_twice(ord(":")):
            annotations.append(self._value(0))
        return annotations

    def _expressions(self, closer: i64, depth: i64) -> list[object]:
        if depth > MAX_NESTING:
            raise too_deep(self.line)
        items: list[object] = []
        while not self._accept(closer):
            items.append(self._value(depth))
            if self._peek() != closer:
                self._expect(ord(","))
        return items

    def _value(self, depth: i64) -> object:
        code = self._peek()
        if _is_letter(code):
            name = self._word()
            if self._accept(ord("(")):
                return Call(name, self._expressions(ord(")"), depth + 1))
            return True if name == "true" else False if name == "false" else name
        if self._accept(ord("[")):
            return self._expressions(ord("]"), depth + 1)
        if self._accept(ord("{")):
            return self._set(depth)
        if code == ord('"'):
            return Text(self._match(r'"(?:\\[^\n]|[^"\\\n])*"')[1:-1])
        begin = self.at
        number = self._integer()
        if ord(self.text[self.at]) == ord(".") and _is_digit(ord(self.text[self.at + 1])):
            self.at = begin
            return self._floats()
        return interval(number, self._integer()) if self._accept_twice(ord(".")) else number

    def _floats(self) -> object:
        low = float(self._match(_FLOAT))
        if not self._accept_twice(ord(".")):
            return low
        self._peek()
        return FloatSet([(low, float(self._match(_FLOAT)))])

    def _set(self, depth: i64) -> IntSet:
        values: list[int] = []
        for item in self._expressions(ord("}"), depth + 1):
            if isinstance(item, bool) or not isinstance(item, int):
                raise _Unusual
            values.append(item)
        return IntSet(ranges_of(values))
