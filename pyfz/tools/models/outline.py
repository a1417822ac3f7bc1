"""The items of a model's own files, by their kind."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from pyfz.tools.models.compiler import Compiler
from pyfz.tools.models.tokens import Token, names_in, split, text_of, tokens_of, words_of

# What MiniZinc can put under a guard without decomposing a global constraint.
_PLAIN_CALLS = re.compile(
    r"abs|absent|arg_m..|array\dd|assert|bool2int|card|ceil|col|count|deopt|dom\w*|enum\w+|exists|fix"
    r"|floor|forall|has_\w+|iffall|index_set\w*|int2float|is_fixed|[lu]b\w*|length|max|min|occurs|pow"
    r"|product|reverse|round|row|set2array|show|sum|to_enum|trace|xorall"
    r"|in|not|div|mod|xor|where|then|else|elseif|diff|union|intersect|subset|superset|symdiff|default"
)


class SourceItem(NamedTuple):
    path: str
    tokens: list[Token]
    end: int
    """Just after its semicolon."""


class SourceDeclaration(NamedTuple):
    """As in `var 0..9: x :: output = y + 1`: a type, a name with annotations, a value."""

    item: SourceItem
    type: list[Token]
    head: list[Token]
    value: list[Token]


class Outline:
    def __init__(self, compiler: Compiler) -> None:
        texts, given = compiler.sources.texts, compiler.sources.given
        data = {path: texts[path] for path in given if not path.endswith(".mzn")} | compiler.defines
        models = {path: texts[path] for path in given + compiler.included() if path not in data}
        self.texts = models | data
        self.constraints: list[SourceItem] = []
        self.solve: SourceItem | None = None
        self.declarations: dict[str, SourceDeclaration] = {}
        self.assignments: dict[str, SourceItem] = {}
        self.functions: dict[str, list[list[Token]]] = defaultdict(list)
        self.types: set[str] = set()
        self.enums: set[str] = set()
        self._line_ends: dict[str, list[int]] = {}
        self._mentions: dict[str, set[str]] = defaultdict(set)
        for path, text in models.items():
            for item in _items(path, tokens_of(text), ";"):
                self._add(item)
        self._add_data(data)
        self._plain = self._plain_functions()

    def line(self, path: str, token: Token) -> int:
        if path not in self._line_ends:
            self._line_ends[path] = [x.start() for x in re.finditer("\n", self.texts[path])]
        return bisect(self._line_ends[path], token.begin) + 1

    def index_sets(self, name: str) -> list[str]:
        """Those of an array, as it is declared."""
        tokens = self.declarations[name].type
        is_array = words_of(tokens)[:2] == ["array", "["]
        return [text_of(x) for x in split(tokens[1].inside, ",") if x] if is_array else []

    def has_var(self, tokens: list[Token]) -> bool:
        """Whether these tokens declare a variable, in so many words or by a named type."""
        names = list(names_in(text_of(tokens)))
        for name in names:
            if name in self.types:
                names += self._mentions[name] - set(names)
        return "var" in names

    def reach(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their declarations, values and bodies use in turn."""
        reached = set(names)
        waiting = list(reached)
        for name in waiting:
            waiting += (fresh := self._mentions.get(name, set()) - reached)
            reached |= fresh
        return reached

    def is_plain(self, tokens: list[Token]) -> bool:
        """Whether a guard can switch this expression off, and leaves its constraints native."""
        return self._calls(tokens) <= self._plain

    def _add(self, item: SourceItem) -> None:
        tokens, words = item.tokens, words_of(item.tokens)
        if words[0] == "constraint":
            self.constraints.append(item)
        elif words[0] == "solve":
            self.solve = item
        elif words[0] not in ("include", "output"):
            place = _place_of_name(words)
            name = words[place].strip("'")
            self._mentions[name] |= names_in(text_of(tokens))
            if words[0] == "type":
                self.types.add(name)
            elif words[0] == "enum":
                self.enums.add(name)
            elif place == 0:
                self.assignments[name] = item
            elif words[0] in ("predicate", "test", "function") or words[place + 1 :][:1] == ["("]:
                self.functions[name].append(tokens[place + 1 :])
            elif words[place - 1] == ":":
                equals = words.index("=", place) if "=" in words[place:] else len(words)
                self.declarations[name] = SourceDeclaration(
                    item, tokens[: place - 1], tokens[place:equals], tokens[equals + 1 :]
                )

    def _add_data(self, data: dict[str, str]) -> None:
        """Data can be large, and matters only where it gives a variable its value."""
        wanted = {x for x, each in self.declarations.items() if self.has_var(each.type)}
        for path, text in data.items():
            if wanted.isdisjoint(names_in(text)):
                continue
            tokens = tokens_of(text)
            if words_of(tokens) == ["{"]:  # JSON
                items = _items(path, tokens[0].inside, ",")
                self.assignments |= {item.tokens[0].text.strip('"'): item for item in items}
            else:
                for item in _items(path, tokens, ";"):
                    self._add(item)

    def _plain_functions(self) -> set[str]:
        """MiniZinc posts the constraints of a total function whatever guard stands around it."""
        calls = {
            name: set[str]().union(*map(self._calls, forms))
            for name, forms in self.functions.items()
            if all("=" in words_of(x) and "promise_total" not in words_of(x) for x in forms)
        }
        plain = set(calls)
        while leading := {name for name in plain if not calls[name] <= plain}:
            plain -= leading
        return plain

    def _calls(self, tokens: list[Token]) -> set[str]:
        """What these tokens call, other than plain builtins."""
        pairs = pairwise(words_of(tokens))
        called = {x.strip("'") for x, y in pairs if y == "(" and re.match(r"[\w']", x)} - {"if"}
        called |= {x.text.strip("`") for x in tokens if x.text.startswith("`")}
        own = {x for x in called if x in self.functions or not _PLAIN_CALLS.fullmatch(x)}
        return own.union(*(self._calls(token.inside) for token in tokens if token.inside))


def _items(path: str, tokens: list[Token], separator: str) -> list[SourceItem]:
    items, first = [], 0
    for place, token in enumerate(tokens):
        if token.text == separator:
            items.append(SourceItem(path, tokens[first:place], token.end))
            first = place + 1
        elif place == len(tokens) - 1:
            items.append(SourceItem(path, tokens[first:], token.end))
    return [item for item in items if item.tokens]


def _place_of_name(words: list[str]) -> int:
    if words[0] in ("predicate", "test", "annotation", "enum", "type"):
        return 1
    return words.index(":") + 1 if ":" in words and words[1] != "=" else 0
