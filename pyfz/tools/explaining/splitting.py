"""Splitting a constraint item into parts: one for each conjunct, branch and value of a loop.

What stays around the parts is a *frame* of loops, `let`s and `if`s on parameters alone, which
cannot constrain a variable. A condition on variables moves into each part below it, so
`if b then p /\\ q endif` has the parts `if b then p endif` and `if b then q endif`. Only the forms
that are listed here are opened. Any other is one part, as it stands.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from pyfz.tools.explaining.parts import Part
from pyfz.tools.models.outline import Outline, SourceItem
from pyfz.tools.models.tokens import Token, names_in, split, text_of, tokens_of, words_of

Template = list[str | Part]
"""A constraint's expression: its parts, and the text of the frame between them."""

_WEAKER = {"->", "<-", "<->", "\\/", "xor"}  # than a conjunction
_MARKS = ("redundant_constraint", "implied_constraint", "symmetry_breaking_constraint")
_ASIDES = {"assert": 2, "trace": 1, "trace_stdout": 1}  # so many arguments, then the constraint
_NAME = re.compile(r"[^\W\d]\w*|'.*'")


class _Scope(NamedTuple):
    name: str = ""
    before: str = ""
    after: str = ""
    """With these on its two sides, an expression is within the loops and `let`s around."""
    loops: tuple[str, ...] = ()
    lets: tuple[tuple[str, str], ...] = ()
    """Each local name, and its declaration."""
    since: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    """Those on variables."""
    uses: frozenset[str] = frozenset()

    def is_free(self, names: list[str]) -> bool:
        """Whether binding these names would hide none that a part's key or conditions need."""
        taken = [*self.loops, *dict(self.lets), *self.conditions]
        return names_in(" ".join(taken)).isdisjoint(x.strip("'") for x in names)

    def within(self, before: str, after: str) -> "_Scope":
        return self._replace(before=self.before + before, after=after + self.after)

    def using(self, tokens: list[Token]) -> "_Scope":
        return self._replace(uses=self.uses | names_in(text_of(tokens)))


class _Generator(NamedTuple):
    """As in `i, j in S where c`, or `k = e`."""

    tokens: list[Token]
    names: list[str]
    sign: str
    source: list[Token]
    where: list[Token]

    def over(self, source: str) -> str:
        return f"{', '.join(self.names)} {self.sign} {source}"


def whole(outline: Outline, item: SourceItem) -> Template:
    """The item as one part."""
    tokens, name = _expression(item)
    text, line = text_of(tokens), outline.line(item.path, tokens[0])
    return [Part(item.path, line, text, names_in(text), name=_last_name(tokens) or name)]


