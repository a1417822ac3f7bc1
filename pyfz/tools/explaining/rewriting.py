"""A copy of the model in which each constraint can be switched off, one loop value at a time.

MiniZinc folds `x <= 5` into a domain, and stops at the first contradiction that it meets. So each
*part*, which is what stands under a constraint's `forall`s and conjunctions, gets a guard that
MiniZinc knows nothing about. A guard would make it decompose a global constraint, so a part that
calls one is *rigid*: it is compiled or left out, as `pyfz_kept` says.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from pyfz.tools.explaining.tokens import Token, split, tokens_of
from pyfz.tools.sources import Sources

PREAMBLE = """
annotation pyfz_part(string: key);
predicate pyfz_switch(string: key, var bool: guard);
function var bool: pyfz_guard(string: key) :: promise_total =
  let { var bool: guard; constraint pyfz_switch(key, guard) } in guard;
"""

_WEAKER = ("->", "<-", "<->", "\\/", "xor")  # than a conjunction
_THROUGH = ("redundant_constraint", "implied_constraint", "symmetry_breaking_constraint")
_PLAIN_CALLS = re.compile(
    r"abs|absent|arg_m..|array\dd|assert|bool2int|card|ceil|col|count|deopt|dom\w*|enum\w+|exists|fix"
    r"|floor|forall|has_\w+|iffall|index_set\w*|int2float|is_fixed|[lu]b\w*|length|max|min|occurs|pow"
    r"|product|reverse|round|row|set2array|show|sum|to_enum|trace|xorall"
    r"|in|not|div|mod|xor|where|then|else|elseif|diff|union|intersect|subset|superset|symdiff|default"
)


class Part(NamedTuple):
    file: str
    line: int
    text: str
    name: str
    is_rigid: bool


class Rewritten(NamedTuple):
    sources: Sources
    parts: list[Part]
    """A part's key is its place here, then the values of its loops: `3 i = 1, j = 2`."""


def rewrite(sources: Sources) -> Rewritten:
    files = {
        x: tokens_of(sources.texts[x])
        for x in sources.given + sources.included
        if x.endswith(".mzn")
    }
    plain, parts, texts = _plain_names(list(files.values())), list[Part](), dict(sources.texts)
    for path, tokens in files.items():
        texts[path] = _Rewriter(path, sources.texts[path], plain, parts).rewritten(tokens)
    return Rewritten(sources._replace(texts=texts), parts)


def _calls(tokens: list[Token]) -> set[str]:
    pairs = list(pairwise(tokens))
    own = {
        x.text for x, y in pairs if y.text == "(" and re.match(r"[\w']", x.text) and x.text != "if"
    }
    inner = [_calls(token.inside) for token in tokens if token.inside]
    return {name for name in own.union(*inner) if not _PLAIN_CALLS.fullmatch(name)}


def _plain_names(files: list[list[Token]]) -> set[str]:
    """The model's own predicates and functions that lead to no global constraint."""
    bodies: dict[str, set[str]] = {}
    for item in [item for tokens in files for item in split(tokens, ";") if item]:
        words = [token.text for token in item]
        if words[0] in ("predicate", "function", "test") and "(" in words and "=" in words:
            name = words[words.index("(") - 1]
            bodies.setdefault(name, set()).update(_calls(item[words.index("=") + 1 :]))
    plain = set(bodies)
    while leading := {name for name in plain if not bodies[name] <= plain}:
        plain -= leading
    return plain


