"""Copies of the model in which only some parts hold.

The plain way is to compile just those, which takes a run of MiniZinc for each test. The quick way
gives each part a *guard*, a Boolean that MiniZinc knows nothing about, so that one FlatZinc model
serves many tests. A guard would make MiniZinc decompose a global constraint, so a part that calls
one is *rigid*: in both ways it is compiled or left out, as `pyfz_kept` says.
"""

import json
import re
from collections.abc import Collection
from typing import Literal

from pyfz.tools.explaining.definitions import Definitions, Edit, edited, without_objective
from pyfz.tools.explaining.parts import Part, number_of, sides_of
from pyfz.tools.explaining.splitting import Splitter, Template
from pyfz.tools.models.compiler import Compiler, Copy
from pyfz.tools.models.outline import Outline
from pyfz.tools.models.tokens import names_in, text_of
from pyfz.tools.names import naming_constraints

Form = Literal["plain", "guarded", "measured", "all"]
"""Of a copy. A plain one has just the given parts. A guarded one has them under guards, so that
MiniZinc folds none into a domain. A measured one also gives the constant on the right of each
inequality. The last has every guard, and lists the rigid parts left out."""

_PREAMBLE = """
annotation pyfz_part(string: key);
predicate pyfz_switch(string: key, var bool: guard);
predicate pyfz_limit(string: key, string: value, string: excess);
function var bool: pyfz_guard(string: key) :: promise_total =
  let { var bool: guard; constraint pyfz_switch(key, guard) } in guard;
test pyfz_kept(string: key) = pyfz_among(key, 1, length(pyfz_keys));
test pyfz_among(string: key, int: low, int: high) =
  let { int: middle = (low + high) div 2 } in
  if low > high then false
  elseif key < pyfz_keys[middle] then pyfz_among(key, low, middle - 1)
  elseif key = pyfz_keys[middle] then true
  else pyfz_among(key, middle + 1, high) endif;
"""

_REFLECTION = re.compile(r"[lu]b(_array)?|dom(_\w+)?|(is_)?fix(ed)?|has_(bounds|ub_set)|is_same")


def split_up(outline: Outline, compiler: Compiler) -> list[Template]:
    """Split the constraints as if all were parameters, ask MiniZinc, and split them again."""
    answers: dict[str, bool] = {}
    questions: dict[str, None] = {}

    def is_var(condition: str) -> bool:
        if condition not in answers:
            questions[condition] = None
        return answers.get(condition, False)

    while True:
        templates = []
        for item in outline.constraints:
            compiler.clock.poll()
            templates.append(Splitter(outline, item, is_var).template())
        if not questions:
            return templates
        answers |= compiler.are_var(questions)
        questions.clear()


class Rewritten:
    """`parts` has the definitions, then the solve item, then the parts of the constraints."""

    def __init__(self, definitions: Definitions, templates: list[Template]) -> None:
        self.definitions = definitions
        self.outline = outline = definitions.outline
        self.parts = [each.part for each in definitions.all.values()]
        if (solve := outline.solve) and len(solve.tokens) > 2:  # `minimize a[x]` constrains x
            text, line = text_of(solve.tokens), outline.line(solve.path, solve.tokens[0])
            self.parts.append(Part(solve.path, line, text, names_in(text), "objective"))
        self.declared = [f"{number} " for number in range(len(self.parts))]
        """The keys of those two kinds."""
        self.templates: list[list[str | int]] = []
        for template in templates:
            self.templates.append([x if isinstance(x, str) else self._add(x) for x in template])
        types = (text_of(outline.declarations[name].type) for name in definitions.variables)
        self._in_domains = names_in(" ".join(types))

    def part(self, key: str) -> Part:
        return self.parts[number_of(key)]

    def used_by(self, keys: Collection[str]) -> set[str]:
        """All the names that these parts may depend on."""
        numbers = set(map(number_of, keys))
        return self.outline.reach(name for x in numbers for name in self.parts[x].uses)

    def reflects(self, keys: Collection[str]) -> bool:
        """Whether these parts ask MiniZinc for bounds, so that others can change their meaning."""
        return any(map(_REFLECTION.fullmatch, self.used_by(keys)))

    def without_unused(self, keys: list[str]) -> list[str]:
        """Without the objective, and the definitions that no constraint among the keys leads to."""
        used = self.used_by([key for key in keys if self.part(key).kind == "constraint"])
        return [
            key
            for key in keys
            if (part := self.part(key)).kind == "constraint"
            or (part.kind == "definition" and part.uses <= used)
        ]

    def unbounded(self, keys: Collection[str]) -> set[str]:
        """The variables that these parts use, and that lose their bounds with their definitions."""
        used = self.used_by(keys) | self.outline.reach(self._in_domains)
        return {x for x in self._undefined(keys) & used if self.definitions.all[x].is_unbounded()}

    def copy(self, keys: Collection[str], form: Form, stand_ins: bool = False) -> Copy:
        """With `stand_ins`, the `unbounded` variables get a domain, which may lose solutions."""
        numbers, exact = set(map(number_of, keys)), set() if stand_ins else self.unbounded(keys)
        edits: list[Edit] = []
        for name in self._undefined(keys):
            edits += self.definitions.undone(name, stand_in=name not in exact)
        if all(self.parts[number].kind != "objective" for number in numbers):
            edits += without_objective(self.outline)
        for item, template in zip(self.outline.constraints, self.templates, strict=True):
            pieces = [x if isinstance(x, str) else self._text(x, numbers, form) for x in template]
            is_there = form == "all" or not numbers.isdisjoint(template)
            edits.append((item, f"constraint {''.join(pieces)};" if is_there else ""))
        listed = json.dumps(sorted(keys), ensure_ascii=False)
        added = f"{_PREAMBLE}array[int] of string: pyfz_keys = {listed};\n"
        return Copy(edited(self.outline, edits), added)

    def with_names(self, copy: Copy) -> Copy:
        """So that the FlatZinc has the model's names for its variables."""
        types = {name: self.definitions.types[name] for name in self.definitions.variables}
        return copy._replace(added=copy.added + naming_constraints(types))

    def _add(self, part: Part) -> int:
        self.parts.append(part)
        return len(self.parts) - 1

    def _undefined(self, keys: Collection[str]) -> set[str]:
        kept = set(map(number_of, keys))
        return {name for number, name in enumerate(self.definitions.all) if number not in kept}

    def _text(self, number: int, kept: set[int], form: Form) -> str:
        part = self.parts[number]
        values = ", ".join(f"{each} = \\({each})" for each in part.loops)
        key, on = f'"{number} {values}"', f"({part.text})"
        if form != "plain":
            on = f"({on} :: pyfz_part({key}))" if part.is_rigid else f"(pyfz_guard({key}) -> {on})"
        if form == "measured" and part.kind == "constraint" and (sides := sides_of(part.text)):
            excess = "lb(({}) - ({}))".format(*sides[:2] if sides[2] else sides[1::-1])
            note = f"pyfz_limit({key}, show(fix({sides[1]})), show({excess}))"
            on = f"({on} /\\ if is_fixed({sides[1]}) then {note} else true endif)"
        if form == "all" and not part.is_rigid:
            return on
        off = f"pyfz_switch({key}, true)" if form == "all" else "true"
        if number not in kept:
            return off
        return f"if pyfz_kept({key}) then {on} else {off} endif" if part.loops else on