class Splitter:
    """`is_var` says whether a Boolean expression has a variable's type."""

    def __init__(self, outline: Outline, item: SourceItem, is_var: Callable[[str], bool]) -> None:
        self.outline = outline
        self.item = item
        self.is_var = is_var

    def template(self) -> Template:
        tokens, name = _expression(self.item)
        return self._visit(tokens, _Scope(name))

    def _visit(self, tokens: list[Token], scope: _Scope) -> Template:
        if words_of(tokens) in ([], ["true"]):
            return ["true"]
        if len(conjuncts := _conjuncts(tokens)) > 1:
            return _all([self._visit(each, scope) for each in conjuncts])
        return self._open(tokens, scope) or self._part(tokens, text_of(tokens), scope)

    def _open(self, tokens: list[Token], scope: _Scope) -> Template | None:
        words = words_of(tokens)
        if words[:3] == ["let", "{", "in"]:
            return self._let(tokens[1], tokens[3:], scope)
        if words[0] in self.outline.functions:
            return None
        atom, *annotations = split(tokens, "::")
        if not all(len(each) == 1 or words_of(each)[1:] == ["("] for each in annotations):
            return None
        scope = scope._replace(name=_last_name(tokens) or scope.name)
        match words_of(atom):
            case ["("]:
                return self._visit(atom[0].inside, scope)
            case ["if"]:
                return self._branches(split(atom[0].inside, "elseif"), scope)
            case ["forall", "(", "("]:
                return self._loop(atom[1].inside, atom[2].inside, scope)
            case ["forall", "("] if words_of(atom[1].inside) == ["["]:
                return self._array(atom[1].inside[0].inside, scope)
            case [call, "("] if call in _MARKS:
                return [f"{call}(", *self._visit(atom[1].inside, scope), ")"]
            case [call, "("] if call in _ASIDES:  # the original model has passed its assertions
                arguments = [each for each in split(atom[1].inside, ",") if each]
                if any(words_of(each)[1:2] == [":"] for each in arguments):  # given by name
                    return None
                return _all([self._visit(each, scope) for each in arguments[_ASIDES[call] :]])
        return None

    def _let(self, braces: Token, body: list[Token], scope: _Scope) -> Template | None:
        lets = []
        for each in filter(None, split(braces.inside, ";", ",")):
            words = words_of(each)
            if ":" not in words or words[0] in ("constraint", "any") or self.outline.has_var(each):
                return None
            lets.append((words[words.index(":") + 1], text_of(each)))
        if not scope.is_free(list(dict(lets))):
            return None
        binder = f"let {text_of([braces])} in ("
        inner = scope.within(binder, ")")._replace(lets=(*scope.lets, *lets))
        return [f"({binder}", *self._visit(body, inner.using([braces])), "))"]

    def _branches(self, branches: list[list[Token]], scope: _Scope) -> Template:
        """Each is `c then p`, and the last may go on with `else q`."""
        condition, chosen, *other = split(branches[0], "then", "else")
        text, scope = text_of(condition), scope.using(condition)
        is_var = self._is_var(text, scope)

        def given(fact: str) -> _Scope:
            if is_var:
                return scope._replace(conditions=(*scope.conditions, fact))
            return scope._replace(since=(*scope.since, fact))

        is_atom = words_of(condition)[1:] in ([], ["["], ["("]) and condition[0].text != "not"
        otherwise = given(f"not {text}" if is_atom else f"not ({text})")
        first = self._visit(chosen, given(text))
        if branches[1:]:
            second = self._branches(branches[1:], otherwise)
        else:
            second = self._visit(other[0] if other else [], otherwise)
        if is_var:
            return _all([first, second])
        return [f"if {text} then ", *first, " else ", *second, " endif"]

    def _array(self, inside: list[Token], scope: _Scope) -> Template | None:
        """A list or a comprehension. Indices, as in `[i: p(i) | i in S]`, make no difference."""
        match split(inside, "|"):
            case [members]:
                return _all([self._visit(split(x, ":")[-1], scope) for x in split(members, ",")])
            case [body, generators] if body and generators:
                return self._loop(generators, split(body, ":")[-1], scope)
        return None

    def _loop(self, header: list[Token], body: list[Token], scope: _Scope) -> Template | None:
        """Open the generators, up to the first whose values are variables."""
        generators, opened = _generators(header), list[str]()
        for generator in generators:
            if (entered := self._enter(generator, scope)) is None:
                break
            opened.append(entered[0])
            scope = entered[1]
        if not opened:
            return None
        if rest := [token for each in generators[len(opened) :] for token in each.tokens]:
            header_text, body_text = text_of(rest).rstrip(","), text_of(body)
            text = f"forall({header_text})({body_text})"
            if "_" in words_of(rest):  # MiniZinc takes it only in a comprehension
                text = f"forall([{body_text} | {header_text}])"
            inner = self._part(body, text, scope)
        else:
            inner = self._visit(body, scope)
        return ["forall([", *inner, f" | {', '.join(opened)}])"]

    def _enter(self, generator: _Generator, scope: _Scope) -> tuple[str, _Scope] | None:
        """The generator as it stands in the frame, and the scope within it."""
        names, source = [x for x in generator.names if x != "_"], text_of(generator.source)
        conditions = list(scope.conditions)
        loop = f"pyfz_x {generator.sign} {source}"
        if not scope.is_free(names):
            return None
        if self._is_var(f"forall([true | {loop}])", scope):
            if names != generator.names or not self._is_one_set(generator, scope):
                return None
            conditions += [f"{name} in {source}" for name in names]
            source = f"to_enum(enum_of({source}), ub({source}))"  # `ub` may forget the enum
        elif self._is_var(f"forall([pyfz_x = pyfz_x | {loop}])", scope):
            return None
        text = generator.over(source)
        scope = scope.using(generator.tokens).within("forall([", f" | {text}])")
        scope = scope._replace(loops=(*scope.loops, *names))
        filters: list[str] = []
        if generator.where:
            for each in map(text_of, _conjuncts(generator.where)):
                (conditions if self._is_var(each, scope) else filters).append(each)
        where = f" where {_conjunction(filters)}" if filters else ""
        return text + where, scope._replace(conditions=tuple(conditions))

    def _is_one_set(self, generator: _Generator, scope: _Scope) -> bool:
        """Whether it runs over one set variable, such as `S` or `crew[t]` with a parameter `t`."""
        match words_of(generator.source):
            case [name] if _NAME.fullmatch(name):
                return generator.sign == "in"
            case [name, "["] if _NAME.fullmatch(name) and generator.sign == "in":
                indices = map(text_of, split(generator.source[1].inside, ","))
                return not any(self._is_var(f"({x}) = ({x})", scope) for x in indices)
        return False

    def _is_var(self, condition: str, scope: _Scope) -> bool:
        return self.is_var(scope.before + condition + scope.after)

    def _part(self, tokens: list[Token], text: str, scope: _Scope) -> Template:
        if scope.conditions:
            text = f"if {_conjunction(list(scope.conditions))} then {text} endif"
        uses, lets = names_in(" ".join([text, *scope.since])), list[str]()
        for name, declaration in reversed(scope.lets):
            if name.strip("'") in uses:
                lets.insert(0, declaration)
                uses |= names_in(declaration)
        part = Part(
            self.item.path,
            self.outline.line(self.item.path, tokens[0]),
            text,
            uses | scope.uses,
            name=_last_name(tokens) or scope.name,
            is_rigid=not self.outline.is_plain(tokens_of(text)),
            loops=scope.loops,
            lets=tuple(lets),
            since=scope.since,
        )
        return [part]


