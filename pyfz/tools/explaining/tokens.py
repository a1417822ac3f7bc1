"""Just enough of MiniZinc's syntax to find where an expression begins and ends."""

import re
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?P<blank>\s+|%[^\n]*|/\*.*?\*/)|'[^'\n]*'|`\w+`|\w+|<->|->|<-|\\/|/\\|::|.""", re.DOTALL
)
_SPELLINGS = {
    "\u2227": "/\\",
    "\u2228": "\\/",
    "\u2192": "->",
    "\u2190": "<-",
    "\u2194": "<->",
    "\u27f7": "<->",
    "\u22bb": "xor",
    "\u2208": "in",
}
_OPENING, _CLOSING = ("(", "[", "{", "if"), (")", "]", "}", "endif")


class Token(NamedTuple):
    """A word, a sign or a string. A bracket or an `if` is one token, with all that it holds."""

    text: str
    begin: int
    end: int
    inside: list["Token"]


def tokens_of(source: str) -> list[Token]:
    """The source must be one that MiniZinc accepts."""
    open_ones, place = [Token("", 0, 0, [])], 0
    while place < len(source):
        match = _TOKEN.match(source, place)
        assert match is not None
        begin, place = place, _string_end(source, place) if match[0] == '"' else match.end()
        text = _SPELLINGS.get(match[0], source[begin:place])
        if text in _OPENING:
            open_ones.append(Token(text, begin, place, []))
        elif text in _CLOSING and len(open_ones) > 1:
            done = open_ones.pop()
            open_ones[-1].inside.append(done._replace(end=place))
        elif not match["blank"]:
            open_ones[-1].inside.append(Token(text, begin, place, []))
    return open_ones[0].inside


def _string_end(source: str, place: int) -> int:
    """A string may hold expressions, as in "a \\(f("b"))", and those may hold strings."""
    place, depth = place + 1, 0
    while place < len(source) and (depth or source[place] != '"'):
        if depth and source[place] == '"':
            place = _string_end(source, place)
            continue
        if depth:
            depth += (source[place] == "(") - (source[place] == ")")
        elif source[place] == "\\":
            place += 1
            depth = int(source[place : place + 1] == "(")
        place += 1
    return place + 1


def split(tokens: list[Token], *separators: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
