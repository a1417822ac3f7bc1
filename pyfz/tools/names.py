"""The model's own names for its variables.

FlatZinc forgets index sets, enums and the variables that compilation fixed. So a model is compiled
with a second file, which hands each variable and its indices to `pyfz_named`, a constraint that
always holds.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pyfz.core.variable import IntVar
from pyfz.flatzinc.model import Model
from pyfz.flatzinc.predicates.table import Context, predicate
from pyfz.flatzinc.syntax import Text
from pyfz.structure.facts import Fact

PREAMBLE = """include "pyfz_optional.mzn";
predicate pyfz_named(string: name, string: axes, array[int] of var int: items);
predicate pyfz_named_floats(string: name, string: axes, array[int] of var float: items);
"""

Kind = Mapping[str, Any]
"""A type, as MiniZinc lists it."""


class Named(NamedTuple):
    name: str
    axes: list[list[str]]
    """The labels of each index set. A scalar has none."""
    items: list[object]
    """Variables of the FlatZinc model, and constants, row after row."""

    def indices(self, position: int) -> list[str]:
        found: list[str] = []
        for axis in reversed(self.axes):
            position, offset = divmod(position, len(axis))
            found.insert(0, axis[offset])
        return found

    def label(self, position: int) -> str:
        return f"{self.name}[{','.join(self.indices(position))}]" if self.axes else self.name

    def labels(self) -> list[str]:
        return list(map(self.label, range(len(self.items))))


class Field(NamedTuple):
    """A declared name, or one field of it if it holds records or tuples."""

    name: str
    declared: str
    kind: Kind
    sets: list[str]
    """MiniZinc for its index sets."""
    items: str
    """MiniZinc for the list of its items."""

    def is_whole(self) -> bool:
        """Whether its items are integers, enums or Booleans."""
        return self.kind["type"] in ("int", "bool") and not self.kind.get("set")

    def naming(self, condition: str = "true") -> str:
        """An optional variable is named twice. A set is a Boolean for each possible member."""
        sets, parts = self.sets, {self.name: self.items}
        if self.kind.get("set"):
            sets = [*sets, f"array_union([ub(pyfz_x) | pyfz_x in {self.items}])"]
            parts[self.name] = f"[pyfz_k in pyfz_x | pyfz_x in {self.items}, pyfz_k in {sets[-1]}]"
        elif self.kind.get("optional"):
            parts[self.name] = f"pyfz_values({self.items})"
            parts[f"occurs({self.name})"] = f"pyfz_occurs({self.items})"
        is_float = self.kind["type"] == "float"
        return "".join(naming(x, sets, parts[x], is_float, condition) for x in parts)


@predicate("pyfz_named", "string string [vi]")
def _keep_visible(context: Context, _name: str, _axes: str, items: list[IntVar]) -> None:
    context.facts.public.update(items)
    context.facts.state(Fact([]))


def naming(
    name: str, sets: Sequence[str], items: str, is_float: bool = False, condition: str = "true"
) -> str:
    """A constraint that gives these items a name, and labels: a paragraph for each set."""
    lists = [f' ++ "\\n\\n" ++ join("\\n", [show(pyfz_k) | pyfz_k in {each}])' for each in sets]
    call = f'pyfz_named{"_floats" * is_float}("{name}", ""{"".join(lists)}, {items})'
    return f"constraint if {condition} then {call} endif;\n"


def fields_of(types: Mapping[str, Kind]) -> list[Field]:
    def opened(field: Field) -> Iterator[Field]:
        inner = field.kind.get("field_types")
        if inner is None:
            yield field
        for key, kind in inner.items() if isinstance(inner, dict) else enumerate(inner or [], 1):
            if not (kind.get("dim") or field.kind.get("optional")):
                access = key if re.fullmatch(r"\w+", str(key)) else f"'{key}'"
                items = f"[(pyfz_x).{access} | pyfz_x in {field.items}]"
                yield from opened(
                    field._replace(name=f"{field.name}.{key}", kind=kind, items=items)
                )

    found: list[Field] = []
    for name, kind in types.items():
        name, size = name.strip("'"), kind.get("dim", 0)
        sets = [f"index_set{f'_{k + 1}of{size}' * (size > 1)}('{name}')" for k in range(size)]
        items = f"array1d('{name}')" if size else f"['{name}']"
        found += opened(Field(name, name, kind, sets, items))
    return found


def naming_constraints(types: Mapping[str, Kind]) -> str:
    """MiniZinc that names the integers and Booleans among `types`."""
    return PREAMBLE + "".join(each.naming() for each in fields_of(types) if each.is_whole())


def unescaped(text: object) -> str:
    assert isinstance(text, Text)
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": " "}.get(match[1], match[1]), text.value)


def plain_label(shown: str) -> str:
    """An index as MiniZinc shows it, without quotes, and `Job 1` for `to_enum(Job,1)`."""
    shown = re.sub(r"to_enum\('?([^,']*)'?, ?(\d+)\)", r"\1 \2", shown)
    return re.sub(r"""^"(.*)"$|(?<!\w)'([^']*)'(?!\w)""", r"\1\2", shown)


def named_variables(model: Model) -> list[Named]:
    """What the naming constraints say or, in plain FlatZinc, the outputs."""
    found: dict[str, Named] = {}
    for constraint in model.constraints:
        if constraint.name in ("pyfz_named", "pyfz_named_floats"):
            name, shown, items = constraint.arguments
            assert isinstance(items, list)
            lists = unescaped(shown).split("\n\n")[1:]
            axes = [[plain_label(x) for x in each.split("\n") if x] for each in lists]
            found[unescaped(name)] = Named(unescaped(name), axes, items)
    for output in [each for each in model.outputs if each.is_float or not found]:
        ranges = [range(low, high + 1) if output.items else () for low, high in output.shape or []]
        axes = [list(map(str, each)) for each in ranges]
        found.setdefault(output.name, Named(output.name, axes, output.items))
    return list(found.values())