def _expression(item: SourceItem) -> tuple[list[Token], str]:
    """What a constraint item demands, and its name as in `constraint :: "name" ...`."""
    if item.tokens[1].text == "::":
        return item.tokens[3:], _last_name(item.tokens[:3])
    return item.tokens[1:], ""


def _last_name(tokens: list[Token]) -> str:
    """A string among the annotations at the end. If it holds an expression, its fixed words."""
    for each in reversed(split(tokens, "::")[1:]):
        if len(each) == 1 and each[0].text.startswith('"'):
            return re.sub(r"\\\(.*\)", "...", each[0].text[1:-1]).replace('\\"', '"')
        if words_of(each)[1:] not in ([], ["("]):
            break
    return ""


def _conjuncts(tokens: list[Token]) -> list[list[Token]]:
    """A `let` reaches to the end."""
    words = words_of(tokens)
    place = words.index("let") if "let" in words else len(words)
    if not _WEAKER.isdisjoint(words[:place]):
        return [tokens]
    *others, last = split(tokens[:place], "/\\")
    return [*others, last + tokens[place:]]


def _conjunction(conditions: list[str]) -> str:
    def is_weak(text: str) -> bool:
        return len(conditions) > 1 and not {"let", *_WEAKER}.isdisjoint(words_of(tokens_of(text)))

    return " /\\ ".join(f"({text})" if is_weak(text) else text for text in conditions)


def _all(templates: list[Template]) -> Template:
    pieces = [piece for each in templates or [["true"]] for piece in [" /\\ ", *each]]
    return ["(", *pieces[1:], ")"]


def _generators(header: list[Token]) -> list[_Generator]:
    """None at all, if one of them has a form that is not known. Each has its closing comma."""
    generators, names = [], list[str]()
    first = place = 0
    for piece in filter(None, split(header, ",")):
        place += len(piece) + 1
        words = words_of(piece)
        if not _NAME.fullmatch(words[0]) or words[1:2] not in ([], ["in"], ["="]):
            return []
        names.append(words[0])
        if words[1:]:
            source, *where = split(piece[2:], "where")
            filters = where[0] if where else []
            generators.append(_Generator(header[first:place], names, words[1], source, filters))
            first, names = place, []
    return [] if names else generators
