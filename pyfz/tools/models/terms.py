"""The objective as a sum of terms, in the model's own words.

MiniZinc writes out every subtotal, so FlatZinc has only one long sum. The text is split instead,
at each `+` and `-`, through brackets, constant factors, `sum`s and the definitions of variables.
Whatever else stands there is one term.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from pyfz.tools.models.outline import Outline
from pyfz.tools.models.tokens import Token, is_arithmetic, names_in, split, text_of, words_of

MOST_DEPTH = 12  # definitions within one another
LONGEST_NAME = 40

_OPERATOR = re.compile(r"[-+*/^]|div|mod|`\w+`")


class Term(NamedTuple):
    name: str
    """The variable that it is, or is part of, or else its text without the indices."""
    text: str
    """MiniZinc for what it adds to the objective."""
    over: str = ""
    """The set or the array that it is a sum over, if any."""
    parts: str = ""
    """MiniZinc for the list of what each member of that adds."""


class _Scope(NamedTuple):
    before: str = ""
    after: str = ""
    """With these on its two sides, an expression counts as it does in the objective."""
    name: str = ""
    is_split: bool = False  # the objective has more terms than this one
    is_named: bool = False  # its name is settled, since it is one of several terms
    over: str = ""
    each: tuple[str, str] = "", ""  # as `before` and `after`, for the member `pyfz_k` of `over`
    depth: int = 0

    def within(self, before: str, after: str) -> "_Scope":
        each = self.each[0] + before, after + self.each[1]
        return self._replace(before=self.before + before, after=after + self.after, each=each)


def objective_terms(outline: Outline, variables: Collection[str]) -> list[Term]:
    """Of several goals, it is the first. There are none for satisfaction."""
    goal = _objective(outline.solve.tokens) if outline.solve else []
    return _Splitter(outline, variables).terms(goal, _Scope()) if goal else []


def _objective(tokens: list[Token]) -> list[Token]:
    words = words_of(tokens)
    for k, word in enumerate(words):
        if word in ("minimize", "maximize"):
            return tokens[k + 1 :]
    for k, word in enumerate(words[:-1]):
        if word == "goal_hierarchy" and words_of(tokens[k + 1].inside) == ["["]:
            first = split(tokens[k + 1].inside[0].inside, ",")[0]
            if len(first) == 2 and re.search("(min|max)_goal$", first[0].text):
                return first[1].inside
    return []


class _Splitter:
    def __init__(self, outline: Outline, variables: Collection[str]) -> None:
        self.outline = outline
        self.variables = set(variables)
        self.definitions = {x: own.value for x, own in outline.declarations.items() if own.value}
        for item in outline.constraints:
            is_plain = {"->", "<-", "<->", "\\/", "xor"}.isdisjoint(words_of(item.tokens))
            for each in split(item.tokens[1:], "/\\") if is_plain else []:
                sides = list(filter(None, split(each, "=")))
                for one, other in (sides, sides[::-1]) if len(sides) == 2 else []:
                    if len(one) == 1 and is_arithmetic(other):
                        self.definitions.setdefault(one[0].text.strip("'"), other)

    def terms(self, tokens: list[Token], scope: _Scope) -> list[Term]:
        found = self._opened(tokens, scope) if is_arithmetic(tokens) else None
        if found:
            return found
        name = _without_indices(tokens)
        name = f"sum over {scope.over}" if scope.over and len(name) > LONGEST_NAME else name
        return [self._leaf(tokens, scope, scope.name or name)]

    def _opened(self, tokens: list[Token], scope: _Scope) -> list[Term] | None:
        if len(addends := _addends(tokens)) > 1:
            is_difference = any(x[0].text == "-" and len(x) > 2 for x in addends)
            if scope.before.strip("(") and (is_difference or not all(map(self._varies, addends))):
                return None  # the halves of `weight * (end[j] - due[j])` would mean little
            inner = scope._replace(is_split=True, name=scope.name * scope.is_named)
            return [term for each in addends for term in self.terms(each, inner)]
        match words_of(tokens):
            case ["+", *_]:
                return self.terms(tokens[1:], scope)
            case ["-", *_] if "^" not in words_of(tokens):
                return self.terms(tokens[1:], scope.within("-", ""))
            case ["("] | ["int2float", "("] if len(split(tokens[-1].inside, ",")) == 1:
                return self.terms(tokens[-1].inside, scope.within("(", ")"))
            case ["sum", "(", "("]:
                return self._sum(tokens[1].inside, tokens[2].inside, scope)
            case ["sum", "("]:
                return self._sum_of_array(tokens[1].inside, scope)
            case [word] if word.strip("'") in self.variables and not scope.over:
                return self._variable(tokens, word.strip("'"), scope)
        return self._product(tokens, scope)

    def _variable(self, tokens: list[Token], name: str, scope: _Scope) -> list[Term]:
        """The name that stands in the objective's own sum is kept for all that is within."""
        if not scope.is_named:
            scope = scope._replace(name=name, is_named=scope.is_split)
        definition = self.definitions.get(name)
        if definition and scope.depth < MOST_DEPTH:
            found = self.terms(definition, scope.within("(", ")")._replace(depth=scope.depth + 1))
            if not scope.is_named and len(found) > 1:
                return found
            if any(each.over for each in found):
                return found
        return [self._leaf(tokens, scope, scope.name)]

    def _product(self, tokens: list[Token], scope: _Scope) -> list[Term] | None:
        """One factor has the variables, and is no divisor."""
        factors = split(tokens, "*", "/")
        varying = [each for each in factors if self._varies(each)]
        if len(factors) < 2 or len(varying) != 1 or {"div", "mod", "^"} & set(words_of(tokens)):
            return None
        first = tokens.index(varying[0][0])
        before, after = tokens[:first], tokens[first + len(varying[0]) :]
        if words_of(before)[-1:] == ["/"] or (scope.over and words_of(varying[0]) != ["("]):
            return None
        spaced = f"{text_of(before)} ".lstrip(), f" {text_of(after)}".rstrip()
        return self.terms(varying[0], scope.within(*spaced))

    def _sum(self, loops: list[Token], body: list[Token], scope: _Scope) -> list[Term]:
        """The outermost loop is opened, if it is over constants."""
        inner = scope.within(f"sum({text_of(loops)})(", ")")
        words = words_of(loops)
        if not scope.over and "in" in words and "=" not in words[: words.index("in")]:
            place = words.index("in")
            source = split(loops[place + 1 :], ",", "where")[0]
            if not self._varies(source):
                rest = f" {text_of(loops[2 + len(source) :] if place == 1 else loops[1:])}"
                head = f"{scope.before}sum({loops[0].text} in [pyfz_k]{rest})("
                inner = inner._replace(over=text_of(source), each=(head, inner.after))
        return self.terms(body, inner)

    def _sum_of_array(self, tokens: list[Token], scope: _Scope) -> list[Term] | None:
        match words_of(tokens):
            case ["["] if len(sides := split(tokens[0].inside, "|")) == 2 and all(sides):
                return self._sum(sides[1], sides[0], scope)
            case ["["] if "|" not in words_of(tokens[0].inside) and tokens[0].inside:
                inner = scope._replace(is_split=True, name=scope.name * scope.is_named)
                items = filter(None, split(tokens[0].inside, ","))
                return [x for each in items for x in self.terms(each, inner.within("(", ")"))]
            case [word] if (name := word.strip("'")) in self.variables and not scope.over:
                text = f"{scope.before}sum({word}){scope.after}"
                parts = f"[{scope.before}pyfz_k{scope.after} | pyfz_k in array1d({word})]"
                return [Term(scope.name if scope.is_named else name, text, name, parts)]
        return None

    def _leaf(self, tokens: list[Token], scope: _Scope, name: str) -> Term:
        own = text_of(tokens) if is_arithmetic(tokens) else f"({text_of(tokens)})"
        parts = f"[{own.join(scope.each)} | pyfz_k in {scope.over}]" if scope.over else ""
        return Term(name, scope.before + own + scope.after, scope.over, parts)

    def _varies(self, tokens: list[Token]) -> bool:
        """A parameter's own declaration may mention a variable, as in `index_set(x)`."""
        words = re.sub(r"\b(index_set\w*|length)\([^()]*\)", "", text_of(tokens))
        names = names_in(words)
        called = self.outline.reach(names & self.outline.functions.keys())
        return not self.variables.isdisjoint(names | called)


def _addends(tokens: list[Token]) -> list[list[Token]]:
    """Each keeps the sign before it."""
    found: list[list[Token]] = [[]]
    for token in tokens:
        last = found[-1][-1].text if found[-1] else "+"
        if token.text in "+-" and not (_OPERATOR.fullmatch(last) or re.fullmatch(r"\d+[eE]", last)):
            found.append([])
        found[-1].append(token)
    return found


def _without_indices(tokens: list[Token]) -> str:
    """`wage[k] * rostered[k]` is `wage * rostered`. An index that is a constant number stays."""
    text = text_of(tokens)
    if re.fullmatch(r"\w+\[[\d, ]*\]", text):
        return text
    while (shorter := re.sub(r"(?<=[\w'])\[[^][]*\]", "", text)) != text:
        text = shorter
    return text