class _Rewriter:
    def __init__(self, path: str, source: str, plain: set[str], parts: list[Part]) -> None:
        self.path = path
        self.source = source
        self.plain = plain
        self.parts = parts
        self.changes: list[tuple[int, int, str]] = []

    def rewritten(self, tokens: list[Token]) -> str:
        """Every line keeps its number."""
        for item in split(tokens, ";"):
            if item and item[0].text == "constraint":
                is_named = len(item) > 3 and item[1].text == "::"
                self._visit(
                    item[3:] if is_named else item[1:], [], _name(item[2]) if is_named else ""
                )
        text = self.source
        for begin, end, new in sorted(self.changes, reverse=True):
            text = text[:begin] + new + text[end:]
        return text

    def _visit(self, tokens: list[Token], loops: list[str], name: str) -> None:
        words = [token.text for token in tokens]
        if not words or words == ["true"]:
            return
        head = words[: words.index("let")] if "let" in words else words
        if words[:3] == ["let", "{", "in"]:
            if {"var", "constraint"}.isdisjoint(token.text for token in tokens[1].inside):
                self._visit(tokens[3:], loops, name)
                return
        elif "/\\" in head and set(_WEAKER).isdisjoint(head):
            self._visit(tokens[: head.index("/\\")], loops, name)
            for each in _conjuncts(tokens[head.index("/\\") + 1 :]):
                self._visit(each, loops, name)
            return
        elif self._visit_inside(tokens, loops, name):
            return
        self._guard(tokens, loops, name)

    def _visit_inside(self, tokens: list[Token], loops: list[str], name: str) -> bool:
        """Go into brackets, a loop or the branches of an `if`. False if it is none of these."""
        match [token.text for token in tokens]:
            case ["(", "::", text] | ["forall", "(", "(", "::", text] if text.startswith('"'):
                return self._visit_inside(tokens[:-2], loops, _name(tokens[-1]))
            case ["("]:
                self._visit(tokens[0].inside, loops, name)
            case ["forall", "(", "("]:
                self._visit(tokens[2].inside, loops + _looped(tokens[1].inside), name)
            case ["forall", "("] if [x.text for x in tokens[1].inside] == ["["]:
                body, *generators = split(tokens[1].inside[0].inside, "|")
                for each in split(body, ",") if not generators else [body]:
                    self._visit(each, loops + _looped(generators[0] if generators else []), name)
            case [call, "("] if call in _THROUGH:
                self._visit(tokens[1].inside, loops, name)
            case ["if"]:
                for branch in split(tokens[0].inside, "elseif"):
                    for each in split(branch, "then", "else")[1:]:
                        self._visit(each, loops, name)
            case _:
                return False
        return True

    def _guard(self, tokens: list[Token], loops: list[str], name: str) -> None:
        begin, end = tokens[0].begin, tokens[-1].end
        if len(tokens) > 2 and tokens[-2].text == "::" and tokens[-1].text.startswith('"'):
            name = _name(tokens[-1])
        is_rigid = not _calls(tokens) <= self.plain
        if (
            any(token.text == "assert" for token in tokens[:1])
            and len(tokens) == 2
            and not is_rigid
        ):
            return
        values = ", ".join(f"{each} = \\({each})" for each in dict.fromkeys(loops))
        key = f'"{len(self.parts)} {values}"'
        shown = re.sub(
            r"\s+", " ", re.sub(r'("(?:[^"\\]|\\.)*")|%[^\n]*', r"\1", self.source[begin:end])
        )
        self.parts.append(
            Part(self.path, self.source.count("\n", 0, begin) + 1, shown, name, is_rigid)
        )
        if is_rigid:
            self.changes.append((begin, begin, f"if pyfz_kept({key}) then (("))
            self.changes.append(
                (end, end, f") :: pyfz_part({key})) else pyfz_switch({key}, true) endif")
            )
        else:
            self.changes += [(begin, begin, f"(pyfz_guard({key}) -> ("), (end, end, "))")]


def _conjuncts(tokens: list[Token]) -> list[list[Token]]:
    """A `let` reaches to the end."""
    words = [token.text for token in tokens]
    place = words.index("let") if "let" in words else len(words)
    parts = split(tokens[:place], "/\\")
    return [*parts[:-1], parts[-1] + tokens[place:]]


def _name(token: Token) -> str:
    """A name that holds an expression keeps only its fixed words."""
    return re.sub(r"\\\(.*\)", "...", token.text[1:-1]).replace('\\"', '"')


def _looped(generators: list[Token]) -> list[str]:
    """The names in `i, j in S, k in T where c`."""
    firsts = [each[0].text for each in split(generators, ",") if each]
    return [name for name in firsts if re.fullmatch(r"[^\W\d_]\w*|'.*'", name)]
