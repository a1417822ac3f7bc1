"""Variables that the model gives a value, and how each is declared without it."""

import re
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from pyfz.core.errors import InputError
from pyfz.tools.explaining.parts import Part
from pyfz.tools.models.compiler import Compiler, Copy
from pyfz.tools.models.outline import Outline, SourceDeclaration, SourceItem
from pyfz.tools.models.tokens import Token, text_of, words_of

STAND_IN = "0..100"
"""A domain for a variable that had its bounds only from its definition. A solution within it is a
solution, but a failure proves nothing if the variable is used."""

Edit = tuple[SourceItem, str]
"""An item, and the text that takes its place."""


class Definition(NamedTuple):
    part: Part
    declaration: SourceDeclaration
    assignment: SourceItem | None
    """The item `x = ...`, if the value is not in the declaration."""
    indices: list[str]
    """As they are declared. With `int` or `_`, the value decides."""
    element: str

    def is_unbounded(self) -> bool:
        return re.search(r"\bint$", self.element) is not None


class Definitions:
    def __init__(self, compiler: Compiler) -> None:
        self.outline = outline = Outline(compiler)
        self.compiler = compiler
        self.types = compiler.types()
        inferred = self._inferred_variables()
        self.variables = [
            name
            for name, each in outline.declarations.items()
            if name in self.types and (name in inferred or outline.has_var(each.type))
        ]
        self.all = {
            name: self._read(name)
            for name in self.variables
            if outline.declarations[name].value or name in outline.assignments
        }

    def undone(self, name: str, stand_in: bool) -> list[Edit]:
        """The changes that leave the variable free. An `InputError` if its shape is not known."""
        definition = self.all[name]
        indices, element = definition.indices, definition.element
        if _are_open(indices):
            if name not in self._shapes:
                raise InputError(f"the index sets of {name} are not known")
            found = zip(indices, self._shapes[name], strict=True)
            indices = [shape if _are_open([index]) else index for index, shape in found]
        if stand_in and definition.is_unbounded():
            element = element.removesuffix("int") + STAND_IN
        kind = f"array[{', '.join(indices)}] of {element}" if indices else element
        edits = [(definition.declaration.item, f"{kind}: {text_of(definition.declaration.head)};")]
        if definition.assignment:
            edits.append((definition.assignment, ""))
        return edits

    def _inferred_variables(self) -> set[str]:
        """Those that are declared with `any`."""
        questions = {
            f"'{name}' = '{name}'": name
            for name, each in self.outline.declarations.items()
            if words_of(each.type) == ["any"]
            and self.types.get(name, {}).get("type", "ann") not in ("ann", "string")
            and "output_only" not in words_of(each.head)
        }
        try:
            return {questions[x] for x, yes in self.compiler.are_var(questions).items() if yes}
        except InputError:  # some type has no `=`; a parameter taken for a variable hides nothing
            return set(questions.values())

    def _read(self, name: str) -> Definition:
        declaration, assignment = self.outline.declarations[name], None
        if not declaration.value:
            assignment = self.outline.assignments[name]
        item = assignment or declaration.item
        line, text = self.outline.line(item.path, item.tokens[0]), text_of(item.tokens)
        part = Part(item.path, line, text, {name}, "definition")
        return Definition(part, declaration, assignment, *self._type_of(name, declaration.type))

    def _type_of(self, name: str, tokens: list[Token]) -> tuple[list[str], str]:
        match words_of(tokens):
            case ["array", "[", "of", *_]:
                return self.outline.index_sets(name), text_of(tokens[3:])
            case ["list", "of", *_]:
                return ["int"], text_of(tokens[2:])
            case ["any"]:
                return ["_"] * self.types[name].get("dim", 0), _element(self.types[name])
        return [], text_of(tokens)

    @cached_property
    def _shapes(self) -> dict[str, list[str]]:
        """The index sets that values decide. MiniZinc prints them, if it gets that far.

        It stops at a value that is outside its domain, so the second attempt has no domains.
        """
        lines = []
        for name, each in self.all.items():
            if _are_open(each.indices):
                shown = "".join(f"\\t\\({x})" for x in _index_sets(name, each.indices))
                lines.append(f'constraint trace_stdout("\\npyfz_shape\\t{name}{shown}\\n");')
        bare = [(item, "") for item in self.outline.constraints]
        bare += without_objective(self.outline)
        loose = [
            (x.declaration.item, f"any: {text_of(x.declaration.head)} = {_value(x)};")
            for x in self.all.values()
        ]
        loose += [(x.assignment, "") for x in self.all.values() if x.assignment]
        for edits in (bare, bare + loose):
            with suppress(InputError):
                printed = self.compiler.printed(Copy(edited(self.outline, edits), "\n".join(lines)))
                if rows := re.findall(r"^pyfz_shape\t(.*?)\t(.*)", printed, re.MULTILINE):
                    return {name: sets.split("\t") for name, sets in rows}
        return {}


def without_objective(outline: Outline) -> list[Edit]:
    """The solve item is the definition of `_objective`, which the model may use."""
    if outline.solve is None:
        return []
    is_used = any(re.search(r"\b_objective\b", text) for text in outline.texts.values())
    if is_used and outline.solve.tokens[-1].text != "satisfy":
        return [(outline.solve, "var int: _objective; solve satisfy;")]
    return [(outline.solve, "solve satisfy;")]


def edited(outline: Outline, edits: list[Edit]) -> dict[str, str]:
    """The text of each file that these edits change."""
    pieces: dict[str, list[str]] = {}
    places: dict[str, int] = {}
    for item, text in sorted(edits, key=lambda edit: edit[0].end):
        before = outline.texts[item.path][places.get(item.path, 0) : item.tokens[0].begin]
        pieces.setdefault(item.path, []).extend([before, text])
        places[item.path] = item.end
    texts = {x: "".join(pieces[x]) + outline.texts[x][places[x] :] for x in pieces}
    return {x: re.sub(r",\s*}\s*$", "}", y) if x.endswith(".json") else y for x, y in texts.items()}


def _element(kind: dict[str, Any]) -> str:
    """A variable's type, from MiniZinc's listing."""
    match kind.get("field_types"):
        case dict(fields):
            return f"record({', '.join(f'{_element(y)}: {x}' for x, y in fields.items())})"
        case list(fields):
            return f"tuple({', '.join(map(_element, fields))})"
    form = "set of " if kind.get("set") else "opt " if kind.get("optional") else ""
    return f"var {form}{kind.get('enum_type', kind['type'])}"


def _are_open(indices: list[str]) -> bool:
    return "int" in indices or "_" in indices


def _index_sets(name: str, indices: list[str]) -> list[str]:
    """Expressions for them. An index that is declared `int` must not turn into an enum."""
    sets = []
    for place, index in enumerate(indices, 1):
        own = f"index_set{f'_{place}of{len(indices)}' if indices[1:] else ''}('{name}')"
        sets.append(f"{{pyfz_k + 0 | pyfz_k in {own}}}" if index == "int" else own)
    return sets


def _value(definition: Definition) -> str:
    if definition.assignment:
        return text_of(definition.assignment.tokens[2:])
    return text_of(definition.declaration.value)
