"""Just enough of MiniZinc's syntax to find where an expression begins and ends."""

import re
from itertools import pairwise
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
    "\u2200": "forall",
}
_WEAKER = re.compile(  # than a sum
    r"[<>=!~]|<?->|<-|\\/|/\\|::|let|in|default|not|xor|union|intersect|(sym)?diff|su(b|per)set"
)
_OPENING, _CLOSING = ("(", "[", "{", "if"), (")", "]", "}", "endif")


class Token(NamedTuple):
    """A word, a sign or a string. A bracket or an `if` is one token, with all that it holds."""

    text: str
    begin: int
    end: int
    inside: list["Token"]
    written: str
    """All of it on one line, without comments. A blank before it is kept as one space."""


def tokens_of(source: str) -> list[Token]:
    """The source must be one that MiniZinc accepts."""
    open_ones, place, space = [Token("", 0, 0, [], "")], 0, ""
    while place < len(source):
        match = _TOKEN.match(source, place)
        assert match is not None
        begin, place = place, _string_end(source, place) if match[0] == '"' else match.end()
        if match["blank"]:
            space = " "
            continue
        text = source[begin:place]
        token, space = Token(_SPELLINGS.get(text, text), begin, place, [], space + text), ""
        if text in _OPENING:
            open_ones.append(token)
        elif text in _CLOSING and len(open_ones) > 1:
            done = open_ones.pop()
            written = "".join(each.written for each in [done, *done.inside, token])
            open_ones[-1].inside.append(done._replace(end=place, written=written))
        else:
            open_ones[-1].inside.append(token)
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


def words_of(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def text_of(tokens: list[Token]) -> str:
    return "".join(token.written for token in tokens).strip()


def names_in(text: str) -> set[str]:
    """Every name that the text may use, with the words of its strings, and without quotes."""
    return {*re.findall(r"\w+", text), *re.findall(r"(?='([^']*)')", text)}


def is_arithmetic(tokens: list[Token]) -> bool:
    """Whether nothing at its top binds more weakly than a sum."""
    words = words_of(tokens)
    is_joined = any(x == y and x in ".+" for x, y in pairwise(words))
    return not (is_joined or any(map(_WEAKER.fullmatch, words)))
